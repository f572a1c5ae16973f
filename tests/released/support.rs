//! Finds the frozen files and runs this build's programs.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use image::RgbaImage;
use tempfile::TempDir;

/// One of the files that freeze version 1 of the stored formats.
pub fn stored_file(name: &str) -> String {
    format!("{}/../../formats/tests/v1/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The folder of a site that the first release published.
pub fn published_site() -> String {
    format!("{}/site", env!("CARGO_MANIFEST_DIR"))
}

/// A program from the same build as this test. Cargo puts tests one folder below the programs.
fn program_path(name: &str) -> PathBuf {
    let test = std::env::current_exe().unwrap();
    let programs = test.parent().and_then(Path::parent).unwrap();
    let path = programs.join(name).with_extension(std::env::consts::EXE_EXTENSION);
    assert!(path.is_file(), "{name} is not built; run `cargo build --release --workspace`");
    path
}

/// A temporary folder in which programs run, with a cache of its own and no display.
pub struct TestDir(TempDir);

impl TestDir {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program_path(program));
        command.current_dir(self.0.path());
        command.env("IMPASTO_CACHE", self.path("cache"));
        command.env_remove("DISPLAY");
        command.env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Output {
        self.command(program).args(arguments).output().unwrap()
    }

    /// Runs `impasto`, which must succeed, and returns its standard output.
    pub fn impasto(&self, arguments: &[&str]) -> String {
        let output = self.run("impasto", arguments);
        assert!(output.status.success(), "impasto {arguments:?}: {}", stderr_of(&output));
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }
}

pub fn stderr_of(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

/// A running `impasto serve`, which stops when this is dropped.
pub struct Server {
    process: Child,
    /// The URL that the server printed.
    pub url: String,
}

impl Server {
    pub fn start(dir: &TestDir, folder: &str) -> Self {
        let mut command = dir.command("impasto");
        command.args(["serve", folder, "--port", "0"]).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = Self { process: command.spawn().unwrap(), url: String::new() };
        let mut first_line = String::new();
        BufReader::new(server.process.stdout.as_mut().unwrap()).read_line(&mut first_line).unwrap();
        assert!(first_line.starts_with("http://127.0.0.1:"), "the server printed {first_line:?}");
        server.url = first_line.trim().to_owned();
        server
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
