//! glTF's nodes, skins and morph targets.

use image::RgbaImage;
use image::imageops::{blur, crop_imm};
use impasto_benches::brushwork::{detail, of_picture, pearson};
use serde_json::json;

use crate::support::{Extent, TestDir, animated_pipe, connected_areas};

const FRONT: &str = "--yaw 0 --pitch 0 --size 300x300 --background none";

/// The width of the paint over its height. It is 0.25 for the pipe at rest.
fn proportions(picture: &RgbaImage) -> f32 {
    let extent = Extent::of_paint(picture, 0.001);
    extent.width() / extent.height()
}

/// Whether any pixels that are mostly clear are shut in by paint.
fn has_holes(picture: &RgbaImage) -> bool {
    connected_areas(picture.dimensions().into(), |x, y| picture[(x, y)][3] < 128).len() > 1
}

#[test]
fn a_skin_bends_and_a_morph_swells_with_no_holes() {
    let dir = TestDir::with_pipe();
    let one_frame = |options: &str| dir.frames(&format!("pipe.impasto {FRONT} --frames 1 {options}")).remove(0);
    assert!((proportions(&one_frame("--clip none --time 0.99")) - 0.25).abs() < 0.03);

    // A clip is named in any case, or by its number. The view of normals has no strokes to hide a hole.
    for (clip, wanted) in [("bend", 1.0), ("2", 0.62)] {
        for view in ["painting", "normals"] {
            let posed = one_frame(&format!("--clip {clip} --time 0.99 --view {view}"));
            assert!((proportions(&posed) - wanted).abs() < 0.12, "{clip}: {}", proportions(&posed));
            assert!(!has_holes(&posed), "{clip} in the view of {view}");
        }
    }

    // The first clip plays unasked, whole and in the frame, and starts again.
    let frames = dir.frames(&format!("pipe.impasto {FRONT} --fps 4"));
    assert_eq!(frames.len(), 4);
    assert!(frames.windows(2).all(|pair| proportions(&pair[1]) > proportions(&pair[0])));
    assert!(frames.iter().all(|frame| Extent::of_paint(frame, 0.0).margin() >= 0.02));
    assert!(one_frame("--time 1.25") == frames[1]);
}

#[test]
fn strokes_stay_on_the_moving_skin() {
    /// The pipe slides a twelfth of a unit in a frame, which is about this many pixels.
    const SHIFTS_PX: std::ops::RangeInclusive<u32> = 9..=13;
    let dir = TestDir::with_pipe();
    for source in ["seeds", "screen"] {
        let layers = ["base", "form", "accents"].map(|layer| format!(" --set layers.{layer}.from={source}")).concat();
        let options = "--clip slide --yaw 0 --pitch 0 --size 360x600 --background none --frames 3 --fps 12";
        let frames = dir.frames(&format!("pipe.impasto {options}{layers}"));
        let strokes = |frame: usize, shift: u32| {
            let patch = crop_imm(&frames[frame], 105 + shift, 200, 40, 200).to_image();
            detail(&blur(&of_picture(&patch), 1.0), 3.0)
        };
        let correlation = |shift: u32| pearson(&strokes(1, 0), &strokes(2, shift));
        let with_skin = SHIFTS_PX.map(correlation).fold(-1.0, f32::max);
        let with_screen = correlation(0);
        assert!(with_skin > 0.85 && with_screen < 0.4, "{source}: {with_skin} and {with_screen}");
    }
}

#[test]
fn a_part_that_grows_from_nothing_is_whole_and_a_mirrored_one_is_not_inside_out() {
    let dir = TestDir::new();
    let mut pipe = animated_pipe();
    // The keys of `Slide` become a scale, from nothing to a mirror image.
    let mirror_key = [-1f32, 1.0, 1.0].map(f32::to_le_bytes).concat();
    let last_key = pipe.buffer.len() - mirror_key.len();
    pipe.buffer[last_key..].copy_from_slice(&mirror_key);
    pipe.document["nodes"][1]["scale"] = json!([0, 0, 0]);
    let channels = pipe.document["animations"][2]["channels"].as_array_mut().unwrap();
    channels[0]["target"]["path"] = json!("scale");
    // A channel of an extension that is not supported must be passed over.
    channels.push(json!({ "sampler": 0, "target": { "path": "pointer" } }));
    pipe.document["extensionsUsed"] = json!(["KHR_animation_pointer"]);
    dir.write_pipe(&pipe);

    let frames = dir.frames(&format!("pipe.gltf --points 40000 {FRONT} --clip 3 --view normals --frames 2 --fps 1.01"));
    assert!(frames[0].pixels().all(|pixel| pixel[3] == 0));
    let mirrored = &frames[1];
    assert!((proportions(mirrored) - 0.25).abs() < 0.03);
    assert!(!has_holes(mirrored));
    // Seen from outside, the right side faces right, and so is red in the view of normals.
    assert!(mirrored[(170, 150)][0] > 170 && mirrored[(130, 150)][0] < 85);
}

#[test]
fn clips_are_listed_and_a_broken_one_is_left_out() {
    let dir = TestDir::with_pipe();
    for name in ["pipe.gltf", "pipe.impasto"] {
        assert_eq!(dir.info(name)["clips"][1], json!({ "name": "Swell", "seconds": 1.0 }));
    }
    let mut damaged = dir.read("pipe.impasto");
    *damaged.last_mut().unwrap() ^= 1;
    dir.write("damaged.impasto", damaged);
    dir.assert_refuses(&[
        ("render pipe.impasto -o x.png --clip run", "`Bend`, `Swell`, `Slide`"),
        ("render ball.obj -o x.png --points 3000 --clip run", "it has no animations"),
        ("verify damaged.impasto", "the rig is damaged"),
    ]);

    // The keys of `Bend` become the list of positions, which has the wrong type and length.
    let mut broken = animated_pipe();
    broken.document["animations"][0]["samplers"][0]["output"] = json!(0);
    dir.write_pipe(&broken);
    assert!(dir.warnings("bake pipe.gltf -o x.impasto --points 3000").contains("leaving out its animation"));
}
