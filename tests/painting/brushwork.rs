//! What models look like in the brushwork of a painting.

use image::imageops::crop_imm;
use image::{DynamicImage, RgbaImage};
use impasto_benches::brushwork::{fine_contrast, of_picture};

use crate::support::*;

/// A card with no colour, in two objects: `left` and `right`.
const CARD: &str = "v -1 -1 0\nv 0 -1 0\nv 0 1 0\nv -1 1 0\nv 1 -1 0\nv 1 1 0\no left\nf 1 2 3 4\no right\nf 2 5 6 3\n";

/// An OBJ file without the colours that follow its vertices' positions.
fn without_colors(obj: &str) -> String {
    let mut plain = String::new();
    for line in obj.lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let kept = if words[0] == "v" { &words[..4] } else { &words };
        plain += &kept.join(" ");
        plain += "\n";
    }
    plain
}

#[test]
fn a_plain_model_and_its_backdrop_take_the_paintings_colours_by_their_light() {
    let dir = TestDir::with_pam();
    dir.write("plain.obj", without_colors(&ribbed_ball()));
    let picture = dir.render("plain.obj --points 40000 --pam dusk.pam");
    // The painting is yellow where it is light, and blue where it is dark.
    let lit = color_near(&picture, 0.4, 0.3);
    let shaded = color_near(&picture, 0.66, 0.7);
    let sky = color_near(&picture, 0.04, 0.06);
    assert!(lit[0] > lit[2] + 30, "{lit:?}");
    assert!(shaded[2] > shaded[0], "{shaded:?}");
    assert!(sky[2] > sky[0], "{sky:?}");
    assert!(fine_contrast(&patch(&picture, 0.1, 0.15)) > 0.015, "the backdrop has strokes");
}

#[test]
fn a_coloured_model_keeps_its_colours_and_takes_the_strokes_by_two_strengths() {
    let dir = TestDir::with_pam();
    let mut painter = ScenePainter::new(&dir);
    let mut paint = |options: &str| {
        let scene = model_scene(&format!("ball.impasto --yaw=0 --pam=dusk.pam relief.depth=0 {options}"));
        painter.paint_middle(scene, 80).picture
    };
    let usual = paint("");
    assert!(is_red(color_near(&usual, 0.7, 0.3)));
    assert!(is_blue(color_near(&usual, 0.5, 0.72)));

    let [flat, plain, bold] = [&paint("pam.luminance=0"), &usual, &paint("pam.luminance=2")]
        .map(|picture| fine_contrast(&patch(picture, 0.38, 0.33)));
    assert!(plain > 1.5 * flat && bold > 1.4 * plain, "{flat}, {plain} and {bold}");

    let colorful = paint("pam.chroma=4");
    let in_grey = |picture: &RgbaImage| DynamicImage::from(of_picture(picture)).into_rgba8();
    assert!(mean_difference(&usual, &colorful) > 2.0 * mean_difference(&in_grey(&usual), &in_grey(&colorful)));
}

#[test]
fn outline_looseness_palette_relief_and_both_layers_do_what_they_say() {
    let dir = TestDir::with_pam();
    let mut painter = ScenePainter::new(&dir);
    let mut paint = |options: &str| {
        let scene = model_scene(&format!("ball.impasto --size=640x480 --yaw=0 --pitch=0 --pam=dusk.pam {options}"));
        painter.paint_middle(scene, 120).picture
    };
    let rows = |picture: &RgbaImage, rows: std::ops::Range<u32>| {
        crop_imm(picture, 0, rows.start, picture.width(), rows.len() as u32).to_image()
    };
    let top_of_ball = 20..50;
    let red_half = 90..200;
    let full = paint("");

    let unlined = paint("pam.outline=0");
    let [with, without] = [&full, &unlined].map(|picture| darkness(&of_picture(&rows(picture, top_of_ball.clone()))));
    assert!(with > without + 0.005, "the outline darkens the rim from {without} to {with}");
    assert!(mean_difference(&rows(&full, red_half.clone()), &rows(&unlined, red_half.clone())) < 0.1);

    // Loose strokes carry red and blue over the equator, so the row at which the red ends varies more.
    let raggedness = |picture: &RgbaImage| {
        let red_rows = |x: u32| (200..280).filter(|&y| picture[(x, y)][0] > picture[(x, y)][2]).count() as f32;
        deviation(&(0..picture.width()).map(red_rows).collect::<Vec<_>>())
    };
    let [loose, tight] = [&full, &paint("pam.looseness=0")].map(raggedness);
    assert!(loose > 1.5 * tight, "{loose} against {tight}");

    // The painting has no red.
    let [own, borrowed] =
        [&full, &paint("pam.palette=1")].map(|picture| share_of_pixels(&rows(picture, red_half.clone()), is_red));
    assert!(own > 0.9 && borrowed < 0.1, "{own} against {borrowed}");

    let contrast = |picture: &RgbaImage| fine_contrast(&of_picture(&rows(picture, red_half.clone())));
    let flat = paint("relief.depth=0");
    assert!(contrast(&flat) < 0.95 * contrast(&full), "{} against {}", contrast(&flat), contrast(&full));

    // Coarse swatches cover the whole ball. Fine ones lie only where it has detail, as at its equator.
    let change_without = |picture: &RgbaImage, place: std::ops::Range<u32>| {
        mean_difference(&rows(&full, place.clone()), &rows(picture, place))
    };
    assert!(change_without(&paint("layers.coarse.opacity=0"), red_half.clone()) > 2.0);
    let without_fine = paint("layers.fine.opacity=0");
    let [at_equator, elsewhere] = [225..255, red_half].map(|place| change_without(&without_fine, place));
    assert!(at_equator > 0.1 && at_equator > 5.0 * elsewhere, "{at_equator} and {elsewhere}");
}

#[test]
fn fine_swatches_go_where_the_surface_curves() {
    const FINE_LAYER: usize = 2;
    let dir = TestDir::with_pam();
    dir.write("card.obj", CARD);
    dir.run("bake card.obj -o card.impasto --points 20000");
    let mut painter = ScenePainter::new(&dir);
    let [flat, ribbed] = ["card.impasto", "ball.impasto"].map(|asset| {
        let scene =
            model_scene(&format!("{asset} --pam=dusk.pam --zoom=2 layers.fine.detail=0 layers.fine.curvature=4"));
        painter.paint_middle(scene, 120).strokes_by_layer[FINE_LAYER]
    });
    assert!(ribbed > 40 && flat < ribbed / 10, "{flat} and {ribbed}");
}

#[test]
fn parts_and_regions_take_their_own_maps() {
    let dir = TestDir::with_pam();
    dir.add_moss_pam();
    dir.write("card.obj", CARD);
    assert!(dir.run("info card.obj").contains("right"));
    let card =
        dir.render_at("card.obj --points 20000 --yaw 0 --pitch 0 --pam dusk.pam --pam right=moss.pam", [80, 160]);
    assert_eq!([0.3, 0.7].map(|x| is_green(color_near(&card, x, 0.5))), [false, true]);

    // A style file names its maps from its own folder, and a colour names the regions that have it.
    let style = "[pam]\nfile = '../dusk.pam'\n[[parts]]\nname = '#2850e0'\npam = '../moss.pam'\npalette = 1";
    dir.write("looks/two.toml", style);
    let ball = dir.render_at("ball.impasto --yaw 0 --zoom 2 --style looks/two.toml", [80, 160]);
    assert_eq!([0.3, 0.7].map(|y| is_green(color_near(&ball, 0.4, y))), [false, true]);
}
