//! The libraries' errors name no flags. These tests check that the command puts them in.

use std::path::{Path, PathBuf};
use std::process::Command;

const IMPASTO: &str = env!("CARGO_BIN_EXE_impasto");
const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

/// A fresh folder with a file of each kind that the tests name.
fn folder_with_inputs(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    let files = [
        ("a.obj", TRIANGLE),
        ("a.impasto", ""),
        ("a.pam", ""),
        ("a.mp4", ""),
        ("a.txt", ""),
        ("bake.toml", "[[objects]]\nfile = 'a.obj'\nbake.pionts = 9"),
        ("live.toml", "footage = '-'"),
        ("set.toml", "set = ['brush=thick']\n[[objects]]\nfile = 'a.obj'"),
    ];
    for (name, text) in files {
        std::fs::write(folder.join(name), text).unwrap();
    }
    image::RgbaImage::new(8, 8).save(folder.join("0.png")).unwrap();
    folder
}

/// What `impasto` prints after `error: ` when it is run in `folder`. The `arguments` are split at spaces.
fn error_of(folder: &Path, arguments: &str) -> String {
    let mut command = Command::new(IMPASTO);
    command.args(arguments.split(' ')).current_dir(folder).env("IMPASTO_CACHE", "cache");
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{arguments}: {stderr}");
    let last_line = stderr.lines().last().unwrap_or_default();
    last_line.strip_prefix("error: ").unwrap_or_else(|| panic!("{arguments}: {stderr}")).to_owned()
}

#[test]
fn remedies_name_their_flags() {
    let folder = folder_with_inputs("remedies");
    let cases = [
        ("bake a.obj -o x.impasto --depth 0.png", "no maps; leave out --depth, --regions, --directions and --guides"),
        ("bake a.obj -o x.impasto --scratch a.txt", "; choose another folder with --scratch"),
        ("bake a.mp4 -o x.impasto", "a.mp4: a video is not baked; paint it with `impasto render` or `impasto play`"),
        ("learn a.pam -o x.pam", "a.pam: this is a PAM already; give it to `impasto render` with --pam"),
        ("learn 0.png -o x.png", "x.png: a PAM is not a picture; end its name in .pam, and use --sheet to see it"),
        ("render a.pam -o x.png", "a.pam: this is a PAM, and not a model; name a model, and give this with --pam"),
        ("render a.impasto -o x.png --up z", "it is already baked; give the baking options to `impasto bake` instead"),
        ("render %d.png -o x.png --yaw 9", "%d.png: a video is flat, and can have no --yaw; leave that out"),
        ("render %d.png -o x.png --points 9", "a video is flat, and can have no baking options; leave that out"),
        ("render %d.png -o x.png --time 9", "it ends before --time, or the scene's `time`; give an earlier one"),
        ("render a.obj -o x.png --background a.txt", "not a photo or a video; give --background one, or a colour"),
        ("render a.obj -o x.png --stats x.png", "x.png: --stats would replace it; give that another name"),
        ("render a.obj -o x.png --style rembrandt", ", or give a painting to --pam"),
        ("render live.toml -o x.png", "a live video cannot be part of a scene; give it with --background"),
        ("render bake.toml -o x.png", "unexpected argument '--pionts' found; `impasto bake --help` lists the options"),
        ("styles rembrandt", ", or give a painting to --pam"),
    ];
    for (arguments, ending) in cases {
        let message = error_of(&folder, arguments);
        assert!(message.ends_with(ending), "{arguments}: {message}");
    }
}

#[test]
fn a_bad_setting_is_put_down_to_its_flag_or_to_its_scene() {
    let folder = folder_with_inputs("settings");
    let from_flag = error_of(&folder, "render a.obj -o x.png --set brush=thick");
    let cause = from_flag.strip_prefix("--set: ").unwrap_or_else(|| panic!("{from_flag}"));
    assert_eq!(error_of(&folder, "render set.toml -o x.png"), format!("set.toml: {cause}"));
}
