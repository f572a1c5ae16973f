//! Tests on the real models and scans in `../shared/data`, which is not part of the project.

use std::path::{Path, PathBuf};

use image::RgbaImage;
use impasto_benches::command::run;
use impasto_benches::{boundaries, brushwork, flow, motion, spacing};
use impasto_import::Geometry;
use serde_json::Value;

use crate::learning::assert_well_made;
use crate::studio::{Studio, assert_well_framed, difference};

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data").join(name).canonicalize().expect(name)
}

fn baked(studio: &Studio, name: &str) -> PathBuf {
    run(studio.command("bake -o model.impasto").arg(data(name))).unwrap();
    studio.path("model.impasto")
}

/// Writes a scan of so many `copies` of the lion, which has 342,000 points.
pub fn tiled_lions(studio: &Studio, copies: u32, name: &str) {
    let mut command = std::process::Command::new(data("../bin/tile-cloud"));
    run(command.arg(data("clouds/lion.copc.laz")).arg(copies.to_string()).arg(studio.path(name))).unwrap();
}

fn is_model(path: &Path) -> bool {
    path.is_file()
        && path.extension().is_some_and(|own| !["png", "jpg", "mtl", "md", "txt"].iter().any(|other| own == *other))
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_model_and_cloud_is_well_framed_with_no_options() {
    let studio = Studio::new();
    let entries = ["models", "models/spot", "clouds"].into_iter().flat_map(|folder| data(folder).read_dir().unwrap());
    let files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).filter(|path| is_model(path)).collect();
    assert!(files.len() >= 20);
    for file in files {
        run(studio.command("render -o out.png --size 320x240 --background none").arg(&file)).unwrap();
        assert_well_framed(&studio.picture("out.png"), &file.to_string_lossy());
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn format_samples_match_other_readers_then_bake_and_paint() {
    let studio = Studio::new();
    let table = std::fs::read_to_string(data("formats/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(rows.len() >= 67);
    for row in rows {
        let (name, file) = (row[0], data(&format!("formats/{}", row[0])));
        let info: Value = serde_json::from_str(&run(studio.command("info --json").arg(&file)).unwrap()).unwrap();
        let count = if row[1] == "mesh" { &info["triangles"] } else { &info["points"] };
        assert_eq!(
            (info["kind"].as_str().unwrap(), count.to_string(), info["has_color"] == true),
            (row[1], row[2..4].concat(), row[10] == "yes"),
            "{name}"
        );
        for (index, expected) in
            row[4..10].iter().filter(|text| !text.is_empty()).map(|text| text.parse::<f64>().unwrap()).enumerate()
        {
            let found = info["bounds"][["min", "max"][index / 3]][index % 3].as_f64().unwrap();
            assert!((found - expected).abs() < 1e-3, "{name}: {found} is not {expected}");
        }
        run(studio.command("bake -o sample.impasto --points 20000").arg(&file)).unwrap();
        studio.run("verify sample.impasto");
        let painted = studio.render("sample.impasto --background none");
        assert!(painted.pixels().any(|pixel| pixel[3] > 127), "{name} does not show");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_bunny_is_sampled_evenly() {
    let Geometry::Mesh(mesh) = impasto_import::open(&data("models/bunny.ply")).unwrap().geometry else {
        panic!("not a mesh")
    };
    let samples = impasto_bake::sample_mesh(&mesh, 200_000).unwrap();
    assert_eq!(samples.len(), 200_000);
    assert!(spacing::unevenness(&samples) < 0.08);
}

#[test]
#[ignore = "needs ../shared/data"]
fn boundaries_of_colour_hold_at_every_level() {
    let studio = Studio::new();
    for (name, share) in [("models/spot/spot.obj", 0.5), ("clouds/lion.copc.laz", 0.8)] {
        let cuts = boundaries::compare(&baked(&studio, name)).unwrap();
        assert!(cuts.len() >= 8);
        for cut in cuts.iter().filter(|cut| cut.nodes >= 16) {
            assert!(cut.ours <= share * cut.kd_tree.min(cut.covariance), "{name}: {cut:?}");
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_bunny_neither_pops_nor_thins_through_a_zoom() {
    let studio = Studio::new();
    let asset = baked(&studio, "models/bunny.ply");
    let densities = motion::density(&asset).unwrap();
    assert!(motion::spread(&densities) < 1.5, "{densities:?}");
    let [on, off] = [true, false].map(|transition| motion::popping(&asset, 120, transition, &[]).unwrap());
    assert!(off > 0.0 && on <= off / 10.0, "{on} against {off}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_painting_gives_a_well_made_map() {
    let paintings: Vec<PathBuf> = data("paintings").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paintings.len() >= 10);
    for painting in paintings {
        assert_well_made(&brushwork::measure(&painting).unwrap().1, &painting.to_string_lossy());
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_flow_is_near_the_truth() {
    let errors = ["rubberwhale", "urban2"].map(|name| flow::middlebury(&data(&format!("video/{name}"))).unwrap());
    assert!(errors[0] < 0.25 && errors[1] < 0.7, "{errors:?}");
}

/// A short stretch of each, judged by our own flow. The benchmark has the whole clips, and another's.
#[test]
#[ignore = "needs ../shared/data"]
fn real_clips_hold_together_and_their_cuts_are_found() {
    let studio = Studio::new();
    for (name, start) in [("bikes", "6.4"), ("big_buck_bunny", "1.2")] {
        std::fs::copy(data(&format!("video/{name}.mp4")), studio.path(&format!("{name}.mp4"))).unwrap();
        studio.ffmpeg(&format!("-ss {start} -i {name}.mp4 -frames:v 5 source-%d.png"));
        let source = |frame: usize| studio.picture(&format!("source-{}.png", frame + 1));
        let mut follower = flow::Follower::new(&source(0)).unwrap();
        let flows: Vec<_> = (1..5).map(|frame| follower.follow(&source(frame)).unwrap().0).collect();
        let [on, off] = ["on", "off"].map(|coherence| {
            let frames = studio.frames(&format!("{name}.mp4 --time {start} --frames 5 --set coherence={coherence}"));
            frames.windows(2).zip(&flows).map(|(pair, found)| flow::difference(&pair[0], &pair[1], found)).sum::<f64>()
        });
        assert!(on < off / 3.0, "{name}: {on} against {off}");
    }
    // After the cut at frame 76, cars cross most of the picture.
    studio.write("wash.toml", "layers = []");
    studio.frames("bikes.mp4 --style wash.toml --time 2.8 --frames 36");
    let stats = studio.json("stats.json");
    assert_eq!((0..36).filter(|&frame| stats["frames"][frame]["cut"] == true).collect::<Vec<_>>(), [6]);
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_fox_runs_and_the_man_walks_with_no_holes() {
    let studio = Studio::new();
    // The lit surface alone, with no strokes to hide a hole.
    studio.write("wash.toml", "layers = []\nwash.blur = 0");
    for (name, clip) in [("fox", "Run"), ("cesium_man", "1")] {
        baked(&studio, &format!("models/{name}.glb"));
        let frames = studio
            .frames(&format!("model.impasto --clip {clip} --fps 5 --style wash.toml --background none --size 640x640"));
        assert!(frames.windows(2).all(|pair| difference(&pair[0], &pair[1]) > 1.0), "{name} stands still");
        assert_eq!(frames.iter().map(pinholes).sum::<usize>(), 0, "{name}");
    }
}

/// How many pixels are not solid, though a ring around them is. The sky between limbs is a longer gap than that.
fn pinholes(picture: &RgbaImage) -> usize {
    let is_solid = |x: i32, y: i32| picture.get_pixel_checked(x as u32, y as u32).is_some_and(|pixel| pixel[3] > 240);
    let ring = (-6..=6).flat_map(|along| [(along, -6), (along, 6), (-6, along), (6, along)]);
    let clear = picture.enumerate_pixels().filter(|(.., pixel)| pixel[3] < 128);
    clear.filter(|(x, y, _)| ring.clone().all(|(right, down)| is_solid(*x as i32 + right, *y as i32 + down))).count()
}
