//! What the pictures of a generated model show.

use image::RgbaImage;
use image::imageops::{FilterType, blur, crop_imm, resize};
use impasto_benches::brushwork::{change, fine_contrast, of_picture};

use crate::support::*;

#[test]
fn a_source_is_painted_upright_framed_and_in_its_colours() {
    let dir = TestDir::new();
    for (up, red_y, blue_y) in [("y", 0.3, 0.7), ("-y", 0.7, 0.3)] {
        let picture = dir.render(&format!("ball.obj --points 40000 --up {up} --yaw 0 --background none"));
        assert_well_framed(&picture, "the ball");
        assert!(is_red(color_near(&picture, 0.55, red_y)), "with --up {up}");
        assert!(is_blue(color_near(&picture, 0.55, blue_y)), "with --up {up}");
    }
}

#[test]
fn backgrounds_are_clear_flat_or_painted_with_a_shadow() {
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    let mut paint = |options: &str| painter.paint(model_scene(&format!("ball.impasto {options}"))).picture;

    let clear = paint("--background=none");
    assert_eq!(clear[(4, 4)][3], 0);
    let is_on_ball = |x: u32, y: u32| (x as f32 - 160.0).hypot(y as f32 - 120.0) < 90.0;
    assert!(clear.enumerate_pixels().all(|(x, y, pixel)| pixel[3] == 255 || !is_on_ball(x, y)));
    assert_eq!(dir.thumbnail("ball.impasto --background #204060")[(4, 4)], opaque([0x20, 0x40, 0x60]));

    let painted = paint("");
    let unshadowed = paint("light.shadows=0");
    assert!(is_opaque(&painted));
    let [left_shade, right_shade] =
        [0.1, 0.8].map(|x| color_near(&unshadowed, x, 0.85)[0] as i32 - color_near(&painted, x, 0.85)[0] as i32);
    assert!(right_shade > 30 && left_shade.abs() < 8, "the ground darkens by {left_shade} and {right_shade}");
}

#[test]
fn a_still_camera_gives_identical_frames_in_any_run() {
    let dir = TestDir::with_asset();
    let frames = dir.frames("ball.impasto --size 48x96 --frames 3 --zoom 3");
    let again = dir.thumbnail("ball.impasto --zoom 3");
    assert!(frames.iter().all(|frame| *frame == again));
    assert!(dir.stroke_counts()[2] > 1500, "{:?}", dir.stroke_counts());
    assert!(dir.frame_stats()[2]["ms"].as_f64() > Some(0.0));
}

/// Many tests use a [`ScenePainter`] in place of the command, and rely on this.
#[test]
fn a_painter_that_has_painted_other_looks_gives_the_picture_of_the_command() {
    let dir = TestDir::with_pam();
    let mut painter = ScenePainter::new(&dir);
    let mut paint = |options: &str| painter.paint(model_scene(&format!("ball.impasto --size=48x96 {options}"))).picture;
    paint("--style=hatching --zoom=6");
    paint("--pam=dusk.pam --background=none");
    assert!(paint("light.azimuth=20") == dir.thumbnail("ball.impasto --set light.azimuth=20"));
}

#[test]
fn sequences_orbit_and_zoom() {
    let dir = TestDir::with_asset();
    let orbit = dir.frames("ball.impasto --style wash.toml --size 160x160 --yaw 0 --orbit 360 --frames 4");
    assert_eq!(orbit.iter().map(shows_the_stripe).collect::<Vec<_>>(), [false, true, false, false]);

    let zoom = dir.frames("ball.impasto --size 240x240 --zoom 0.25 --zoom-to 1 --frames 3 --background none");
    let heights: Vec<f32> = zoom.iter().map(|frame| Extent::of_paint(frame, 0.01).height()).collect();
    assert!(heights.windows(2).all(|pair| (pair[1] / pair[0] - 2.0).abs() < 0.12), "{heights:?}");
}

