//! Photos, alone and behind a model.

use image::imageops::{blur, crop_imm};
use image::{Rgba, RgbaImage};
use impasto_benches::brushwork::{fine_contrast, of_picture, pearson};
use impasto_formats::style::BUILT_IN;

use crate::studio::{Studio, color_near, difference, drawn_on, land, view_of_land};

/// Black dots on white, wherever a layer called `a` is wanted.
pub const DOTS: &str = "canvas = { color = 'white', weave = 0 }\nwash.subject = 0\n[[layers]]\nname = 'a'\nmark = 'dot'
    \ncolor = 'black'\nspacing = 1.5\nlength = 0.7\nwidth = 0.7\ntolerance = 10\nthickness = 0\nvary_place = 0\n";

/// The share of a quarter of the picture's width that is dark.
pub fn ink(picture: &RgbaImage, quarter: u32) -> f32 {
    let part = crop_imm(picture, quarter * picture.width() / 4, 0, picture.width() / 4, picture.height()).to_image();
    1.0 - of_picture(&part).iter().sum::<f32>() / part.pixels().len() as f32
}

#[test]
fn a_photo_keeps_its_size_its_colours_and_its_transparency() {
    let studio = Studio::new();
    let halves = |x, y| {
        if y > 150 { Rgba([0; 4]) } else { Rgba([[200, 40, 30, 255], [30, 60, 200, 255]][usize::from(x > 150)]) }
    };
    studio.save("photo.png", &RgbaImage::from_fn(301, 203, halves));
    let painted = &studio.frames("photo.png")[0];
    let (left, right) = (color_near(painted, 0.25, 0.4), color_near(painted, 0.75, 0.4));
    assert!(left[0].abs_diff(200) < 25 && left[2] < 70 && right[2].abs_diff(200) < 25, "{left:?} and {right:?}");
    assert!(painted.dimensions() == (301, 203) && studio.strokes()[0] > 1000.0);
    assert!(painted.enumerate_pixels().all(|(_, y, pixel)| (y > 140 || pixel[3] == 255) && (y < 165 || pixel[3] == 0)));
    assert_eq!(color_near(&studio.render("photo.png --background yellow"), 0.5, 0.93), [255, 255, 0]);
    // Nothing is baked for it.
    assert!(!studio.path("cache").exists());
}

#[test]
fn every_style_and_example_shows_the_photo_in_marks_of_its_own() {
    let (studio, photo) =
        (Studio::with_pam(), RgbaImage::from_fn(360, 360, |x, y| land(1, x as f32 / 2.0, y as f32 / 2.0)));
    studio.save("photo.png", &photo);
    let mut looks: Vec<String> = BUILT_IN.iter().map(|(name, _)| name.to_string()).collect();
    looks.push("oil --pam dusk.pam".into());
    for example in ["lu-10b", "lu-10c", "lu-10d"] {
        std::fs::copy(format!("{}/../docs/examples/{example}.toml", env!("CARGO_MANIFEST_DIR")), studio.path(example))
            .unwrap();
        looks.push(format!("./{example}"));
    }
    let broad = |picture: &RgbaImage| blur(&of_picture(picture), 5.0).into_raw();
    let mut seen = vec![photo.clone()];
    for look in looks {
        let painted = studio.frames(&format!("photo.png --style {look}")).remove(0);
        let likeness = pearson(&broad(&painted), &broad(&photo));
        assert!(likeness > 0.75 && seen.iter().all(|other| difference(other, &painted) > 2.0), "{look}: {likeness}");
        seen.push(painted);
    }
    // The first setting of the paper draws the edges alone.
    studio.write("pen.toml", include_str!("../docs/examples/lu-10a.toml"));
    studio.save(
        "halves.png",
        &drawn_on(&RgbaImage::from_pixel(360, 360, Rgba([20, 20, 20, 255])), [150; 3], |x, _| x > 135),
    );
    let drawn = &studio.frames("halves.png --style pen.toml --set canvas.color=white --set canvas.weave=0")[0];
    assert!(ink(drawn, 1) > 0.005 && ink(drawn, 3) < 0.001);
}

#[test]
fn layers_go_by_gradient_probability_and_emphasis() {
    let studio = Studio::new();
    studio.write("dots.toml", DOTS);
    studio.save("land.png", &view_of_land(1, 0.0));
    studio.save("half.png", &drawn_on(&view_of_land(1, 0.0), [130; 3], |x, _| x < 120));
    let sides =
        |input: &str| [0, 3].map(|quarter| ink(&studio.frames(&format!("{input} --style dots.toml"))[0], quarter));
    let [plain, busy] = sides("half.png --set layers.a.gradient=0.03,1");
    assert!(plain < 0.002 && busy > 0.1, "{plain} and {busy}");
    let [plain, busy] = sides("half.png --set layers.a.gradient=0,0.008");
    assert!(plain > 3.0 * busy, "{plain} and {busy}");
    let share = sides("land.png --set layers.a.probability=0.25")[0] / sides("land.png")[0];
    assert!((0.2..0.3).contains(&share), "{share}");

    studio.frames("land.png --set budget=3000");
    assert!((2000.0..=3000.0).contains(&studio.strokes()[0]), "{:?}", studio.strokes());

    let emphasis = "land.png --set layers.a.gradient=0.03,1 --set emphasis.around=0 --set emphasis.point=0.1,0.5";
    let ([near, far], [_, wide]) = (sides(emphasis), sides(&format!("{emphasis} --set emphasis.radius=400")));
    assert!(near > 0.02 && far < 0.002 && wide > 0.1, "{near}, {far} and {wide}");
}

#[test]
fn a_model_stands_before_a_photo_or_a_video_and_casts_its_shadow_there() {
    let studio = Studio::with_asset();
    studio.save("lawn.png", &RgbaImage::from_pixel(320, 240, Rgba([90, 190, 70, 255])));
    let painted = &studio.frames("ball.impasto --background lawn.png --yaw 0 --pitch 20 --zoom 0.6")[0];
    let [sky, ball, shadow] = [(0.1, 0.1), (0.47, 0.42), (0.68, 0.66)].map(|(x, y)| color_near(painted, x, y));
    assert!(
        sky[1].abs_diff(190) < 20 && ball[0] > 2 * ball[1] && shadow[1] + 30 < sky[1],
        "{sky:?} {ball:?} {shadow:?}"
    );
    // The lawn is paint too.
    assert!(fine_contrast(&of_picture(&crop_imm(painted, 0, 0, 80, 80).to_image())) > 0.004);

    studio.paint_frames(&[0.0, 5.0, 10.0].map(|left| view_of_land(1, left)), "");
    let frames = studio.frames("ball.impasto --background in/%d.png --zoom 0.5 --set emphasis.background=1");
    let all = studio.strokes();
    assert!(frames.len() == 3 && frames[0].dimensions() == (240, 180) && difference(&frames[0], &frames[2]) > 10.0);
    studio.frames("ball.impasto --background in/%d.png --zoom 0.5 --frames 1 --set emphasis.background=0.2");
    assert!(studio.strokes()[0] < 0.7 * all[0]);
    studio.assert_refuses(&[
        ("render ball.impasto -o x.png --background absent.png", "absent.png: cannot be read"),
        ("render ball.impasto -o x.png --background ball.obj", "not a photo or a video"),
        ("render ball.impasto -o lawn.png --background lawn.png", "this is an input too"),
        ("render in/%d.png -o in/%d.png", "this is an input too"),
        ("render in/%d.png -o x.png --yaw 30", "can have no --yaw"),
        ("render in/%04d.png -o x.png", "no picture has such a name"),
    ]);
}
