//! No command harms what is there: not by its name, by a stop, or by finding a fault too late.

use std::collections::BTreeSet;
use std::process::Command;

use impasto_benches::command::run;

use crate::studio::{DUSK, Running, Studio, eventually, hills, painting, view_of_land};

#[test]
fn no_command_replaces_a_file_that_it_reads() {
    let studio = Studio::new();
    studio.write("card.obj", "mtllib card.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    studio.write("card.mtl", "newmtl m\nmap_Kd 0.png\n");
    studio.save("0.png", &painting(DUSK, 30.0, 6.0));
    studio.ffmpeg("-i 0.png clip.webm");
    let (picture, clip) =
        (std::fs::read(studio.path("0.png")).unwrap(), std::fs::read(studio.path("clip.webm")).unwrap());
    let cases = [
        "render card.obj --points 500 -o 0.png",
        "render card.obj --points 500 -o %d.png --frames 2",
        "render card.obj --points 500 -o a.png --stats card.mtl",
        "render 0.png -o ./0.png",
        "render ball.obj --pam 0.png -o 0.png",
        "render ball.obj --background 0.png -o 0.png",
        "render clip.webm -o clip.webm",
        "learn 0.png -o a.pam --sheet 0.png",
    ];
    studio.assert_refuses(&cases.map(|words| (words, "this is an input too")));
    studio.assert_refuses(&[
        ("bake -o ball.obj card.obj", "would be replaced"),
        ("bake card.obj -o card.mtl", "would be replaced"),
    ]);
    // The same, once the model is in the cache.
    studio.render("card.obj --points 500");
    studio.assert_refuses(&[(cases[0], "this is an input too")]);
    if cfg!(target_os = "linux") {
        let piped =
            run(studio.command("render - -o clip.webm").stdin(std::fs::File::open(studio.path("clip.webm")).unwrap()));
        assert!(piped.unwrap_err().to_string().contains("this is an input too"));
    }
    assert!(
        std::fs::read(studio.path("0.png")).unwrap() == picture
            && std::fs::read(studio.path("clip.webm")).unwrap() == clip
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_the_folder_as_it_was() {
    use std::os::unix::process::ExitStatusExt;
    let studio = Studio::with_asset();
    studio.write("hills.ply", hills(1_500_000, [0.0; 3]));
    ["old.mp4", "old.impasto"].iter().for_each(|name| studio.write(name, "older"));
    let listing = || studio.path("").read_dir().unwrap().map(|file| file.unwrap().path()).collect::<BTreeSet<_>>();
    let before = listing();
    for (words, signal) in [
        ("render ball.impasto -o old.mp4 --frames 9000 --size 320x240 --stats s.json", 2),
        ("render ball.impasto -o new.gif --frames 9000 --size 320x240", 15),
        ("bake hills.ply -o old.impasto --threads 1", 2),
    ] {
        let mut child = Running(studio.command(words).spawn().unwrap());
        let has_begun =
            || listing().difference(&before).any(|own| own.read_dir().is_ok_and(|mut files| files.next().is_some()));
        assert!(eventually(has_begun));
        run(Command::new("sh").arg("-c").arg(format!("kill -{signal} {}", child.0.id()))).unwrap();
        assert_eq!((child.0.wait().unwrap().signal(), listing()), (Some(signal), before.clone()), "{words}");
    }
    assert!(["old.mp4", "old.impasto"].iter().all(|name| std::fs::read(studio.path(name)).unwrap() == b"older"));
}

/// The model is damaged, so a command that went on to read it would say that instead.
#[cfg(target_os = "linux")]
#[test]
fn what_is_missing_is_said_before_any_work() {
    let studio = Studio::new();
    studio.write("bad.ply", "ply\n");
    studio.write("bad.png", "no picture");
    // Not even root can write here.
    studio.assert_refuses(&[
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
    for words in ["render bad.ply -o a.png", "demo -o demo"] {
        let said = run(studio.command(words).env("WGPU_BACKEND", "metal")).unwrap_err().to_string();
        assert!(said.contains("no GPU was found; install") && !studio.path("demo").exists(), "{said}");
    }
}

#[test]
fn a_newer_format_is_refused_with_what_to_do() {
    let studio = Studio::with_pam();
    for name in ["ball.impasto", "dusk.pam"] {
        let mut bytes = std::fs::read(studio.path(name)).unwrap();
        bytes[8] = 2;
        studio.write(&format!("new-{name}"), bytes);
    }
    studio.write("new.toml", "format = 2\n[[objects]]\nfile = 'ball.impasto'\nnovelty = 1");
    let cases = [
        "verify new-ball.impasto",
        "info new-dusk.pam",
        "render new-ball.impasto -o a.png",
        "render new.toml -o a.png",
    ];
    studio.assert_refuses(&cases.map(|words| (words, "update Impasto")));
}

#[test]
fn styles_and_scenes_work_as_windows_editors_save_them() {
    let studio = Studio::with_asset();
    std::fs::create_dir(studio.path("my models")).unwrap();
    std::fs::copy(studio.path("ball.impasto"), studio.path("my models/-bäll.impasto")).unwrap();
    let style = "# Café\r\nextends = 'oil'\r\nlight.azimuth = 60";
    let scene = "style = 'mine.toml'\r\n[[objects]]\r\nfile = 'my models\\-bäll.impasto'\r\n";
    let saved: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|own| own as u8).collect(),
    ];
    let expected = studio.render("ball.impasto --set light.azimuth=60");
    for save in saved {
        studio.write("mine.toml", save(style));
        studio.write("scene.toml", save(scene));
        assert!(studio.render("scene.toml") == expected);
    }
    studio.write("curly.toml", "extends = “oil”");
    studio.write("escaped.toml", "[[objects]]\nfile = \"C:\\Users\\ball.obj\"");
    studio.write("deep.toml", format!("a = {}", "[".repeat(100_000)));
    studio.assert_refuses(&[
        ("render ball.impasto -o a.png --style curly.toml", "use straight quotes"),
        ("render escaped.toml -o a.png", "write a path with /"),
        ("render ball.impasto -o a.png --style deep.toml", "line 1 is not valid TOML"),
    ]);
}

#[test]
fn odd_names_and_tiny_or_flat_pictures_paint() {
    let studio = Studio::new();
    std::fs::rename(studio.path("ball.obj"), studio.path("-a bäll.OBJ")).unwrap();
    run(studio.command("render --points 2000 --size 64x48").args(["--output=-é 1.PNG", "--", "-a bäll.OBJ"])).unwrap();
    assert_eq!(studio.picture("-é 1.PNG").dimensions(), (64, 48));
    let flat = image::RgbaImage::from_pixel(300, 200, [40, 90, 200, 255].into());
    for picture in [image::imageops::crop_imm(&view_of_land(1, 0.0), 0, 0, 1, 1).to_image(), flat] {
        studio.save("in.png", &picture);
        studio.run("render in.png -o out.png");
        let painted = studio.picture("out.png");
        assert!(painted.dimensions() == picture.dimensions() && crate::studio::difference(&painted, &picture) < 30.0);
    }
}
