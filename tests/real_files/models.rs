//! Real meshes and scans.

use std::path::Path;

use image::RgbaImage;
use impasto_benches::command::run;
use impasto_benches::{boundaries, spacing};
use impasto_import::Geometry;
use serde_json::Value;

use crate::support::*;

/// Bakes a file of the shared data with no options, as `model.impasto`.
fn dir_with_baked(name: &str) -> TestDir {
    let dir = TestDir::new();
    run(dir.command("bake -o model.impasto").arg(shared_data(name))).unwrap();
    dir
}

fn is_model(file: &Path) -> bool {
    const OTHER_EXTENSIONS: [&str; 5] = ["png", "jpg", "mtl", "md", "txt"];
    file.extension().is_some_and(|extension| !OTHER_EXTENSIONS.iter().any(|other| extension == *other))
}

fn assert_all_well_framed(folders: &[&str], least_count: usize) {
    let dir = TestDir::new();
    let files: Vec<_> = folders.iter().flat_map(|folder| shared_files(folder)).filter(|file| is_model(file)).collect();
    assert!(files.len() >= least_count);
    for file in files {
        run(dir.command("render -o out.png --size 320x240 --background none").arg(&file)).unwrap();
        assert_well_framed(&dir.picture("out.png"), &file.to_string_lossy());
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_model_is_well_framed_with_no_options() {
    assert_all_well_framed(&["models", "models/spot"], 14);
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_cloud_is_well_framed_with_no_options() {
    assert_all_well_framed(&["clouds"], 8);
}

/// Checks what `impasto info` says of a file against its row in `expected.tsv`, which other readers made.
fn assert_matches_row(info: &Value, row: &[&str]) {
    let [name, kind, triangles, points, bounds @ .., has_color] = &row[..11] else { panic!("{row:?}") };
    assert_eq!(info["kind"], *kind, "{name}");
    if *kind == "mesh" {
        assert_eq!(info["triangles"].to_string(), *triangles, "{name}");
    } else {
        assert_eq!(info["points"].to_string(), *points, "{name}");
    }
    assert_eq!(info["has_color"] == true, *has_color == "yes", "{name}");
    // Some rows have no bounds.
    for (index, expected) in bounds.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
        let corner = if index < 3 { "min" } else { "max" };
        let found = info["bounds"][corner][index % 3].as_f64().unwrap();
        assert!((found - expected.parse::<f64>().unwrap()).abs() < 1e-3, "{name}: {found} is not {expected}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn format_samples_match_other_readers_then_bake_and_paint() {
    let dir = TestDir::new();
    let table = std::fs::read_to_string(shared_data("formats/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(rows.len() >= 67);
    for row in rows {
        let name = row[0];
        let file = shared_data(&format!("formats/{name}"));
        let info = serde_json::from_str(&run(dir.command("info --json").arg(&file)).unwrap()).unwrap();
        assert_matches_row(&info, &row);

        run(dir.command("bake -o sample.impasto --points 20000").arg(&file)).unwrap();
        dir.run("verify sample.impasto");
        let painted = dir.render_at("sample.impasto --background none", [80, 320]);
        assert!(painted.pixels().any(|pixel| pixel[3] > 127), "{name} does not show");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_bunny_is_sampled_evenly() {
    let source = impasto_import::open(&shared_data("models/bunny.ply")).unwrap();
    let Geometry::Mesh(mesh) = source.geometry else { panic!("the bunny is not read as a mesh") };
    let samples = impasto_bake::sample_mesh(&mesh, 200_000).unwrap();
    assert_eq!(samples.len(), 200_000);
    // Open3D's Poisson disk sampling gives 0.077.
    assert!(spacing::unevenness(&samples) < 0.08);
}

#[test]
#[ignore = "needs ../shared/data"]
fn boundaries_of_colour_hold_at_every_level() {
    // The lion's colour is mostly grain and shading, with few boundaries to keep.
    for (name, error_share_max) in [("models/spot/spot.obj", 0.5), ("clouds/lion.copc.laz", 0.8)] {
        let levels = boundaries::compare(&dir_with_baked(name).path("model.impasto")).unwrap();
        assert!(levels.len() >= 8);
        // With fewer nodes, a node is larger than most patches of colour.
        for level in levels.iter().filter(|level| level.nodes >= 16) {
            assert!(level.ours <= error_share_max * level.kd_tree.min(level.covariance), "{name}: {level:?}");
        }
    }
}

/// The aim for popping: transitions leave at most this share of the jumps that switching levels at once gives.
const POPPING_AIM: f64 = 0.1;

/// The pixels that jump in a zoom of `model.impasto`, as a share of those that do with no transitions.
fn popping_share(painter: &mut ScenePainter) -> f64 {
    let with_transitions = popping(painter, "model.impasto");
    let without = popping(painter, "model.impasto transition=off");
    assert!(without > 0.001, "hardly a pixel jumps even with no transitions: {without}");
    println!("{with_transitions:.5} of the pixels jump, and {without:.5} with no transitions.");
    with_transitions / without
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_bunny_neither_pops_nor_thins_through_a_zoom() {
    let dir = dir_with_baked("models/bunny.ply");
    let mut painter = ScenePainter::new(&dir);
    assert_density_is_steady(&mut painter, "model.impasto");
    let share = popping_share(&mut painter);
    assert!(share <= POPPING_AIM, "{share}");
}

/// The lion is the worst case, and has nothing to spare. This test samples the middle of the frame, where it meets the
/// aim. Over whole frames, `impasto-benches motion` finds it at the aim itself, with eight times the bunny's share.
#[test]
#[ignore = "needs ../shared/data"]
fn the_lion_pops_little_through_a_zoom() {
    let dir = dir_with_baked("clouds/lion.copc.laz");
    let share = popping_share(&mut ScenePainter::new(&dir));
    assert!(share <= POPPING_AIM, "{share}");
}

/// How many pixels are not solid, though a ring around them is. The sky between limbs is a longer gap than that.
fn pinhole_count(picture: &RgbaImage) -> usize {
    const RADIUS_PX: i32 = 6;
    let is_solid = |x: i32, y: i32| picture.get_pixel_checked(x as u32, y as u32).is_some_and(|pixel| pixel[3] > 240);
    let is_ringed = |x: i32, y: i32| {
        (-RADIUS_PX..=RADIUS_PX).all(|along| {
            let sides = [(along, -RADIUS_PX), (along, RADIUS_PX), (-RADIUS_PX, along), (RADIUS_PX, along)];
            sides.iter().all(|(right, down)| is_solid(x + right, y + down))
        })
    };
    picture.enumerate_pixels().filter(|&(x, y, pixel)| pixel[3] < 128 && is_ringed(x as i32, y as i32)).count()
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_fox_runs_and_the_man_walks_with_no_holes() {
    // The crisp wash alone, with no strokes to hide a hole.
    const LOOK: &str = "--style wash.toml --set wash.blur=0 --background none --size 640x640";
    for (name, clip) in [("fox", "Run"), ("cesium_man", "1")] {
        let dir = dir_with_baked(&format!("models/{name}.glb"));
        let frames = dir.frames(&format!("model.impasto --clip {clip} --fps 5 {LOOK}"));
        assert!(frames.windows(2).all(|pair| mean_difference(&pair[0], &pair[1]) > 1.0), "{name} stands still");
        assert_eq!(frames.iter().map(pinhole_count).sum::<usize>(), 0, "{name}");
    }
}
