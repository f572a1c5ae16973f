//! The keys of `info --json` and of `render --stats`, with the type of each value. Scripts read these.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{TestDir, stored_file};

/// Checks that `found` has every key of `example`, with a value of the same JSON type. More keys are allowed.
fn assert_has_shape(found: &Value, example: &Value, path: &str) {
    assert_eq!(std::mem::discriminant(found), std::mem::discriminant(example), "{path} is {found}");
    match example {
        Value::Object(fields) => {
            for (key, field) in fields {
                assert_has_shape(&found[key], field, &format!("{path}.{key}"));
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                assert_has_shape(&found[index], item, &format!("{path}[{index}]"));
            }
        }
        _ => {}
    }
}

fn assert_info_has_shape(dir: &TestDir, file: &str, example: Value) {
    let info: Value = serde_json::from_str(&dir.impasto(&["info", file, "--json"])).unwrap();
    assert_eq!(info["kind"], example["kind"], "{file}");
    assert_has_shape(&info, &example, file);
}

#[test]
fn info_keeps_its_keys_for_stored_files() {
    let dir = TestDir::new();
    let asset = json!({
        "kind": "asset", "format_version": 1, "points": 0, "nodes": 0, "regions": 0, "levels": 0, "has_color": true,
        "parts": [""], "clips": [{ "name": "", "seconds": 0 }], "bytes": 0,
    });
    assert_info_has_shape(&dir, &stored_file("pipe.impasto"), asset);

    let pam = json!({
        "kind": "pam", "format_version": 1, "side": 0, "tones": 0, "keys": 0, "key_colors": [""], "stroke_texels": 0,
        "bytes": 0,
    });
    assert_info_has_shape(&dir, &stored_file("stripes.pam"), pam);

    let scene = json!({ "kind": "scene", "objects": [""], "footage": "", "keys": 0 });
    assert_info_has_shape(&dir, &stored_file("scene.toml"), scene);
}

#[test]
fn info_keeps_its_keys_for_meshes_and_scans() {
    let dir = TestDir::new();
    dir.write("triangle.obj", "o sail\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    dir.write("points.xyz", "0 0 0\n1 0 0\n0 1 0\n0 0 1\n");
    for (file, kind) in [("triangle.obj", "mesh"), ("points.xyz", "points")] {
        let example = json!({
            "kind": kind, "triangles": 0, "points": 0, "has_color": false,
            "bounds": { "min": [0, 0, 0], "max": [0, 0, 0] }, "parts": [], "clips": [],
        });
        assert_info_has_shape(&dir, file, example);
    }
}

#[test]
fn info_keeps_its_keys_for_pictures_and_videos() {
    let dir = TestDir::new();
    let picture = std::fs::read(stored_file("spot.png")).unwrap();
    dir.write("frame1.png", &picture);
    dir.write("frame2.png", &picture);
    assert_info_has_shape(&dir, "frame1.png", json!({ "kind": "picture", "width": 0, "height": 0 }));
    assert_info_has_shape(&dir, "frame%d.png", json!({ "kind": "pictures", "width": 0, "height": 0, "frames": 0 }));

    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-f", "lavfi", "-i", "testsrc=size=32x32:duration=0.2"]).arg(dir.path("clip.mp4"));
    assert!(ffmpeg.status().expect("ffmpeg is installed").success());
    let video = json!({ "kind": "video", "width": 0, "height": 0, "frames": 0, "seconds": 0, "has_audio": false });
    assert_info_has_shape(&dir, "clip.mp4", video);
}

#[test]
fn stats_keep_their_keys() {
    let dir = TestDir::new();
    dir.impasto(&["render", &stored_file("hills.impasto"), "-o", "a.png", "--size", "64x48", "--stats", "a.json"]);
    let stats: Value = serde_json::from_slice(&std::fs::read(dir.path("a.json")).unwrap()).unwrap();
    let example = json!({
        "frames": [{ "strokes": 0, "ms": 0, "layers": [0], "cut": false }], "bytes_read": 0, "gpu": "",
    });
    assert_has_shape(&stats, &example, "stats");
}
