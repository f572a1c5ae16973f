//! What models look like in the brushwork of a painting.

use image::RgbaImage;
use image::imageops::crop_imm;
use impasto_benches::brushwork::{Intensity, change, fine_contrast, of_picture};

use crate::studio::{MOSS, Studio, color_near, difference, painting};

/// A card with no colour, in two objects: `left` and `right`.
const CARD: &str = "v -1 -1 0\nv 0 -1 0\nv 0 1 0\nv -1 1 0\nv 1 -1 0\nv 1 1 0\no left\nf 1 2 3 4\no right\nf 2 5 6 3\n";

/// The 60 by 60 pixels about a place given as shares of the picture.
pub fn patch(picture: &RgbaImage, x: f32, y: f32) -> Intensity {
    let (x, y) = ((x * picture.width() as f32) as u32 - 30, (y * picture.height() as f32) as u32 - 30);
    of_picture(&crop_imm(picture, x, y, 60, 60).to_image())
}

/// Whether strokes run up and down, rather than across.
pub fn is_upright(patch: &Intensity) -> bool {
    change(patch, [1, 0]) > change(patch, [0, 1])
}

pub fn is_green([red, green, blue]: [u32; 3]) -> bool {
    green > red + 25 && green > blue + 25
}

#[test]
fn a_plain_model_and_its_backdrop_take_the_paintings_colours_by_their_light() {
    let studio = Studio::with_pam();
    let ball = std::fs::read_to_string(studio.path("ball.obj")).unwrap();
    let plain = |line: &str| {
        line.split(' ').take(if line.starts_with('v') { 4 } else { 5 }).collect::<Vec<_>>().join(" ") + "\n"
    };
    studio.write("plain.obj", ball.lines().map(plain).collect::<String>());
    let picture = studio.render("plain.obj --points 40000 --pam dusk.pam");
    let [lit, shaded, sky] = [(0.4, 0.3), (0.66, 0.7), (0.04, 0.06)].map(|(x, y)| color_near(&picture, x, y));
    assert!(lit[0] > lit[2] + 30 && shaded[2] > shaded[0] && sky[2] > sky[0], "{lit:?}, {shaded:?} and {sky:?}");
    assert!(fine_contrast(&patch(&picture, 0.1, 0.15)) > 0.015, "the backdrop has strokes");
    assert!(picture == studio.render("plain.obj --points 40000 --pam dusk.pam"));
}

#[test]
fn a_coloured_model_keeps_its_colours_and_takes_the_strokes_by_two_strengths() {
    let studio = Studio::with_pam();
    let render =
        |options: &str| studio.render(&format!("ball.impasto --yaw 0 --pam dusk.pam --set relief.depth=0 {options}"));
    let picture = render("");
    let (red, blue) = (color_near(&picture, 0.55, 0.3), color_near(&picture, 0.5, 0.72));
    assert!(red[0] > 2 * red[2] && blue[2] > 2 * blue[0], "{red:?} and {blue:?}");
    let contrasts = [0, 1, 2]
        .map(|strength| fine_contrast(&patch(&render(&format!("--set pam.luminance={strength}")), 0.47, 0.33)));
    assert!(contrasts[1] > 1.5 * contrasts[0] && contrasts[2] > 1.4 * contrasts[1], "{contrasts:?}");
    let colorful = render("--set pam.chroma=4");
    let in_grey = |picture: &RgbaImage| image::DynamicImage::from(of_picture(picture)).into_rgba8();
    assert!(difference(&picture, &colorful) > 2.0 * difference(&in_grey(&picture), &in_grey(&colorful)));
}

#[test]
fn outline_relief_and_both_layers_leave_their_mark() {
    let studio = Studio::with_pam();
    let render = |setting: &str| studio.render(&format!("ball.impasto --pam dusk.pam --set {setting}"));
    let full = render("pam.scale=1");
    for setting in [
        "pam.outline=0",
        "pam.looseness=0",
        "pam.palette=1",
        "relief.depth=0",
        "layers.coarse.opacity=0",
        "layers.fine.opacity=0",
    ] {
        assert!(difference(&full, &render(setting)) > 0.1, "{setting}");
    }
}

#[test]
fn fine_swatches_go_where_the_surface_curves() {
    let studio = Studio::with_pam();
    studio.write("card.obj", CARD);
    let fine = |model: &str| {
        studio.render(&format!("{model} --pam dusk.pam --zoom 2 --stats stats.json --set layers.fine.detail=0 --set layers.fine.curvature=4"));
        studio.json("stats.json")["frames"][0]["layers"][2].as_u64().unwrap()
    };
    let (flat, ribbed) = (fine("card.obj --points 20000"), fine("ball.impasto"));
    assert!(ribbed > 100 && flat < ribbed / 10, "{flat} and {ribbed}");
}

#[test]
fn parts_and_regions_take_their_own_maps() {
    let studio = Studio::with_pam();
    studio.learn("moss", &painting(MOSS, 70.0, 5.0), "");
    studio.write("card.obj", CARD);
    assert!(studio.run("info card.obj").contains("right"));
    let card = studio.render("card.obj --points 20000 --yaw 0 --pitch 0 --pam dusk.pam --pam right=moss.pam");
    assert_eq!([0.35, 0.65].map(|x| is_green(color_near(&card, x, 0.5))), [false, true]);

    // A style file names its maps from its own folder, and a colour names the regions that have it.
    std::fs::create_dir(studio.path("looks")).unwrap();
    let style = "[pam]\nfile = '../dusk.pam'\n[[parts]]\nname = '#2850e0'\npam = '../moss.pam'\npalette = 1";
    studio.write("looks/two.toml", style);
    let ball = studio.render("ball.impasto --yaw 0 --style looks/two.toml");
    assert_eq!([0.3, 0.7].map(|y| is_green(color_near(&ball, 0.45, y))), [false, true]);
}

#[test]
fn a_painting_is_learned_on_the_way_and_kept_until_it_changes() {
    let studio = Studio::with_pam();
    let entry = || {
        let mut paths = studio.path("cache").read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths
            .find(|path| path.extension().is_some_and(|ending| ending == "pam"))
            .unwrap()
            .metadata()
            .unwrap()
            .modified()
            .unwrap()
    };
    let (first, made) = (studio.render("ball.impasto --pam dusk.png"), entry());
    assert!(first == studio.render("ball.impasto --pam dusk.pam"));
    assert!(first == studio.render("ball.impasto --pam dusk.png") && entry() == made);
    studio.save("dusk.png", &painting(MOSS, 70.0, 5.0));
    assert!(is_green(color_near(&studio.render("ball.impasto --pam dusk.png"), 0.05, 0.1)));
}
