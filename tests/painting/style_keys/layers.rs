//! The keys of a layer.

use super::effects::Factor::*;
use super::effects::assert_effects;
use super::measure::Measure::*;
use crate::support::{BLACK, TestDir, WHITE, drawn_on, flat_picture};

const LINES: &str = "a.spacing=1 a.length=1.5 a.from=contours";

#[test]
fn keys_that_choose_strokes() {
    const BORDERS: &str = "a.spacing=1 a.length=1.5 a.from=borders";
    assert_effects(
        &TestDir::with_asset(),
        "ball.impasto",
        &[
            ("", "a.spacing=1.5", Strokes, AtLeast(3.2)),
            ("", "a.opacity=0", Strokes, AtMost(0.01)),
            ("a.spacing=0.5", "budget=2000", Strokes, AtMost(0.2)),
            ("", "brush=0.5", Strokes, AtLeast(3.0)),
            ("--zoom=3", "a.fixed=on", Strokes, AtMost(0.3)),
            ("backdrop.ground=off", "a.on=backdrop", MiddleInk, AtMost(0.1)),
            ("", "a.detail=0.1", Strokes, AtMost(0.6)),
            ("a.detail=1", "a.curvature=3", Strokes, AtLeast(20.0)),
            ("", "a.tone=0.3,0.7", LeftInk, AtMost(0.7)),
            ("", "a.tone=0.7,0.3", LeftInk, AtLeast(1.2)),
            ("a.tone=0.2,0.8", "a.swell=1", Strokes, AtLeast(1.4)),
            ("", "a.silhouette=25", MiddleInk, AtMost(0.05)),
            ("a.silhouette=15", "a.silhouette=35", Strokes, AtLeast(2.0)),
            ("", "a.highlight=0.1,0.3", Strokes, AtMost(0.3)),
            ("a.highlight=0.1,0.3", "a.shininess=3", Strokes, AtLeast(2.0)),
            ("subject.importance=left.png", "a.importance=1", LeftInk, AtLeast(20.0)),
            ("a.spacing=1", "a.edge=0.4,1", Strokes, AtMost(0.2)),
            ("a.spacing=1", LINES, MiddleInk, AtMost(0.01)),
            (LINES, "a.from=borders", MiddleInk, AtLeast(4.0)),
            (BORDERS, "a.abstraction=1", Strokes, AtMost(0.02)),
            (LINES, "a.width=1.2", Ink, AtLeast(1.9)),
            (LINES, "a.opacity=0.4", Ink, AtMost(0.65)),
        ],
    );
}

#[test]
fn keys_that_choose_strokes_by_depth_and_creases() {
    assert_effects(
        &TestDir::with_cube(),
        "cube.impasto",
        &[
            ("", "a.depth_fade=100", Strokes, AtLeast(1.3)),
            (LINES, "a.from=edges", MiddleInk, AtLeast(10.0)),
            (LINES, "a.from=edges a.edge=0.05,0.25", Ink, AtMost(0.5)),
        ],
    );
}

