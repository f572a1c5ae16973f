//! glTF's nodes, skins and morph targets.

use std::f32::consts::{FRAC_1_SQRT_2, TAU};

use image::RgbaImage;
use image::imageops::{blur, crop_imm};
use impasto_benches::brushwork::{detail, of_picture, pearson};
use serde_json::{Value, json};

use crate::studio::{Studio, extent};

const FRONT: &str = "--yaw 0 --pitch 0 --size 300x300 --background none";

/// An upright pipe, 4 high and 1 wide, with a bone in each half. Over a second, `Bend` folds the upper half to the
/// left, `Swell` makes it all three times as wide, and `Slide` moves it 1 to the right.
fn pipe() -> (Value, Vec<u8>) {
    let places = (0..=16u16).flat_map(|row| (0..24u16).map(move |column| (row, column)));
    let ring = |column: u16| (TAU * f32::from(column) / 24.0).sin_cos();
    let floats = |numbers: Vec<f32>| numbers.into_iter().flat_map(f32::to_le_bytes).collect::<Vec<u8>>();
    let each = |numbers: &dyn Fn(f32, (f32, f32)) -> Vec<f32>| {
        floats(places.clone().flat_map(|(row, column)| numbers(f32::from(row) / 4.0, ring(column))).collect())
    };
    let quad = |(row, column): (u16, u16)| {
        let [a, b] = [column, (column + 1) % 24].map(|column| 24 * row + column);
        [a, b, b + 24, a, b + 24, a + 24]
    };
    let lowered = |by: f32| (0..16).map(move |at| if at == 13 { -by } else { f32::from(at % 5 == 0) });
    let columns: [(&str, u32, Vec<u8>); 10] = [
        ("VEC3", 5126, each(&|y, (x, z)| vec![0.5 * x, y, 0.5 * z])),
        ("SCALAR", 5123, places.clone().take(16 * 24).flat_map(quad).flat_map(u16::to_le_bytes).collect()),
        ("VEC4", 5121, places.clone().flat_map(|_| [0, 1, 0, 0]).collect()),
        ("VEC4", 5126, each(&|y, _| vec![(4.5 - 2.0 * y).clamp(0.0, 1.0), (2.0 * y - 3.5).clamp(0.0, 1.0), 0.0, 0.0])),
        ("VEC3", 5126, each(&|_, (x, z)| vec![x, 0.0, z])),
        ("MAT4", 5126, floats(lowered(0.0).chain(lowered(2.0)).collect())),
        ("SCALAR", 5126, floats(vec![0.0, 1.0])),
        ("VEC4", 5126, floats(vec![0.0, 0.0, 0.0, 1.0, 0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2])),
        ("SCALAR", 5126, floats(vec![0.0, 1.0])),
        ("VEC3", 5126, floats(vec![0.0, 0.0, 0.0, 1.0, 0.0, 0.0])),
    ];
    let (mut bytes, mut views, mut accessors) = (Vec::new(), Vec::new(), Vec::new());
    for ((kind, component, own), count) in columns.into_iter().zip([408, 2304, 408, 408, 408, 2, 2, 2, 2, 2]) {
        accessors.push(json!({ "bufferView": views.len(), "componentType": component, "type": kind, "count": count }));
        views.push(json!({ "buffer": 0, "byteOffset": bytes.len(), "byteLength": own.len() }));
        bytes.extend(own);
    }
    (accessors[0]["min"], accessors[0]["max"]) = (json!([-0.5, 0, -0.5]), json!([0.5, 4, 0.5]));
    let clip = |name, node, path, output| json!({ "name": name, "channels": [{ "sampler": 0, "target": { "node": node, "path": path } }], "samplers": [{ "input": 6, "output": output }] });
    let primitive = json!({ "attributes": { "POSITION": 0, "JOINTS_0": 2, "WEIGHTS_0": 3 }, "indices": 1, "targets": [{ "POSITION": 4 }] });
    let document = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0, 1] }],
        "nodes": [{ "mesh": 0, "skin": 0 }, { "children": [2] }, { "translation": [0, 2, 0] }],
        "meshes": [{ "primitives": [primitive] }],
        "skins": [{ "joints": [1, 2], "inverseBindMatrices": 5 }],
        "animations": [clip("Bend", 2, "rotation", 7), clip("Swell", 0, "weights", 8), clip("Slide", 1, "translation", 9)],
        "buffers": [{ "uri": "pipe.bin", "byteLength": bytes.len() }],
        "bufferViews": views,
        "accessors": accessors,
    });
    (document, bytes)
}

/// Holds `pipe.gltf` and `pipe.impasto`.
fn studio() -> Studio {
    let (studio, (document, bytes)) = (Studio::new(), pipe());
    studio.write("pipe.gltf", document.to_string());
    studio.write("pipe.bin", bytes);
    studio.run("bake pipe.gltf -o pipe.impasto --points 40000");
    studio
}

fn shape(picture: &RgbaImage) -> f32 {
    let [left, top, right, bottom] = extent(picture, 0.001);
    (right - left) / (bottom - top)
}

