//! Pictures as planes and reliefs, with their maps of regions and directions.

use image::{ImageEncoder, Rgba, RgbaImage};
use impasto_benches::brushwork::Intensity;

use crate::brushwork::{is_green, is_upright, patch};
use crate::studio::{MOSS, Studio, color_near, drawn_on, extent, painting};

fn flat([red, green, blue]: [u8; 3]) -> RgbaImage {
    RgbaImage::from_pixel(320, 240, Rgba([red, green, blue, 255]))
}

/// Holds `grey.png`, and `halves.png`: red on the left, and blue on the right.
fn with_maps() -> Studio {
    let studio = Studio::with_pam();
    studio.save("grey.png", &flat([140; 3]));
    studio.save("halves.png", &drawn_on(&flat([255, 0, 0]), [0, 0, 255], |x, _| x >= 160));
    studio
}

/// How far `after` has moved from `before`, to the nearest pixel.
fn motion(before: &Intensity, after: &Intensity) -> [i32; 2] {
    let error = |&[right, down]: &[i32; 2]| {
        let places = (10..50).flat_map(|x| (10..50).map(move |y| (x, y)));
        let errors = places
            .map(|(x, y)| (before[(x as u32, y as u32)][0] - after[((x + right) as u32, (y + down) as u32)][0]).abs());
        (errors.sum::<f32>() * 1e3) as u32
    };
    (-9..=9).flat_map(|right| (-9..=9).map(move |down| [right, down])).min_by_key(error).unwrap()
}

#[test]
fn a_photo_fills_a_frame_of_its_own_shape_and_is_turned_upright() {
    let (studio, photo) = (Studio::new(), drawn_on(&flat([200, 40, 30]), [30, 60, 200], |x, _| x >= 160));
    let (mut bytes, pixels) = (Vec::new(), image::DynamicImage::from(photo).into_rgb8());
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut bytes);
    // Orientation 6: the left of the stored pixels is the top of the photo.
    encoder.set_exif_metadata(b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0".to_vec()).unwrap();
    encoder.write_image(&pixels, 320, 240, image::ExtendedColorType::Rgb8).unwrap();
    studio.write("photo.jpg", bytes);
    studio.run("render photo.jpg -o out.png --points 30000 --background none");
    let picture = studio.picture("out.png");
    assert!(picture.dimensions() == (768, 1024) && picture.pixels().all(|pixel| pixel[3] == 255));
    let (top, bottom) = (color_near(&picture, 0.5, 0.2), color_near(&picture, 0.5, 0.8));
    assert!(top[0].abs_diff(200) < 30 && top[2] < 70 && bottom[2].abs_diff(200) < 30, "{top:?} and {bottom:?}");
}

#[test]
fn a_depth_map_makes_a_relief_that_is_the_same_picture_from_the_front() {
    let studio = with_maps();
    studio.save(
        "depth.png",
        &RgbaImage::from_fn(160, 120, |x, _| {
            Rgba([[(255 - x.abs_diff(80) * 3) as u8; 3], [255; 3]].concat()[..4].try_into().unwrap())
        }),
    );
    let render = |options: &str| studio.render(&format!("halves.png --points 30000 --background none {options}"));
    let width = |options: &str| Some(extent(&render(options), 0.01)).map(|[left, _, right, _]| right - left).unwrap();
    assert!(width("--yaw 90 --pitch 0 --depth depth.png --depth-scale 0.5") > 0.12 + width("--yaw 88 --pitch 0"));
    let front = render("--depth depth.png");
    let (left, right) = (color_near(&front, 0.45, 0.5), color_near(&front, 0.55, 0.5));
    assert!(left[0] > 2 * left[2] && right[2] > 2 * right[0] && front.pixels().all(|pixel| pixel[3] == 255));
}

