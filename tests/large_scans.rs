//! Bakes that are killed or run out of room, and scans far from the origin.

use std::process::{Command, Stdio};

use impasto_benches::command::program;

use crate::studio::{Studio, difference, hills};

fn names(studio: &Studio, folder: &str) -> Vec<String> {
    let entries = studio.path(folder).read_dir().into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_bake_that_is_killed_in_each_step_goes_on_to_the_same_bytes() {
    let studio = Studio::new();
    studio.write("hills.ply", hills(1_300_000, [0.0; 3]));
    studio.run("bake hills.ply -o whole.impasto");
    studio.write("x.impasto", "older");
    for record in ["split-0.done", "survey-0.done", "pages-0.done"] {
        let mut bake = studio.command("bake hills.ply -o x.impasto --threads 1").stderr(Stdio::null()).spawn().unwrap();
        while !studio.path("x.impasto.scratch").join(record).exists() {
            assert!(bake.try_wait().unwrap().is_none(), "the bake ended before {record}");
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        bake.kill().unwrap();
        assert!(!bake.wait().unwrap().success());
        assert_eq!(std::fs::read(studio.path("x.impasto")).unwrap(), b"older");
    }
    // As a kill during the last write would leave.
    studio.write(".x.impasto.part", "half");
    let last = studio.command("bake ./hills.ply -o x.impasto --memory 256M").output().unwrap();
    assert!(last.status.success() && String::from_utf8(last.stderr).unwrap().contains("Going on from"));
    assert!(std::fs::read(studio.path("x.impasto")).unwrap() == std::fs::read(studio.path("whole.impasto")).unwrap());
    assert_eq!(names(&studio, ""), ["ball.obj", "hills.ply", "whole.impasto", "x.impasto"]);
}

#[test]
#[cfg(unix)]
fn a_full_disk_is_one_message_and_the_bake_goes_on_when_there_is_room() {
    let studio = Studio::new();
    studio.write("hills.ply", hills(50_000, [0.0; 3]));
    studio.write("x.impasto", "older");
    // With its signal ignored, a limit on the size of files fails a write as a full disk does.
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 200; exec \"$0\" bake hills.ply -o x.impasto --scratch room"]);
    let failed = limited.arg(program("impasto")).current_dir(studio.path("")).output().unwrap();
    let message = String::from_utf8(failed.stderr).unwrap();
    assert!(failed.status.code() == Some(1) && message.lines().count() == 1, "{message}");
    assert!(message.contains("room/x.impasto.") && message.contains("is full"), "{message}");
    assert_eq!(std::fs::read(studio.path("x.impasto")).unwrap(), b"older");

    studio.run("bake hills.ply -o x.impasto --scratch room");
    assert!(studio.run("verify x.impasto").contains("sound") && names(&studio, "room").is_empty());
}

#[test]
fn a_scan_at_utm_coordinates_paints_as_it_does_at_the_origin() {
    let studio = Studio::new();
    for (name, origin) in [("near", [0.0; 3]), ("utm", [500_000.0, 4_900_000.0, 300.0])] {
        studio.write("hills.ply", hills(200_000, origin));
        studio.run(&format!("bake hills.ply -o {name}.impasto --up z"));
    }
    for zoom in [1, 60, 3000] {
        let [near, utm] = ["near", "utm"].map(|name| studio.render(&format!("{name}.impasto --zoom {zoom}")));
        assert!(difference(&near, &utm) < 0.1, "at zoom {zoom} they differ by {}", difference(&near, &utm));
    }
}