/// How many pixels are mostly clear, but are shut in by paint.
fn holes(picture: &RgbaImage) -> usize {
    let mut is_clear: Vec<bool> = picture.pixels().map(|pixel| pixel[3] < 128).collect();
    let (width, mut pending) = (picture.width() as usize, vec![0]);
    while let Some(at) = pending.pop() {
        if is_clear.get_mut(at).is_some_and(std::mem::take) {
            pending.extend(
                [1, width - 1, width, width + 1].into_iter().flat_map(|step| [at + step, at.wrapping_sub(step)]),
            );
        }
    }
    is_clear.into_iter().filter(|&is_clear| is_clear).count()
}

#[test]
fn a_skin_bends_and_a_morph_swells_with_no_holes() {
    let studio = studio();
    let at = |options: &str| studio.frames(&format!("pipe.impasto {FRONT} --frames 1 {options}")).remove(0);
    assert!((shape(&at("--clip none --time 0.99")) - 0.25).abs() < 0.03);
    // The surface alone, with no strokes to hide a hole.
    for (clip, wanted) in [("bend", 1.0), ("2", 0.62)] {
        for view in ["painting", "normals"] {
            let posed = at(&format!("--clip {clip} --time 0.99 --view {view}"));
            assert!((shape(&posed) - wanted).abs() < 0.12 && holes(&posed) == 0, "{clip}: {}", shape(&posed));
        }
    }
    // The first clip plays unasked, whole and in the frame, and starts again.
    let frames = studio.frames(&format!("pipe.impasto {FRONT} --fps 4"));
    assert!(frames.len() == 4 && frames.windows(2).all(|pair| shape(&pair[1]) > shape(&pair[0])));
    assert!(frames.iter().all(|frame| extent(frame, 0.0).iter().all(|side| (0.02..0.98).contains(side))));
    assert!(at("--time 1.25") == frames[1]);
}

#[test]
fn strokes_stay_on_the_moving_skin() {
    let studio = studio();
    for source in ["seeds", "screen"] {
        let layers = ["base", "form", "accents"].map(|layer| format!(" --set layers.{layer}.from={source}")).concat();
        let options = "--clip slide --yaw 0 --pitch 0 --size 600x600 --background none --frames 3 --fps 12";
        let frames = studio.frames(&format!("pipe.impasto {options}{layers}"));
        let patch = |frame: usize, left: u32| {
            detail(&blur(&of_picture(&crop_imm(&frames[frame], left, 200, 40, 200).to_image()), 1.0), 3.0)
        };
        // A twelfth of a unit is about 11 pixels.
        let correlation = |shift: u32| pearson(&patch(1, 225), &patch(2, 225 + shift));
        let on_skin = (9..=13).map(correlation).fold(-1.0, f32::max);
        assert!(on_skin > 0.85 && correlation(0) < 0.4, "{source}: {on_skin} and {}", correlation(0));
    }
}

#[test]
fn a_part_that_grows_from_nothing_is_whole_and_a_mirrored_one_is_not_inside_out() {
    let studio = studio();
    let (mut document, mut bytes) = pipe();
    // The keys of `Slide` become a scale from nothing to a mirror image.
    bytes.splice(bytes.len() - 12.., [-1f32, 1.0, 1.0].map(f32::to_le_bytes).concat());
    (document["nodes"][1]["scale"], document["animations"][2]["channels"][0]["target"]["path"]) =
        (json!([0, 0, 0]), json!("scale"));
    document["animations"][2]["channels"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "sampler": 0, "target": { "path": "pointer" } }));
    document["extensionsUsed"] = json!(["KHR_animation_pointer"]);
    studio.write("pipe.gltf", document.to_string());
    studio.write("pipe.bin", bytes);
    let frames =
        studio.frames(&format!("pipe.gltf --points 40000 {FRONT} --clip 3 --view normals --frames 2 --fps 1.01"));
    assert!(
        frames[0].pixels().all(|pixel| pixel[3] == 0)
            && (shape(&frames[1]) - 0.25).abs() < 0.03
            && holes(&frames[1]) == 0
    );
    // Seen from outside, its right side faces right.
    assert!(frames[1][(170, 150)][0] > 170 && frames[1][(130, 150)][0] < 85);
}

#[test]
fn clips_are_listed_and_a_broken_one_is_left_out() {
    let studio = studio();
    for name in ["pipe.gltf", "pipe.impasto"] {
        let info: Value = serde_json::from_str(&studio.run(&format!("info {name} --json"))).unwrap();
        assert_eq!(info["clips"][1], json!({ "name": "Swell", "seconds": 1.0 }));
    }
    let mut damaged = std::fs::read(studio.path("pipe.impasto")).unwrap();
    *damaged.last_mut().unwrap() ^= 1;
    studio.write("damaged.impasto", damaged);
    studio.assert_refuses(&[
        ("render pipe.impasto -o x.png --clip run", "`Bend`, `Swell`, `Slide`"),
        ("render ball.obj -o x.png --points 3000 --clip run", "it has no animations"),
        ("verify damaged.impasto", "the rig is damaged"),
    ]);
    let (mut document, _) = pipe();
    document["animations"][0]["samplers"][0]["output"] = json!(0);
    studio.write("broken.gltf", document.to_string());
    let output = studio.command("bake broken.gltf -o x.impasto --points 3000").output().unwrap();
    assert!(output.status.success() && String::from_utf8(output.stderr).unwrap().contains("leaving out its animation"));
}