#[test]
fn keys_that_shape_strokes() {
    const LEVEL: &str = "a.direction=level";
    const GRADIENT: &str = "a.direction=gradient a.length=6";
    const DOTS: &str = "a.mark=dot a.length=0.5 a.width=0.5";
    const HATCHING: &str = "a.direction=level a.mark=hatching a.width=3 a.scale=3";
    let dir = TestDir::with_asset();
    let paper = flat_picture([96, 32], WHITE);
    // A brush of bars, and a tonal art map of three tones of bars. In both, the bars run across the stroke.
    dir.save("ladder.png", &drawn_on(&paper, BLACK, |x, y| x / 8 % 2 == 1 && (3..29).contains(&y)));
    dir.save("rungs.png", &drawn_on(&paper, BLACK, |x, y| y % 4 <= x / 32));
    assert_effects(
        &dir,
        "ball.impasto",
        &[
            ("", "a.length=1.5", Ink, AtMost(0.62)),
            ("", "a.width=0.8", Ink, AtLeast(1.5)),
            ("", "a.tolerance=0.005", Ink, AtMost(0.7)),
            ("a.direction=normal a.width=1", "a.spill=on", Covered, AtLeast(1.06)),
            ("a.color=grey a.mark=brush a.width=2", "a.thickness=4", FineContrast, AtLeast(1.15)),
            ("", "a.grain=1", Ink, AtMost(0.7)),
            ("", LEVEL, Upright, AtMost(0.2)),
            (LEVEL, "a.angle=90", Upright, AtLeast(10.0)),
            (LEVEL, "a.vary_angle=90", Upright, AtLeast(2.5)),
            (LEVEL, "a.noise_angle=90", Upright, AtLeast(2.0)),
            ("a.direction=level a.noise_angle=90 a.noise_size=2", "a.noise_size=100", Aligned, AtLeast(1.5)),
            // Fur droops, and so runs straight out only when it is seen from above.
            ("a.direction=level --pitch=85", "a.direction=normal", Radial, AtLeast(3.0)),
            (LEVEL, "a.direction=region", Upright, AtLeast(4.0)),
            (GRADIENT, "a.follow_light=0", Radial, AtMost(0.8)),
            // Strokes that bend four times too much leave the circles that they lay along.
            ("a.direction=gradient a.length=6 a.follow_light=0", "a.curve=4", Radial, AtLeast(1.2)),
            ("--pitch=0 a.follow_edges=0", "a.follow_edges=4", UprightAtEquator, AtMost(0.8)),
            (DOTS, "a.vary_place=1", Blotches, AtLeast(1.2)),
            (DOTS, "a.noise_place=2", Blotches, AtLeast(1.2)),
            (DOTS, "a.vary_size=1", SizeSpread, AtLeast(1.5)),
            (DOTS, "a.noise_width=1", SizeSpread, AtLeast(1.2)),
            ("", "a.mark=dot", Ink, AtLeast(1.04)),
            ("a.direction=level a.width=2 a.spacing=5", "a.mark=image a.image=ladder.png", Upright, AtLeast(4.0)),
            (HATCHING, "a.tone=0.6,1", Ink, AtLeast(1.5)),
            (HATCHING, "a.mark=tam a.image=rungs.png", Upright, AtLeast(3.0)),
            ("a.direction=level a.mark=halftone a.width=3 a.scale=1.5", "a.scale=6", FineContrast, AtMost(0.85)),
        ],
    );
}

#[test]
fn keys_that_colour_strokes() {
    const UNLIT: &str = "a.width=2 a.color=surface";
    const RED: &str = "a.width=2 a.color=#a03030";
    const GREY: &str = "a.width=2 a.color=grey";
    assert_effects(
        &TestDir::with_asset(),
        "ball.impasto",
        &[
            ("a.width=2", "a.color=surface", Chroma, AtLeast(20.0)),
            ("a.width=2", "a.color=picture", Chroma, AtLeast(20.0)),
            (UNLIT, "a.color=region a.abstraction=1", Chroma, AtMost(0.6)),
            (UNLIT, "a.shading=1", LeftInk, AtMost(0.9)),
            (UNLIT, "a.specular=3 a.shininess=3", Ink, AtMost(0.93)),
            (RED, "a.hue=100,130", Green, AtLeast(20.0)),
            (RED, "a.saturation=0,0.3", Chroma, AtMost(0.4)),
            (RED, "a.lightness=0.2,0.3", Ink, AtMost(0.75)),
            (GREY, "a.vary_lightness=0.2", FineContrast, AtLeast(1.2)),
            (GREY, "a.vary_hue=0.1", Chroma, AtLeast(10.0)),
            (GREY, "a.noise_color=1", Chroma, AtLeast(10.0)),
        ],
    );
}
