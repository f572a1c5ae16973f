//! How the built-in styles hold together in motion.

use image::RgbaImage;
use image::imageops::{blur, crop_imm};
use impasto_benches::brushwork::{Intensity, detail, mean, of_picture, pearson};
use impasto_benches::steadiness::{blinking_share, gap_share};
use impasto_formats::style::{BUILT_IN, Source, Style};

use crate::support::*;

/// A view of the grey ball in which the light grazes its middle, so that every style has strokes there. The paper and
/// bands of light rightly stay still on the screen, so the paper is made too fine to count, and the light smooth.
const GRAZED_BALL: &str = "grey.impasto --size=640x640 --pitch=0 --background=white light.azimuth=-80 subject.lift=0 \
    light.flatness=0 canvas.thread=0.1 canvas.tooth=0 wash.grain=0";
/// The columns of that view that are painted.
const STRIP_WIDTH: u32 = 160;

fn middle(picture: &Intensity, [width, height]: [u32; 2]) -> Intensity {
    crop_imm(picture, (picture.width() - width) / 2, (picture.height() - height) / 2, width, height).to_image()
}

/// What is wrong with a style's tone at a zoom of 4, against the same surface at a zoom of 1.
fn tone_fault(far: &Intensity, near: &Intensity, bare_canvas: f32) -> Option<String> {
    /// About the least change of a grey that can be seen without the two side by side.
    const CHANGE_MAX: f32 = 0.05;
    let far_tone = mean(middle(far, [near.width() / 4, near.height() / 4]).into_raw());
    let near_tone = mean(near.iter().copied());
    // Two blank pictures would have the same tone too. Losing all the paint must count as a change.
    if (bare_canvas / far_tone - 1.0).abs() < CHANGE_MAX {
        return Some(format!("its tone of {far_tone} is that of the bare canvas, {bare_canvas}"));
    }
    ((near_tone / far_tone - 1.0).abs() > CHANGE_MAX).then(|| format!("its tone goes from {far_tone} to {near_tone}"))
}

/// What is wrong with the way that a style's strokes follow a turn of 2°.
fn sliding_fault(before: &Intensity, after: &Intensity) -> Option<String> {
    /// The ball's middle moves about this many pixels to the left.
    const SHIFTS_PX: std::ops::RangeInclusive<u32> = 10..=14;
    let strokes = |picture: &Intensity, shift: u32| {
        let patch = crop_imm(picture, STRIP_WIDTH / 2 - 50 - shift, 270, 100, 100).to_image();
        detail(&blur(&patch, 1.2), 4.0)
    };
    let correlation = |shift: u32| pearson(&strokes(before, 0), &strokes(after, shift));
    let with_surface = SHIFTS_PX.map(correlation).fold(-1.0, f32::max);
    let with_screen = correlation(0);
    let is_on_surface = with_surface > 0.5 && with_surface > with_screen + 0.15;
    (!is_on_surface)
        .then(|| format!("strokes correlate by {with_surface} on the surface, and {with_screen} on the screen"))
}

#[test]
fn each_style_keeps_its_tone_through_a_zoom_and_its_strokes_on_a_turning_surface() {
    let dir = TestDir::new();
    dir.add_grey_ball();
    let mut painter = ScenePainter::new(&dir);
    let mut faults = Vec::new();
    for (name, text) in BUILT_IN {
        let style = Style::from_toml(text).unwrap();
        let mut paint = |options: &str| {
            let scene = model_scene(&format!("{GRAZED_BALL} --style={name} {options}"));
            of_picture(&painter.paint_middle(scene, STRIP_WIDTH).picture)
        };
        let first = paint("--yaw=0");
        let bare_canvas = of_picture(&flat_picture([1, 1], style.canvas.color.0))[(0, 0)][0];
        faults.extend(
            tone_fault(&first, &paint("--yaw=0 --zoom=4"), bare_canvas).map(|fault| format!("{name}: {fault}")),
        );
        // A style of lines alone has no strokes in the ball's middle.
        if style.layers.iter().any(|layer| layer.from == Source::Seeds) {
            faults.extend(sliding_fault(&first, &paint("--yaw=2")).map(|fault| format!("{name}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn contours_are_whole_and_do_not_sparkle_on_a_mesh_or_a_scan() {
    const CONTOURS_ALONE: &str = "--style=cartoon --size=640x640 --background=white wash.subject=0 canvas.color=white \
        layers.colours.opacity=0 layers.creases.opacity=0 layers.outline.color=black layers.outline.from=contours \
        layers.outline.edge=0.4,1";
    let dir = TestDir::with_asset();
    dir.write("scan.obj", obj_cloud(sphere_points(80_000)));
    dir.run("bake scan.obj -o scan.impasto");
    let mut painter = ScenePainter::new(&dir);
    for asset in ["ball.impasto", "scan.impasto"] {
        let slow_orbit = [20.0, 20.2, 20.4].map(|yaw| {
            of_picture(&painter.paint(model_scene(&format!("{asset} {CONTOURS_ALONE} --yaw={yaw}"))).picture)
        });
        assert_eq!(gap_share(&slow_orbit[0]), 0.0, "{asset}");
        let blinking = blinking_share(&slow_orbit);
        assert!(blinking < 0.01, "{asset}: {blinking}");
    }
}

#[test]
fn seeds_keep_their_density_far_in() {
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    let [near, nearer] = [4, 60].map(|zoom| {
        let options = format!("--style=one-tone --background=none layers.dots.tone=0,0 --zoom={zoom}");
        f64::from(painter.paint_middle(model_scene(&format!("ball.impasto {options}")), 80).strokes_by_layer[1])
    });
    assert!(near > 12_500.0, "{near}");
    assert!((nearer / near - 1.0).abs() < 0.15, "{near} and {nearer}");
}

#[test]
fn the_mixed_example_has_a_pam_ink_and_dabs() {
    let dir = TestDir::with_pam();
    dir.write("mixed.toml", include_str!("../../docs/examples/mixed.toml"));
    let mut painter = ScenePainter::new(&dir);
    let mut paint = |options: &str| {
        painter
            .paint_middle(model_scene(&format!("ball.impasto --style=mixed.toml --pam=dusk.pam {options}")), 160)
            .picture
    };
    let whole = paint("");
    let is_ink = |color: Color| is_near(color, [0x12, 0x0f, 0x1c], 16);
    let is_dab = |color: Color| is_near(color, [0xff, 0xf3, 0xcf], 40);

    let [ink, ink_left] = [&whole, &paint("layers.contours.opacity=0")].map(|picture| share_of_pixels(picture, is_ink));
    assert!(ink > 3.0 * ink_left + 0.002, "{ink} against {ink_left}");
    let [dabs, dabs_left] = [&whole, &paint("layers.dabs.opacity=0")].map(|picture| share_of_pixels(picture, is_dab));
    assert!(dabs > 2.0 * dabs_left + 0.002, "{dabs} against {dabs_left}");

    // The base layer lays the PAM on the ball, and leaves the sky above as it is.
    let without_base = paint("layers.base.opacity=0");
    let [on_sky, on_ball] = [(0, 4), (60, 120)].map(|(top, height)| {
        let rows = |picture: &RgbaImage| crop_imm(picture, 0, top, 160, height).to_image();
        mean_difference(&rows(&whole), &rows(&without_base))
    });
    assert!(on_ball > 2.0 && on_sky < 0.01, "{on_ball} and {on_sky}");
}
