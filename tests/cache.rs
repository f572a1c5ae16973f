//! What is baked on the way to a picture: when it is used again, made again and cleared away.

use std::path::PathBuf;
use std::process::Stdio;

use impasto_benches::command::run;

use crate::studio::{Studio, color_near};

fn assets(studio: &Studio) -> Vec<PathBuf> {
    let files = studio.path("cache").read_dir().unwrap().map(|file| file.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|own| own == "impasto")).collect()
}

#[test]
fn the_cache_is_used_until_a_material_changes() {
    let studio = Studio::new();
    studio.write("card.obj", "mtllib card.mtl\nusemtl m\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n");
    let paint = || color_near(&studio.render("card.obj --points 3000"), 0.5, 0.5);
    let stamps = || {
        studio
            .path("cache")
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().metadata().unwrap().modified().unwrap())
            .max()
    };
    studio.write("card.mtl", "newmtl m\nKd 1 0 0\n");
    let (red, stamp) = (paint(), stamps());
    assert_eq!((paint(), stamps()), (red, stamp));
    studio.write("card.mtl", "newmtl m\nKd 0 1.0 0\n");
    let green = paint();
    assert!(red[0] > 2 * red[1] && green[1] > 2 * green[0], "{red:?} then {green:?}");
}

#[test]
fn an_entry_that_rots_or_loses_its_receipt_is_made_again() {
    let studio = Studio::new();
    let (expected, asset) = (studio.render("ball.obj --points 3000"), assets(&studio).remove(0));
    let (sound, time) = (std::fs::read(&asset).unwrap(), asset.metadata().unwrap().modified().unwrap());
    let mut rotten = sound.clone();
    rotten[sound.len() / 2] ^= 1;
    for (file, bytes) in [(&asset, &rotten[..]), (&asset, &sound[..99]), (&asset.with_extension("json"), b"{")] {
        std::fs::write(file, bytes).unwrap();
        std::fs::File::options().write(true).open(&asset).unwrap().set_modified(time).unwrap();
        assert!(studio.render("ball.obj --points 3000") == expected && std::fs::read(&asset).unwrap() == sound);
    }
}

#[test]
fn the_entry_that_has_gone_unused_longest_makes_room_and_other_files_stay() {
    let studio = Studio::new();
    let paint = |points: u32, limit: &str| {
        let words = format!("render ball.obj -o a.png --size 32x32 --points {points}");
        run(studio.command(&words).env("IMPASTO_CACHE_SIZE", limit)).map(|_| assets(&studio))
    };
    let first = paint(9000, "1G").unwrap().remove(0);
    let limit = (first.metadata().unwrap().len() * 5 / 2).to_string();
    studio.write("cache/mine.txt", vec![0; 1 << 20]);
    assert_eq!(paint(9001, &limit).unwrap().len(), 2);
    paint(9000, &limit).unwrap();
    let left = paint(9002, &limit).unwrap();
    assert!(left.len() == 2 && left.contains(&first) && studio.path("cache/mine.txt").exists());
    assert!(paint(9000, "plenty").unwrap_err().to_string().contains("IMPASTO_CACHE_SIZE is not a size"));
}

#[test]
fn runs_that_start_together_share_one_bake() {
    let studio = Studio::new();
    let start = |name| {
        studio
            .command(&format!("render ball.obj -o {name} --size 64x48"))
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    };
    let outputs = ["a.png", "b.png", "c.png"].map(start).map(|child| child.wait_with_output().unwrap());
    assert!(
        outputs
            .iter()
            .all(|output| output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("warning"))
    );
    assert!(assets(&studio).len() == 1 && studio.picture("a.png") == studio.picture("c.png"));
}
