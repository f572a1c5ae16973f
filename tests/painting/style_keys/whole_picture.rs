//! The keys outside the layers.

use super::effects::Factor::*;
use super::effects::assert_effects;
use super::measure::Measure::*;
use crate::support::{DUSK, Painting, TestDir, hills, square_vertices};

/// The lit model, with no strokes.
const WASH: &str = "a.opacity=0 wash.subject=1";

#[test]
fn keys_of_the_canvas_the_wash_and_the_light() {
    const FLAT: &str = "a.opacity=0 wash.subject=1 light.flatness=1 light.steps=1";
    const CLOTH: &str = "a.opacity=0 canvas.color=grey canvas.thread=2 --zoom=3";
    assert_effects(
        &TestDir::with_asset(),
        "ball.impasto",
        &[
            ("a.opacity=0", "canvas.color=green", Green, AtLeast(20.0)),
            (CLOTH, "canvas.weave=3", FineContrast, AtLeast(3.0)),
            (CLOTH, "canvas.tooth=3", FineContrast, AtLeast(3.0)),
            ("a.color=grey a.thickness=3 a.mark=dab", "relief.gloss=4", Ink, AtMost(0.98)),
            ("a.opacity=0", "wash.subject=1", Chroma, AtLeast(20.0)),
            (WASH, "wash.blur=1", Covered, AtMost(0.995)),
            (WASH, "wash.edges=4", Ink, AtLeast(1.003)),
            (WASH, "wash.grain=4", FineContrast, AtLeast(1.1)),
            (WASH, "subject.chroma=0", Chroma, AtMost(0.3)),
            (WASH, "subject.lift=1", Ink, AtMost(0.99)),
            ("a.opacity=0 wash.subject=1 --pitch=60 --zoom=3", "subject.mottle=4", Blotches, AtLeast(2.0)),
            (WASH, "subject.abstraction=1", Chroma, AtMost(0.7)),
            ("a.opacity=0 wash.subject=1 subject.abstraction=1", "subject.importance=left.png", Chroma, AtLeast(1.3)),
            (WASH, "light.azimuth=54", LeftInk, AtLeast(1.2)),
            (WASH, "light.flatness=1", Tones, AtMost(0.6)),
            (FLAT, "light.steps=6", Tones, AtLeast(1.3)),
        ],
    );
}

#[test]
fn keys_of_the_light_on_a_model_with_no_colour() {
    assert_effects(
        &TestDir::with_cube(),
        "cube.impasto",
        &[
            (WASH, "wash.reserve=1", Ink, AtMost(0.9)),
            (WASH, "subject.color=green", Green, AtLeast(20.0)),
            (WASH, "light.elevation=90", MiddleInk, AtLeast(1.3)),
            (WASH, "light.key=green", Green, AtLeast(20.0)),
            (WASH, "light.fill=#0f0", Green, AtLeast(20.0)),
            (WASH, "light.bounce=#0f0", Green, AtLeast(5.0)),
        ],
    );
}

#[test]
fn keys_of_the_backdrop() {
    const SKY: &str = "a.opacity=0 wash.backdrop=1 backdrop.palette=deep --zoom=0.6";
    assert_effects(
        &TestDir::with_asset(),
        "ball.impasto",
        &[
            ("a.opacity=0 backdrop.ground=on", "wash.backdrop=1", Covered, AtLeast(1.5)),
            (SKY, "backdrop.extent=1", Covered, AtMost(0.7)),
            (
                "a.opacity=0 wash.backdrop=1 backdrop.ground=off --zoom=0.01",
                "backdrop.mottle=4",
                Blotches,
                AtLeast(1.5),
            ),
            (SKY, "backdrop.vignette=0", Ink, AtMost(0.98)),
            (SKY, "backdrop.ground=off", Ink, AtLeast(1.05)),
            (SKY, "backdrop.deep.sky=green", Green, AtLeast(5.0)),
            (SKY, "backdrop.deep.glow=green", Green, AtLeast(5.0)),
            (SKY, "backdrop.deep.ground=green", Green, AtLeast(5.0)),
            (SKY, "backdrop.palette=pale", Ink, AtMost(0.6)),
            (
                SKY,
                "backdrop.palette=pale backdrop.pale.sky=green backdrop.pale.glow=green backdrop.pale.ground=green",
                Green,
                AtLeast(50.0),
            ),
            (
                SKY,
                "backdrop.palette=night backdrop.night.sky=green backdrop.night.glow=green backdrop.night.ground=green",
                Green,
                AtLeast(50.0),
            ),
        ],
    );
}

#[test]
fn keys_that_need_a_scan_or_an_overlap() {
    let dir = TestDir::new();
    dir.write("hills.ply", hills(40_000, [0.0; 3]));
    dir.run("bake hills.ply -o hills.impasto --up z");
    // A scan that is not relit takes nothing from a green light.
    let green_light = format!("{WASH} light.key=#0f0");
    assert_effects(&dir, "hills.impasto", &[(&green_light, "light.relight_scans=0", Green, AtMost(0.5))]);

    let small_before_large = square_vertices(1.0, 0.0, "") + &square_vertices(0.4, 0.8, "");
    dir.write("cards.obj", small_before_large + "f 1 2 3 4\nf 5 6 7 8\n");
    dir.run("bake cards.obj -o cards.impasto --points 60000");
    let unshadowed = format!("{WASH} light.shadows=0 light.contours=0");
    assert_effects(&dir, "cards.impasto", &[(&unshadowed, "light.contours=1", Ink, AtLeast(1.005))]);
}

#[test]
fn keys_of_a_pam() {
    const PAM: &str = "--pam=dusk.pam a.opacity=0 --zoom=2";
    const FAINT_PAM: &str = "--pam=faint.pam a.opacity=0 --zoom=2";
    let dir = TestDir::with_pam();
    dir.learn("faint", &Painting { contrast: 25.0, ..DUSK }.picture(), "");
    assert_effects(
        &dir,
        "ball.impasto",
        &[
            (PAM, "pam.scale=6", FineContrast, AtMost(0.8)),
            (PAM, "parts.red.scale=6", FineContrast, AtMost(0.93)),
            (PAM, "parts.red.angle=90", Upright, AtMost(0.5)),
            (PAM, "parts.red.palette=1", Chroma, AtMost(0.9)),
            (FAINT_PAM, "pam.boost=0", FineContrast, AtMost(0.8)),
        ],
    );
}
