//! What `impasto learn` finds in paintings that the tests make.

use image::imageops::{FilterType, resize};
use image::{Rgba, RgbaImage};
use impasto_benches::brushwork::{self, Measures, change, of_tone};
use impasto_formats::hash::noise;
use impasto_formats::pam::Pam;
use serde_json::Value;

use crate::studio::{DUSK, Studio, drawn_on, painting};

pub fn assert_well_made(measures: &Measures, name: &str) {
    let Measures { least_rise, wrap, correlations: [ours, alone], contrast_kept } = *measures;
    assert!(least_rise > 0.0 && wrap <= 1.3 && ours >= 2.0 * alone && contrast_kept >= 0.85, "{name}: {measures:?}");
}

/// How many times as much the middle tone changes across its columns as down them.
fn uprightness(pam: &Pam) -> f32 {
    let map = of_tone(&pam.tones[pam.tones.len() / 2]);
    change(&map, [2, 0]) / change(&map, [0, 2])
}

fn share_of_texels(pam: &Pam, is: impl Fn([u8; 3]) -> bool) -> f32 {
    let texels = || pam.tones.iter().flat_map(|tone| &tone.texels);
    texels().filter(|&&texel| is(texel)).count() as f32 / texels().count() as f32
}

#[test]
fn a_map_rises_tiles_holds_together_and_keeps_its_contrast() {
    let studio = Studio::new();
    let pam = studio.learn("dusk", &painting(DUSK, 30.0, 6.0), "--sheet sheet.png");
    assert_well_made(&brushwork::measure(&studio.path("dusk.png")).unwrap().1, "dusk");
    let [dark, light] = [0, pam.tones.len() - 1].map(|tone| pam.tones[tone].mean);
    assert!(dark[0] < 0.3 && dark[1] > 0.05 && light[0] > 0.7 && light[1] < -0.05, "{dark:?} to {light:?}");

    let info: Value = serde_json::from_str(&studio.run("info dusk.pam --json")).unwrap();
    assert!(
        info["kind"] == "pam" && info["tones"] == pam.tones.len() && info["keys"].as_u64() < info["tones"].as_u64()
    );
    assert!(studio.run("verify dusk.pam").contains("sound") && studio.picture("sheet.png").width() > 1000);
}

#[test]
fn the_bytes_do_not_depend_on_threads() {
    let studio = Studio::new();
    let bytes = [1, 3].map(|threads| {
        studio.learn("dusk", &painting(DUSK, 30.0, 6.0), &format!("--threads {threads}"));
        std::fs::read(studio.path("dusk.pam")).unwrap()
    });
    assert!(bytes[0] == bytes[1]);
}

#[test]
fn direction_and_width_are_found_and_can_be_overridden() {
    let studio = Studio::new();
    let [fine, broad] =
        [(20.0, 4.0), (115.0, 9.0)].map(|(degrees, width)| studio.learn("a", &painting(DUSK, degrees, width), ""));
    assert!(
        uprightness(&fine) > 2.5 && uprightness(&broad) > 2.5,
        "{} and {}",
        uprightness(&fine),
        uprightness(&broad)
    );
    let ratio = broad.hand.stroke_share / fine.hand.stroke_share;
    assert!((1.4..2.8).contains(&ratio), "{ratio}");

    let told = studio.learn("a", &painting(DUSK, 20.0, 4.0), "--direction 110 --stroke-width 11");
    assert!(uprightness(&told) < 0.5 && (told.hand.stroke_share * (640.0f32 * 480.0).sqrt() - 11.0).abs() < 0.6);
    assert!(uprightness(&studio.learn("a", &painting(DUSK, 20.0, 4.0), "--direction 20")) > 2.5);
}

#[test]
fn frames_signatures_and_depicted_things_are_left_out() {
    // The frame's grain is bolder than the brushwork, and its red is nowhere else.
    let mut picture = painting(DUSK, 30.0, 6.0);
    for (x, y, pixel) in
        picture.enumerate_pixels_mut().filter(|(x, y, _)| !((70..570).contains(x) && (70..410).contains(y)))
    {
        *pixel = Rgba([(120.0 + 135.0 * noise(2, x as f32 / 4.0, y as f32 / 40.0)) as u8, 20, 20, 255]);
    }
    let is_signature =
        |x: u32, y: u32| (470..560).contains(&x) && (y as f32 - 392.0 - 8.0 * (x as f32 / 3.0).sin()).abs() < 3.0;
    let is_eye = |x: u32, y: u32| {
        [(200, 200), (400, 260)].iter().any(|&(a, b)| x.abs_diff(a).pow(2) + y.abs_diff(b).pow(2) < 150)
    };
    let picture = drawn_on(&picture, [220, 20, 20], |x, y| is_signature(x, y) || is_eye(x, y));
    let pam = Studio::new().learn("framed", &picture, "");
    assert!(share_of_texels(&pam, |[red, green, _]| i32::from(red) - i32::from(green) > 70) < 1e-4);
}

