//! What is baked or learned on the way to a picture: when it is used again, made again and evicted.

use std::fs::File;
use std::path::Path;
use std::process::Stdio;
use std::time::SystemTime;

use impasto_benches::command::run;

use crate::support::{MOSS, TestDir, color_near, is_green, is_red, square_vertices};

fn modified(file: &Path) -> SystemTime {
    file.metadata().unwrap().modified().unwrap()
}

/// When the newest file of the cache was written.
fn last_write(dir: &TestDir) -> SystemTime {
    dir.list("cache").iter().map(|name| modified(&dir.path("cache").join(name))).max().unwrap()
}

#[test]
fn the_cache_is_used_until_a_material_changes() {
    let dir = TestDir::new();
    dir.write("card.obj", format!("mtllib card.mtl\nusemtl m\n{}f 1 2 3 4\n", square_vertices(1.0, 0.0, "")));
    let painted_color = || color_near(&dir.thumbnail("card.obj --points 3000 --style wash.toml"), 0.5, 0.5);

    dir.write("card.mtl", "newmtl m\nKd 1 0 0\n");
    let first = painted_color();
    assert!(is_red(first), "{first:?}");
    let baked_at = last_write(&dir);
    assert_eq!(painted_color(), first);
    assert_eq!(last_write(&dir), baked_at);

    dir.write("card.mtl", "newmtl m\nKd 0 1.0 0\n");
    let changed = painted_color();
    assert!(changed[1] > 2 * changed[0], "{changed:?}");
}

#[test]
fn a_painting_is_learned_on_the_way_and_kept_until_it_changes() {
    let dir = TestDir::with_pam();
    let paint = || dir.thumbnail("ball.impasto --pam dusk.png");
    let first = paint();
    assert!(first == dir.thumbnail("ball.impasto --pam dusk.pam"));

    let entry = dir.cached("pam").remove(0);
    let learned_at = modified(&entry);
    assert!(paint() == first);
    assert_eq!(modified(&entry), learned_at);

    dir.save("dusk.png", &MOSS.picture());
    let sky = color_near(&paint(), 0.2, 0.1);
    assert!(is_green(sky), "{sky:?}");
}

#[test]
fn an_entry_that_rots_or_loses_its_receipt_is_made_again() {
    let dir = TestDir::new();
    let paint = || dir.thumbnail("ball.obj --points 3000 --style wash.toml");
    let expected = paint();
    let asset = dir.cached("impasto").remove(0);
    let receipt = asset.with_extension("json");
    let baked_at = modified(&asset);
    let sound = std::fs::read(&asset).unwrap();
    let mut flipped = sound.clone();
    flipped[sound.len() / 2] ^= 1;

    for (file, damaged) in [(&asset, &flipped[..]), (&asset, &sound[..99]), (&receipt, b"{")] {
        std::fs::write(file, damaged).unwrap();
        // Damage on a disk does not change a file's time.
        File::options().write(true).open(&asset).unwrap().set_modified(baked_at).unwrap();
        assert!(paint() == expected);
        assert!(std::fs::read(&asset).unwrap() == sound);
    }
}

#[test]
fn the_entry_that_has_gone_unused_longest_makes_room_and_other_files_stay() {
    let dir = TestDir::new();
    // Each number of points makes an entry of its own, and all are of nearly one size.
    let paint = |points: u32, cache_size: &str| {
        let arguments = format!("render ball.obj -o a.png --size 8x32 --style wash.toml --points {points}");
        run(dir.command(&arguments).env("IMPASTO_CACHE_SIZE", cache_size))
    };
    paint(9000, "1G").unwrap();
    let first_entry = dir.cached("impasto").remove(0);
    let room_for_two = (first_entry.metadata().unwrap().len() * 5 / 2).to_string();
    dir.write("cache/mine.txt", vec![0; 1 << 20]);

    paint(9001, &room_for_two).unwrap();
    assert_eq!(dir.cached("impasto").len(), 2);
    paint(9000, &room_for_two).unwrap();
    paint(9002, &room_for_two).unwrap();
    assert_eq!(dir.cached("impasto").len(), 2);
    assert!(first_entry.exists(), "the first entry was used after the second");
    assert!(dir.path("cache/mine.txt").exists());

    let message = paint(9000, "plenty").unwrap_err().to_string();
    assert!(message.contains("IMPASTO_CACHE_SIZE is not a size"), "{message}");
}

#[test]
fn runs_that_start_together_share_one_bake() {
    let dir = TestDir::new();
    let children = ["a.png", "b.png", "c.png"].map(|output| {
        let mut command = dir.command(&format!("render ball.obj -o {output} --size 16x48 --style wash.toml"));
        command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
    });
    for output in children.map(|child| child.wait_with_output().unwrap()) {
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !messages.contains("warning"), "{messages}");
    }
    assert_eq!(dir.cached("impasto").len(), 1);
    assert!(dir.picture("a.png") == dir.picture("c.png"));
}
