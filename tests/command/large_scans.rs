//! Bakes that are killed or run out of room, and scans far from the origin.

use std::process::Stdio;

use crate::support::{Running, ScenePainter, TestDir, as_soon_as, hills, mean_difference, model_scene};

#[test]
fn a_bake_that_is_killed_in_each_step_goes_on_to_the_same_bytes() {
    let dir = TestDir::new();
    // Enough points for several tiles, so that work is left after each step's first record.
    dir.write("hills.ply", hills(1_300_000, [0.0; 3]));
    dir.run("bake hills.ply -o whole.impasto");
    dir.write("x.impasto", "older");

    for record in ["split-0.done", "survey-0.done", "pages-0.done"] {
        let mut command = dir.command("bake hills.ply -o x.impasto --threads 1");
        let mut bake = Running(command.stderr(Stdio::null()).spawn().unwrap());
        let record_file = dir.path("x.impasto.scratch").join(record);
        assert!(as_soon_as(|| record_file.exists() || bake.0.try_wait().unwrap().is_some()));
        bake.0.kill().unwrap();
        assert!(!bake.0.wait().unwrap().success(), "the bake ended before it was killed at {record}");
        assert!(record_file.exists(), "the bake failed before {record}");
        assert_eq!(dir.read("x.impasto"), b"older");
    }

    // A kill during the last write would leave this file.
    dir.write(".x.impasto.part", "half");
    assert!(dir.warnings("bake ./hills.ply -o x.impasto --memory 256M").contains("Going on from"));
    assert!(dir.read("x.impasto") == dir.read("whole.impasto"));
    assert_eq!(dir.list(""), ["ball.obj", "hills.ply", "wash.toml", "whole.impasto", "x.impasto"]);
}

#[test]
#[cfg(unix)]
fn a_full_disk_is_one_message_and_the_bake_goes_on_when_there_is_room() {
    let dir = TestDir::new();
    dir.write("hills.ply", hills(50_000, [0.0; 3]));
    dir.write("x.impasto", "older");

    // With its signal ignored, a limit on the size of files fails a write as a full disk does.
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 200; exec \"$0\" bake hills.ply -o x.impasto --scratch room"]);
    limited.arg(impasto_benches::command::program("impasto")).current_dir(dir.path(""));
    let failed = limited.output().unwrap();
    let message = String::from_utf8(failed.stderr).unwrap();
    assert_eq!(failed.status.code(), Some(1), "{message}");
    assert_eq!(message.lines().count(), 1, "{message}");
    assert!(message.contains("room/x.impasto.") && message.contains("is full"), "{message}");
    assert_eq!(dir.read("x.impasto"), b"older");

    dir.run("bake hills.ply -o x.impasto --scratch room");
    assert!(dir.run("verify x.impasto").contains("sound"));
    assert!(dir.list("room").is_empty());
}

#[test]
fn a_scan_at_utm_coordinates_paints_as_it_does_at_the_origin() {
    const ZOOMS: [u32; 3] = [1, 60, 3000];
    let dir = TestDir::new();
    let mut painter = ScenePainter::new(&dir);
    let [near, far] = [("near", [0.0; 3]), ("utm", [500_000.0, 4_900_000.0, 300.0])].map(|(name, origin)| {
        dir.write("hills.ply", hills(200_000, origin));
        dir.run(&format!("bake hills.ply -o {name}.impasto --up z"));
        ZOOMS.map(|zoom| painter.paint_middle(model_scene(&format!("{name}.impasto --zoom={zoom}")), 60).picture)
    });
    for (index, zoom) in ZOOMS.iter().enumerate() {
        let difference = mean_difference(&near[index], &far[index]);
        assert!(difference < 0.1, "at a zoom of {zoom} the pictures differ by {difference}");
    }
}