#[test]
fn scribbles_choose_the_samples_however_they_were_drawn() {
    let (studio, picture) = (Studio::new(), painting(DUSK, 30.0, 6.0));
    let lines = |x: u32, y: u32| (150..330).contains(&y) && [200, 440].iter().any(|at| x.abs_diff(*at) < 4);
    studio.save("layer.png", &drawn_on(&RgbaImage::new(640, 480), [0, 0, 0], lines));
    studio.save("white.png", &drawn_on(&RgbaImage::from_pixel(640, 480, Rgba([255; 4])), [0, 0, 0], lines));
    let copy = resize(&drawn_on(&picture, [255, 0, 0], lines), 512, 384, FilterType::Lanczos3);
    image::DynamicImage::from(copy).into_rgb8().save(studio.path("copy.jpg")).unwrap();
    for scribbles in ["layer.png", "white.png", "copy.jpg"] {
        let pam = studio.learn("dusk", &picture, &format!("--scribbles {scribbles}"));
        let keys: Vec<f32> = pam.tones.iter().filter(|tone| tone.is_key).map(|key| key.mean[0]).collect();
        assert!(
            keys.len() == 2 && (keys[0] - 0.38).abs() < 0.04 && (keys[1] - 0.63).abs() < 0.04,
            "{scribbles}: {keys:?}"
        );
    }
}

#[test]
fn what_cannot_be_learned_from_gets_one_clear_message() {
    let (studio, picture) = (Studio::with_pam(), painting(DUSK, 30.0, 6.0));
    studio.save("flat.png", &RgbaImage::from_pixel(400, 400, Rgba([90, 120, 60, 255])));
    studio.save("ramp.png", &RgbaImage::from_fn(400, 400, |x, y| Rgba([(x / 2) as u8, (y / 2) as u8, 90, 255])));
    studio.save("tiny.png", &resize(&picture, 64, 48, FilterType::Triangle));
    studio.save("clear.png", &RgbaImage::new(640, 480));
    studio.save("other.png", &painting([DUSK[1], DUSK[0]], 80.0, 5.0));
    studio.save("half.png", &drawn_on(&picture, [200, 200, 200], |x, _| x > 320));
    studio.save(
        "bare.png",
        &drawn_on(&RgbaImage::new(640, 480), [0, 0, 0], |x, y| x.abs_diff(540) < 4 && y > 100 && y < 300),
    );
    studio.write("words.jpg", "not a picture");
    image::DynamicImage::from(picture).into_rgb8().save(studio.path("cut.jpg")).unwrap();
    for (from, to) in [("cut.jpg", "cut.jpg"), ("dusk.pam", "cut.pam")] {
        let bytes = std::fs::read(studio.path(from)).unwrap();
        studio.write(to, &bytes[..bytes.len() / 2]);
    }
    studio.assert_refuses(&[
        ("learn flat.png -o x.pam --sheet x.png", "flat.png: the picture is flat"),
        ("learn ramp.png -o x.pam", "ramp.png: the picture is flat"),
        ("learn tiny.png -o x.pam", "tiny.png: at 64 by 48 pixels it is too small"),
        ("learn clear.png -o x.pam", "clear.png: too little of the picture is opaque"),
        ("learn words.jpg -o x.pam", "words.jpg: it cannot be read as a picture"),
        ("learn cut.jpg -o x.pam", "cut.jpg: "),
        ("learn dusk.png -o dusk.png", "this is an input too"),
        ("learn dusk.png -o x.pam --scribbles flat.png", "flat.png: it is 400 by 400 pixels, which does not match"),
        ("learn dusk.png -o x.pam --scribbles other.png", "other.png: it does not match the picture"),
        ("learn dusk.png -o x.pam --scribbles dusk.png", "nothing is drawn on it"),
        ("learn dusk.png -o x.pam --scribbles clear.png", "clear.png: nothing is drawn on it"),
        ("learn half.png -o x.pam --scribbles bare.png", "bare.png: no scribble lies on visible brushwork"),
        ("learn dusk.png -o flat.png", "flat.png: a PAM is not a picture"),
        ("learn dusk.pam -o x.pam", "dusk.pam: this is a PAM already"),
        ("render ball.impasto -o x.png --pam dusk.pam --pam dusk.png", "an earlier --pam"),
        ("render ball.impasto -o x.png --pam dusk.pam --pam green=dusk.pam", "use one of `blue`"),
        ("render ball.impasto -o x.png --pam dusk.pam --pam #dd2211=dusk.pam --pam #d21=dusk.pam", "name it first"),
        ("verify cut.pam", "is damaged"),
        ("render ball.impasto -o x.png --pam cut.pam", "cut.pam: tone"),
        ("render ball.impasto -o x.png --pam flat.png", "flat.png: the picture is flat"),
        ("render dusk.pam -o x.png", "give this with --pam"),
        ("render ball.impasto -o x.png --pam dusk.pam --pam lid=dusk.pam", "`lid`"),
        ("render ball.impasto -o x.png --set parts.red.flow=1", "--pam"),
    ]);
}
