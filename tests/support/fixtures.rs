//! Files that many tests start from. Each is made once in a run, by the command, and then copied.

use std::sync::LazyLock;

use image::RgbaImage;
use impasto_benches::steadiness::grey_ball;

use super::animated_pipe::{Gltf, animated_pipe};
use super::images::{DUSK, MOSS};
use super::models::turned_cube;
use super::test_dir::TestDir;

static BALL_ASSET: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let dir = TestDir::new();
    dir.run("bake ball.obj -o ball.impasto --points 40000");
    dir.read("ball.impasto")
});

static GREY_BALL_ASSET: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let dir = TestDir::new();
    std::fs::read(grey_ball(&dir.path("")).unwrap()).unwrap()
});

static CUBE_ASSET: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let dir = TestDir::new();
    dir.write("cube.obj", turned_cube());
    dir.run("bake cube.obj -o cube.impasto --points 100000");
    dir.read("cube.impasto")
});

static PIPE_ASSET: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let dir = TestDir::new();
    dir.write_pipe(&animated_pipe());
    dir.run("bake pipe.gltf -o pipe.impasto --points 40000");
    dir.read("pipe.impasto")
});

static DUSK_PAM: LazyLock<Vec<u8>> = LazyLock::new(|| learned_on_one_thread(&DUSK.picture()));
static MOSS_PAM: LazyLock<Vec<u8>> = LazyLock::new(|| learned_on_one_thread(&MOSS.picture()));

/// Tests that learn on several threads compare their bytes with these.
fn learned_on_one_thread(painting: &RgbaImage) -> Vec<u8> {
    let dir = TestDir::new();
    dir.learn("painting", painting, "--threads 1");
    dir.read("painting.pam")
}

impl TestDir {
    /// A folder with `ball.obj`, and `ball.impasto` that was baked from it with 40,000 points.
    pub fn with_asset() -> Self {
        let dir = Self::new();
        dir.write("ball.impasto", &*BALL_ASSET);
        dir
    }

    /// A folder with both files of the ball, the [`DUSK`] painting as `dusk.png`, and its PAM as `dusk.pam`.
    pub fn with_pam() -> Self {
        let dir = Self::with_asset();
        dir.save("dusk.png", &DUSK.picture());
        dir.write("dusk.pam", &*DUSK_PAM);
        dir
    }

    /// A folder with `cube.impasto`, which was baked from the [`turned_cube`].
    pub fn with_cube() -> Self {
        let dir = Self::new();
        dir.write("cube.impasto", &*CUBE_ASSET);
        dir
    }

    /// A folder with the [`animated_pipe`] as `pipe.gltf`, and baked as `pipe.impasto`.
    pub fn with_pipe() -> Self {
        let dir = Self::new();
        dir.write_pipe(&animated_pipe());
        dir.write("pipe.impasto", &*PIPE_ASSET);
        dir
    }

    /// Writes `pipe.gltf` and its buffer.
    pub fn write_pipe(&self, pipe: &Gltf) {
        self.write("pipe.gltf", pipe.document.to_string());
        self.write("pipe.bin", &pipe.buffer);
    }

    /// Adds the PAM of the [`MOSS`] painting as `moss.pam`.
    pub fn add_moss_pam(&self) {
        self.write("moss.pam", &*MOSS_PAM);
    }

    /// Adds `grey.impasto`, a smooth ball of one colour. Any texture that shows on it is the style's.
    pub fn add_grey_ball(&self) {
        self.write("grey.impasto", &*GREY_BALL_ASSET);
    }
}
