//! No command damages what is there: not by its output's name, by being stopped, or by finding a fault too late.

use std::fs::File;

use impasto_benches::command::run;

use crate::support::{DUSK, TestDir, flat_picture, mean_difference};

const IS_AN_INPUT: &str = "this is an input too";

#[test]
fn no_command_replaces_a_file_that_it_reads() {
    let dir = TestDir::new();
    dir.write("card.obj", "mtllib card.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    dir.write("card.mtl", "newmtl m\nmap_Kd 0.png\n");
    dir.save("0.png", &DUSK.picture());
    dir.ffmpeg("-i 0.png clip.webm");
    let picture = dir.read("0.png");
    let clip = dir.read("clip.webm");

    let onto_the_texture = ("render card.obj --points 500 -o 0.png", IS_AN_INPUT);
    dir.assert_refuses(&[
        onto_the_texture,
        ("render card.obj --points 500 -o %d.png --frames 2", IS_AN_INPUT),
        ("render card.obj --points 500 -o a.png --stats card.mtl", IS_AN_INPUT),
        ("render 0.png -o ./0.png", IS_AN_INPUT),
        ("render ball.obj --pam 0.png -o 0.png", IS_AN_INPUT),
        ("render ball.obj --background 0.png -o 0.png", IS_AN_INPUT),
        ("render clip.webm -o clip.webm", IS_AN_INPUT),
        ("learn 0.png -o a.pam --sheet 0.png", IS_AN_INPUT),
        ("bake -o ball.obj card.obj", "would be replaced"),
        ("bake card.obj -o card.mtl", "would be replaced"),
    ]);

    // Once the model is in the cache, its texture is no longer read, but must still be protected.
    dir.thumbnail("card.obj --points 500 --style wash.toml");
    dir.assert_refuses(&[onto_the_texture]);

    if cfg!(target_os = "linux") {
        let mut piped = dir.command("render - -o clip.webm");
        piped.stdin(File::open(dir.path("clip.webm")).unwrap());
        assert!(run(&mut piped).unwrap_err().to_string().contains(IS_AN_INPUT));
    }
    assert!(dir.read("0.png") == picture);
    assert!(dir.read("clip.webm") == clip);
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_the_folder_as_it_was() {
    use std::os::unix::process::ExitStatusExt;

    use crate::support::{Running, as_soon_as, hills};

    const SIGINT: i32 = 2;
    const SIGTERM: i32 = 15;
    let dir = TestDir::with_asset();
    dir.write("hills.ply", hills(1_500_000, [0.0; 3]));
    dir.write("old.mp4", "older");
    dir.write("old.impasto", "older");
    let files_before = dir.list("");
    // Each command works in a new folder beside its output.
    let has_begun = || {
        let mut new_names = dir.list("").into_iter().filter(|name| !files_before.contains(name));
        new_names.any(|name| dir.path(&name).read_dir().is_ok_and(|mut files| files.next().is_some()))
    };

    for (arguments, signal) in [
        ("render ball.impasto -o old.mp4 --frames 9000 --size 48x96 --style wash.toml --stats s.json", SIGINT),
        ("render ball.impasto -o new.gif --frames 9000 --size 48x96 --style wash.toml", SIGTERM),
        ("bake hills.ply -o old.impasto --threads 1", SIGINT),
    ] {
        let mut child = Running(dir.command(arguments).spawn().unwrap());
        assert!(as_soon_as(has_begun), "{arguments}");
        run(std::process::Command::new("sh").arg("-c").arg(format!("kill -{signal} {}", child.0.id()))).unwrap();
        assert_eq!(child.0.wait().unwrap().signal(), Some(signal), "{arguments}");
        assert_eq!(dir.list(""), files_before, "{arguments}");
    }
    assert_eq!(dir.read("old.mp4"), b"older");
    assert_eq!(dir.read("old.impasto"), b"older");
}

#[cfg(target_os = "linux")]
#[test]
fn what_is_missing_is_said_before_any_work() {
    let dir = TestDir::new();
    // Both inputs are damaged, so a command that went on to read one would say that instead.
    dir.write("bad.ply", "ply\n");
    dir.write("bad.png", "no picture");
    // Not even root can write in /proc.
    dir.assert_refuses(&[
        ("bake bad.ply -o /proc/a.impasto", "check the folder's permissions"),
        ("render bad.ply -o /proc/a.png", "check the folder's permissions"),
        ("render bad.ply -o /proc/a.mp4", "check the folder's permissions"),
        ("render bad.ply -o /proc/frames/%d.png", "check the folder's permissions"),
        ("learn bad.png -o /proc/a.pam", "check the folder's permissions"),
        ("publish bad.ply -o /proc/site", "check the folder's permissions"),
        ("demo -o /proc/demo", "check the folder's permissions"),
        ("render bad.ply -o absent/a.png", "there is no folder absent; create it"),
        ("learn bad.png -o absent/a.pam", "there is no folder absent; create it"),
        ("play bad.ply", "no display to open a window on; use `impasto render`"),
    ]);
    // Linux has no Metal, so these find no GPU.
    for arguments in ["render bad.ply -o a.png", "demo -o demo"] {
        let message = run(dir.command(arguments).env("WGPU_BACKEND", "metal")).unwrap_err().to_string();
        assert!(message.contains("no GPU was found; install"), "{message}");
    }
    assert!(!dir.path("demo").exists());
}

#[test]
fn a_newer_format_is_refused_with_what_to_do() {
    /// In both binary formats, the version follows eight bytes of magic.
    const VERSION_OFFSET: usize = 8;
    let dir = TestDir::with_pam();
    for name in ["ball.impasto", "dusk.pam"] {
        let mut bytes = dir.read(name);
        bytes[VERSION_OFFSET] = 2;
        dir.write(&format!("new-{name}"), bytes);
    }
    dir.write("new.toml", "format = 2\n[[objects]]\nfile = 'ball.impasto'\nnovelty = 1");
    dir.assert_refuses(&[
        ("verify new-ball.impasto", "update Impasto"),
        ("info new-dusk.pam", "update Impasto"),
        ("render new-ball.impasto -o a.png", "update Impasto"),
        ("render new.toml -o a.png", "update Impasto"),
    ]);
}

/// A text in UTF-8, UTF-16LE and UTF-16BE, each with a byte order mark, and then in Latin-1.
fn windows_encodings(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{text}");
    [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|character| character as u8).collect(),
    ]
}

#[test]
fn styles_and_scenes_work_as_windows_editors_save_them() {
    const STYLE: &str = "# Café\r\nlayers = []\r\nlight.azimuth = 60";
    const SCENE: &str = "style = 'mine.toml'\r\n[[objects]]\r\nfile = 'my models\\-bäll.impasto'\r\n";
    let dir = TestDir::with_asset();
    dir.write("my models/-bäll.impasto", dir.read("ball.impasto"));
    dir.write("plain.toml", "[[objects]]\nfile = 'ball.impasto'");
    let expected = dir.thumbnail("plain.toml --style wash.toml --set light.azimuth=60");
    for (style, scene) in windows_encodings(STYLE).into_iter().zip(windows_encodings(SCENE)) {
        dir.write("mine.toml", style);
        dir.write("scene.toml", scene);
        assert!(dir.thumbnail("scene.toml") == expected);
    }

    dir.write("curly.toml", "extends = “oil”");
    dir.write("escaped.toml", "[[objects]]\nfile = \"C:\\Users\\ball.obj\"");
    dir.write("deep.toml", format!("a = {}", "[".repeat(100_000)));
    dir.assert_refuses(&[
        ("render ball.impasto -o a.png --style curly.toml", "use straight quotes"),
        ("render escaped.toml -o a.png", "write a path with /"),
        ("render ball.impasto -o a.png --style deep.toml", "line 1 is not valid TOML"),
    ]);
}

#[test]
fn odd_names_and_tiny_or_flat_pictures_paint() {
    let dir = TestDir::new();
    std::fs::rename(dir.path("ball.obj"), dir.path("-a bäll.OBJ")).unwrap();
    let mut command = dir.command("render --points 2000 --size 16x48");
    run(command.args(["--output=-é 1.PNG", "--", "-a bäll.OBJ"])).unwrap();
    assert_eq!(dir.picture("-é 1.PNG").dimensions(), (16, 48));

    for size in [[1, 1], [100, 200]] {
        let picture = flat_picture(size, [40, 90, 200]);
        dir.save("in.png", &picture);
        let difference = mean_difference(&dir.paint_photo("in.png"), &picture);
        assert!(difference < 30.0, "{size:?}: {difference}");
    }
}