#[test]
fn a_larger_picture_is_the_same_painting() {
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    let large = painter.paint_middle(model_scene("ball.impasto --size=1280x960"), 400).picture;
    let reduced = resize(&large, 100, 240, FilterType::Triangle);
    let small = painter.paint_middle(model_scene("ball.impasto"), 100).picture;
    let other_strokes = painter.paint_middle(model_scene("ball.impasto transition=off"), 100).picture;
    assert!(mean_difference(&reduced, &small) < 0.6 * mean_difference(&reduced, &other_strokes));
}

#[test]
fn relief_and_canvas_add_fine_contrast_and_each_layer_paints_its_own_place() {
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    // The canvas's threads are drawn only in a picture this tall. This strip has sky, ball and shadow.
    let mut paint = |options: &str| {
        painter.paint_middle(model_scene(&format!("ball.impasto --size=800x800 --zoom=0.7 {options}")), 200)
    };
    let sky = |painted: &Painted| crop_imm(&painted.picture, 0, 0, 200, 100).to_image();
    let ball = |painted: &Painted| crop_imm(&painted.picture, 0, 250, 200, 300).to_image();
    let ground = |painted: &Painted| crop_imm(&painted.picture, 0, 680, 200, 120).to_image();
    let full = paint("");

    let [raised, flat] = [&full, &paint("relief.depth=0")].map(|painted| fine_contrast(&of_picture(&sky(painted))));
    assert!(flat < 0.97 * raised, "{flat} against {raised}");

    // The weave is a fine pattern, which a slight blur removes.
    let [woven, smooth] = [&full, &paint("canvas.weave=0")].map(|painted| painted.picture.clone());
    let weave = mean_difference(&woven, &smooth);
    let blurred_weave = mean_difference(&blur(&woven, 2.0), &blur(&smooth, 2.0));
    assert!(weave > 0.03 && blurred_weave < 0.5 * weave, "{weave}, and {blurred_weave} when blurred");

    for (index, layer) in ["backdrop", "shadow", "base", "form", "accents"].into_iter().enumerate() {
        let without = paint(&format!("layers.{layer}.opacity=0"));
        let mut expected_strokes = full.strokes_by_layer.clone();
        assert!(std::mem::take(&mut expected_strokes[index]) > 0, "{layer} has no strokes");
        assert_eq!(without.strokes_by_layer, expected_strokes, "without {layer}");

        let on_ball = mean_difference(&ball(&full), &ball(&without));
        let on_ground = mean_difference(&ground(&full), &ground(&without));
        let is_of_backdrop = index < 2;
        let [own_place, other_place] = if is_of_backdrop { [on_ground, on_ball] } else { [on_ball, on_ground] };
        assert!(own_place > 0.02 && other_place < 0.001, "{layer}: {own_place} and {other_place}");
    }
}

#[test]
fn views_show_what_they_name() {
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    let mut view =
        |name: &str| painter.paint(model_scene(&format!("ball.impasto --yaw=0 --pitch=0 --view={name}"))).picture;

    let normals = view("normals");
    assert!(color_near(&normals, 0.78, 0.5)[0] > 200, "red is towards the right");
    assert!(color_near(&normals, 0.5, 0.15)[1] > 210, "green is upwards");
    assert!(color_near(&normals, 0.5, 0.5)[2] > 240, "blue is towards the camera");

    // Deng and Manjunath's J is high where colours meet, which here is the equator.
    let j = view("j");
    let greenest = |rows: std::ops::Range<u32>| rows.map(|y| j[(160, y)][1]).max().unwrap();
    assert!(greenest(110..130) > 150 && greenest(60..100) < 30);

    let regions = view("regions");
    assert_eq!(color_near(&regions, 0.5, 0.25), color_near(&regions, 0.4, 0.4));
    assert_ne!(color_near(&regions, 0.5, 0.25), color_near(&regions, 0.5, 0.75));

    // The ribs run from pole to pole, so the combed noise changes less downwards than across.
    let combed = of_picture(&crop_imm(&view("direction"), 140, 55, 40, 40).to_image());
    assert!(change(&combed, [1, 0]) > 1.5 * change(&combed, [0, 1]));

    let curvature = view("curvature");
    let greens: Vec<u8> = (100..220).map(|x| curvature[(x, 100)][1]).collect();
    let green_range = greens.iter().max().unwrap() - greens.iter().min().unwrap();
    assert!(green_range > 80, "ribs curve more than the flanks between them");

    let level_color = |picture: RgbaImage| color_near(&picture, 0.5, 0.5);
    assert!(!is_near(level_color(view("levels")), level_color(view("levels --zoom=0.25")), 40));
}

