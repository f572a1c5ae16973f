//! The programs open and paint the files that the first release stored. `formats/tests/frozen.rs` checks their values.

use crate::colors::{HueTest, is_blue, is_cyan, is_green, is_orange, share_of};
use crate::support::{TestDir, published_site, stored_file};

#[test]
fn stored_assets_and_pams_are_sound() {
    let dir = TestDir::new();
    for name in ["hills.impasto", "pipe.impasto", "relief.impasto", "stripes.pam"] {
        assert!(dir.impasto(&["verify", &stored_file(name)]).contains("are sound"), "{name}");
    }
}

/// The scene uses every stored asset, the PAM and both styles. A saved camera keeps its view, so each model must appear
/// where it did.
#[test]
fn the_stored_scene_is_painted_from_its_saved_view() {
    let dir = TestDir::new();
    dir.impasto(&["render", &stored_file("scene.toml"), "-o", "scene.png", "--size", "96x72"]);
    let picture = dir.picture("scene.png");
    assert_eq!(picture.get_pixel(55, 8).0, [0x20, 0x30, 0x40, 0xff], "the scene's flat background");
    let landmarks: [(&str, u32, u32, HueTest); 4] = [
        ("the pipe's foot", 30, 41, is_blue),
        ("the green hill", 10, 52, is_green),
        ("the cyan hill", 42, 34, is_cyan),
        ("the orange hill", 62, 52, is_orange),
    ];
    for (name, x, y, test) in landmarks {
        let pixel = picture.get_pixel(x, y);
        assert!(test(pixel), "{name} is {pixel:?}");
    }
}

#[test]
fn the_published_site_is_painted() {
    let dir = TestDir::new();
    dir.impasto(&["render", &published_site(), "-o", "site.png"]);
    let picture = dir.picture("site.png");
    assert_eq!(picture.dimensions(), (96, 72), "the size in the site's scene");
    assert!(share_of(&picture, is_blue) > 0.005, "the pipe is missing");
    assert!(share_of(&picture, is_green) > 0.005, "the hills are missing");
}

/// The player loads its input before it opens a window. So with no display, its error tells whether the input loaded.
#[test]
#[cfg(target_os = "linux")]
fn the_player_loads_stored_files_and_the_site() {
    use crate::support::{Server, stderr_of};

    let dir = TestDir::new();
    let player_error = |input: &str| stderr_of(&dir.run("impasto-player", &[input]));
    let server = Server::start(&dir, &published_site());
    for input in [&stored_file("pipe.impasto"), &published_site(), &server.url] {
        let error = player_error(input);
        assert!(error.contains("no display"), "{input}: {error}");
    }

    dir.write("incomplete/scene.toml", std::fs::read(format!("{}/scene.toml", published_site())).unwrap());
    assert!(!player_error("incomplete").contains("no display"));
}