#[test]
fn each_region_has_its_own_map_direction_and_motion() {
    let studio = with_maps();
    studio.learn("moss", &painting(MOSS, 70.0, 5.0), "");
    // Upwards on the left, and leftwards on the right.
    studio.save("ways.png", &drawn_on(&flat([128, 255, 0]), [0, 128, 0], |x, _| x >= 160));
    studio.run("bake grey.png -o card.impasto --points 30000 --regions halves.png --directions ways.png");
    // Long strokes would look much the same wherever they had flowed to.
    let look = "--pam dusk.pam --set pam.scale=0.4";
    let frames = |options: &str| {
        studio.run(&format!("render card.impasto -o %d.png --size 640x480 --frames 2 --fps 4 {look} {options}"));
        ["0.png", "1.png"].map(|name| studio.picture(name))
    };
    let motions =
        |[before, after]: &[RgbaImage; 2]| [0.25, 0.75].map(|x| motion(&patch(before, x, 0.5), &patch(after, x, 0.5)));

    let flowing = frames("--pam blue=moss.pam --set pam.palette=1 --set parts.red.flow=5");
    assert_eq!([0.25, 0.75].map(|x| is_green(color_near(&flowing[0], x, 0.5))), [false, true]);
    assert_eq!([0.25, 0.75].map(|x| is_upright(&patch(&flowing[0], x, 0.5))), [true, false]);
    // 5% of 480 pixels in a second is 6 in a frame. Swatches stay still, which holds the best match back a little.
    assert!(matches!(motions(&flowing), [[0, -6..=-4], [0, 0]]), "{:?}", motions(&flowing));
    assert!(matches!(motions(&frames("--set pam.flow=-5")), [[0, 4..=6], [4..=6, 0]]));

    let [before, after] = frames("--set parts.blue.twinkle=1");
    let pulse = |x: f32| {
        (1..10)
            .map(|y| color_near(&before, x, y as f32 / 10.0)[1].abs_diff(color_near(&after, x, y as f32 / 10.0)[1]))
            .sum::<u32>()
    };
    assert!(pulse(0.25) == 0 && pulse(0.75) > 60, "{} and {}", pulse(0.25), pulse(0.75));
}

#[test]
fn strokes_follow_guide_lines() {
    let studio = with_maps();
    let is_ring = |x: u32, y: u32| ((x as f32 - 160.0).hypot(y as f32 - 120.0) - 70.0).abs() < 2.0;
    studio.save("ring.png", &drawn_on(&flat([140; 3]), [255, 0, 0], is_ring));
    studio.run("render grey.png -o out.png --size 640x480 --points 30000 --guides ring.png --pam dusk.pam");
    let places = [(0.25, 0.5), (0.5, 0.2), (0.75, 0.5), (0.5, 0.8)];
    assert_eq!(places.map(|(x, y)| is_upright(&patch(&studio.picture("out.png"), x, y))), [true, false, true, false]);
}

#[test]
fn maps_that_do_not_fit_are_refused() {
    let studio = with_maps();
    studio.save("square.png", &RgbaImage::new(200, 200));
    studio.save("dot.png", &drawn_on(&flat([140; 3]), [255, 0, 0], |x, y| x.abs_diff(99) < 2 && y.abs_diff(99) < 2));
    studio.save("none.png", &flat([128; 3]));
    studio.assert_refuses(&[
        ("bake grey.png -o x.impasto --depth square.png", "square.png: it is 200 by 200 pixels"),
        ("bake grey.png -o x.impasto --regions dusk.png", "dusk.png: it has too many colours"),
        ("bake grey.png -o x.impasto --directions none.png", "none.png: it gives no direction"),
        ("bake grey.png -o x.impasto --guides dot.png", "dot.png: its marks are dots"),
        ("bake grey.png -o halves.png --regions halves.png", "this is an input too"),
        ("bake ball.obj -o x.impasto --regions halves.png", "ball.obj: "),
        ("bake grey.png ball.obj -o x.impasto", "picture"),
        (
            "render grey.png -o x.png --points 9000 --regions halves.png --pam dusk.pam --pam yellow=dusk.pam",
            "`#0000ff`",
        ),
    ]);
}