#[test]
fn the_back_of_a_thin_wall_does_not_tint_its_front() {
    let dir = TestDir::new();
    let red_front = square_vertices(1.0, 0.001, "0.9 0.1 0.1");
    let blue_back = square_vertices(1.0, 0.0, "0.1 0.1 0.9");
    dir.write("wall.obj", red_front + &blue_back + "f 1 2 3 4\nf 8 7 6 5\n");
    let frames = dir.frames("wall.obj --size 96x96 --yaw 0 --orbit 360 --frames 2");
    let front = color_near(&frames[0], 0.5, 0.5);
    let back = color_near(&frames[1], 0.5, 0.5);
    assert!(front[0] > 3 * front[2], "{front:?}");
    assert!(back[2] > 3 * back[0], "{back:?}");
}

#[test]
fn a_near_surface_leaves_no_holes_where_it_passes_over_a_far_one() {
    let dir = TestDir::new();
    let wall = (0..40_000).map(|index| [(index % 200) as f32 / 100.0 - 1.0, (index / 200) as f32 / 100.0 - 1.0, 0.0]);
    let ball = sphere_points(5000).map(|[x, y, z]| [0.2 * x, 0.2 * y, 0.2 * z + 0.6]);
    dir.write("scan.obj", obj_cloud(wall.chain(ball)));
    // Strokes would hide a hole in the wash.
    let picture = dir.render("scan.obj --yaw 0 --pitch 0 --zoom 2 --background none --style wash.toml");
    assert!(is_opaque(&picture));
}

#[test]
fn pages_load_on_demand() {
    let dir = TestDir::new();
    dir.run("bake ball.obj -o dense.impasto --points 500000");
    let asset_bytes = dir.read("dense.impasto").len() as f64;
    for (zoom, share_max) in [(0.2, 0.2), (30.0, 0.5)] {
        dir.render(&format!("dense.impasto --stats stats.json --zoom {zoom}"));
        let share_read = dir.json("stats.json")["bytes_read"].as_f64().unwrap() / asset_bytes;
        assert!(share_read < share_max, "at a zoom of {zoom}, {share_read} of the asset is read");
    }
}

#[test]
fn strokes_keep_their_density_far_past_the_leaves() {
    let dir = TestDir::with_asset();
    assert_density_is_steady(&mut ScenePainter::new(&dir), "ball.impasto");
}

#[test]
fn a_frame_keeps_to_its_budget_with_broader_strokes() {
    let dir = TestDir::with_asset();
    let mut painter = ScenePainter::new(&dir);
    let mut paint = |budget: u32| painter.paint(model_scene(&format!("ball.impasto budget={budget}")));
    let limited = paint(2000);
    let free = paint(120_000);
    assert!(free.stroke_count() > 4000, "{}", free.stroke_count());
    assert!((1500..=2000).contains(&limited.stroke_count()), "{}", limited.stroke_count());
    let difference = mean_difference(&free.picture, &limited.picture);
    assert!(difference < 12.0, "{difference}");
    assert!(limited.picture == paint(2000).picture);
}
