//! What `impasto learn` finds in paintings that the tests generate.

use image::imageops::{FilterType, resize};
use image::{Rgba, RgbaImage};
use impasto_benches::brushwork::{change, correlation, of_tone};
use impasto_formats::hash::noise;
use impasto_formats::pam::Pam;

use crate::support::{BLACK, DUSK, Painting, TestDir, WHITE, assert_well_made, drawn_on, flat_picture};

/// How many times as much the middle tone changes across its columns as down them. Learning turns strokes upright.
fn uprightness(pam: &Pam) -> f32 {
    let map = of_tone(&pam.tones[pam.tones.len() / 2]);
    change(&map, [2, 0]) / change(&map, [0, 2])
}

fn clear_layer() -> RgbaImage {
    RgbaImage::new(Painting::SIZE[0], Painting::SIZE[1])
}

#[test]
fn a_map_rises_tiles_holds_together_and_keeps_its_contrast() {
    let dir = TestDir::with_pam();
    let pam = Pam::decode(&dir.read("dusk.pam")).unwrap();
    assert_well_made(&pam, "dusk");

    let mut options = impasto_pam::Options::default();
    options.is_incoherent = true;
    let keys_made_apart = impasto_pam::learn(&DUSK.picture(), &options, &()).unwrap().pam;
    assert!(correlation(&pam) >= 2.0 * correlation(&keys_made_apart));

    // In YUV, the darkest tone is blue and the lightest is yellow, as the painting's two sides are.
    let darkest = pam.tones[0].mean;
    let lightest = pam.tones[pam.tones.len() - 1].mean;
    assert!(darkest[0] < 0.3 && darkest[1] > 0.05, "{darkest:?}");
    assert!(lightest[0] > 0.7 && lightest[1] < -0.05, "{lightest:?}");

    let info = dir.info("dusk.pam");
    assert_eq!(info["kind"], "pam");
    assert_eq!(info["tones"], pam.tones.len());
    assert!(info["keys"].as_u64() < info["tones"].as_u64(), "{info}");
    assert!(dir.run("verify dusk.pam").contains("sound"));
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_on_a_sheet() {
    // The fixture's PAM is learned on one thread.
    let dir = TestDir::with_pam();
    dir.run("learn dusk.png -o again.pam --threads 3 --sheet sheet.png");
    assert!(dir.read("again.pam") == dir.read("dusk.pam"));
    assert!(dir.picture("sheet.png").width() > 1000);
}

#[test]
fn direction_and_width_are_found_and_can_be_overridden() {
    let dir = TestDir::new();
    let fine_painting = Painting { degrees: 20.0, stroke_width_px: 4.0, ..DUSK }.picture();
    let broad_painting = Painting { degrees: 115.0, stroke_width_px: 9.0, ..DUSK }.picture();
    let fine = dir.learn("fine", &fine_painting, "");
    let broad = dir.learn("broad", &broad_painting, "");
    assert!(uprightness(&fine) > 2.5, "{}", uprightness(&fine));
    assert!(uprightness(&broad) > 2.5, "{}", uprightness(&broad));
    // The true ratio is 2.25.
    let width_ratio = broad.hand.stroke_share / fine.hand.stroke_share;
    assert!((1.4..2.8).contains(&width_ratio), "{width_ratio}");

    let told_the_truth = dir.learn("fine", &fine_painting, "--direction 20");
    assert!(uprightness(&told_the_truth) > 2.5);
    let told_across = dir.learn("fine", &fine_painting, "--direction 110 --stroke-width 11");
    assert!(uprightness(&told_across) < 0.5);
    let side_px = ((Painting::SIZE[0] * Painting::SIZE[1]) as f32).sqrt();
    assert!((told_across.hand.stroke_share * side_px - 11.0).abs() < 0.6);
}

#[test]
fn frames_signatures_and_depicted_things_are_left_out() {
    // All three are red, which the brushwork never is. The frame's grain is bolder than the brushwork too.
    let mut picture = DUSK.picture();
    for (x, y, pixel) in picture.enumerate_pixels_mut() {
        let is_within_frame = (70..570).contains(&x) && (70..410).contains(&y);
        if !is_within_frame {
            let grain = noise(2, x as f32 / 4.0, y as f32 / 40.0);
            *pixel = Rgba([(120.0 + 135.0 * grain) as u8, 20, 20, 255]);
        }
    }
    let is_signature = |x: u32, y: u32| {
        let wavy_line = 392.0 + 8.0 * (x as f32 / 3.0).sin();
        (470..560).contains(&x) && (y as f32 - wavy_line).abs() < 3.0
    };
    let is_eye = |x: u32, y: u32| {
        let centres = [(200, 200), (400, 260)];
        centres.iter().any(|&(eye_x, eye_y)| x.abs_diff(eye_x).pow(2) + y.abs_diff(eye_y).pow(2) < 150)
    };
    let picture = drawn_on(&picture, [220, 20, 20], |x, y| is_signature(x, y) || is_eye(x, y));

    let pam = TestDir::new().learn("framed", &picture, "");
    let texels: Vec<[u8; 3]> = pam.tones.iter().flat_map(|tone| tone.texels.clone()).collect();
    let red_count = texels.iter().filter(|[red, green, _]| red.saturating_sub(*green) > 70).count();
    assert!(red_count < texels.len() / 10_000, "{red_count} of {}", texels.len());
}

#[test]
fn scribbles_choose_the_samples_however_they_were_drawn() {
    /// The painting's intensity under the two scribbles.
    const SCRIBBLED_TONES: [f32; 2] = [0.38, 0.63];
    let dir = TestDir::new();
    let painting = DUSK.picture();
    let is_scribble = |x: u32, y: u32| (150..330).contains(&y) && (x.abs_diff(200) < 4 || x.abs_diff(440) < 4);
    dir.save("layer.png", &drawn_on(&clear_layer(), BLACK, is_scribble));
    dir.save("white.png", &drawn_on(&flat_picture(Painting::SIZE, WHITE), BLACK, is_scribble));
    dir.save_jpeg("copy.jpg", resize(&drawn_on(&painting, [255, 0, 0], is_scribble), 512, 384, FilterType::Lanczos3));

    for scribbles in ["layer.png", "white.png", "copy.jpg"] {
        let pam = dir.learn("dusk", &painting, &format!("--scribbles {scribbles}"));
        let key_tones: Vec<f32> = pam.tones.iter().filter(|tone| tone.is_key).map(|key| key.mean[0]).collect();
        assert_eq!(key_tones.len(), 2, "{scribbles}");
        for (found, wanted) in key_tones.iter().zip(SCRIBBLED_TONES) {
            assert!((found - wanted).abs() < 0.04, "{scribbles}: {key_tones:?}");
        }
    }
}

#[test]
fn what_cannot_be_learned_from_gets_one_clear_message() {
    let dir = TestDir::with_pam();
    let painting = DUSK.picture();
    let other_painting = Painting {
        left_color: DUSK.right_color,
        right_color: DUSK.left_color,
        degrees: 80.0,
        stroke_width_px: 5.0,
        ..DUSK
    };
    dir.save("flat.png", &flat_picture([400, 400], [90, 120, 60]));
    dir.save("ramp.png", &RgbaImage::from_fn(400, 400, |x, y| Rgba([(x / 2) as u8, (y / 2) as u8, 90, 255])));
    dir.save("tiny.png", &resize(&painting, 64, 48, FilterType::Triangle));
    dir.save("clear.png", &clear_layer());
    dir.save("other.png", &other_painting.picture());
    // The scribble of `bare.png` lies on the half of `half.png` that has no brushwork.
    dir.save("half.png", &drawn_on(&painting, [200; 3], |x, _| x > 320));
    dir.save("bare.png", &drawn_on(&clear_layer(), BLACK, |x, y| x.abs_diff(540) < 4 && (101..300).contains(&y)));
    dir.write("words.jpg", "not a picture");
    dir.save_jpeg("dusk.jpg", painting);
    for (whole, truncated) in [("dusk.jpg", "cut.jpg"), ("dusk.pam", "cut.pam")] {
        let bytes = dir.read(whole);
        dir.write(truncated, &bytes[..bytes.len() / 2]);
    }
    dir.assert_refuses(&[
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
