//! What the pictures show, on a model that the tests make.

use image::imageops::{FilterType, resize};
use impasto_benches::motion;

use crate::studio::{Studio, assert_well_framed, color_near, difference, extent, shows_the_stripe};

#[test]
fn a_source_is_painted_upright_framed_and_in_its_colours() {
    let studio = Studio::new();
    for (up, red_at, blue_at) in [("y", 0.3, 0.7), ("-y", 0.7, 0.3)] {
        let picture = studio.render(&format!("ball.obj --points 40000 --up {up} --yaw 0 --background none"));
        assert_well_framed(&picture, "the ball");
        let (red, blue) = (color_near(&picture, 0.55, red_at), color_near(&picture, 0.55, blue_at));
        assert!(red[0] > 2 * red[2] && blue[2] > 2 * blue[0], "{red:?} and {blue:?}");
    }
}

#[test]
fn backgrounds_are_clear_flat_or_painted_with_a_shadow() {
    let studio = Studio::with_asset();
    let clear = studio.render("ball.impasto --background none");
    let is_inside = |x: u32, y: u32| (x as f32 - 160.0).hypot(y as f32 - 120.0) < 90.0;
    assert!(clear[(4, 4)][3] == 0 && clear.enumerate_pixels().all(|(x, y, pixel)| pixel[3] == 255 || !is_inside(x, y)));
    assert_eq!(studio.render("ball.impasto --background #204060")[(4, 4)].0, [0x20, 0x40, 0x60, 255]);

    let (painted, unshadowed) = (studio.render("ball.impasto"), studio.render("ball.impasto --set light.shadows=0"));
    assert!(painted.pixels().all(|pixel| pixel[3] == 255));
    let shade = |x| color_near(&unshadowed, x, 0.85)[0] as i32 - color_near(&painted, x, 0.85)[0] as i32;
    assert!(
        shade(0.8) > 30 && shade(0.1).abs() < 8,
        "the shadow falls to the right: {} and {}",
        shade(0.8),
        shade(0.1)
    );
}

#[test]
fn a_still_camera_gives_identical_frames_in_any_run() {
    let studio = Studio::with_asset();
    studio.run("render ball.impasto -o still/%04d.png --size 320x240 --frames 3 --zoom 1.7 --stats stats.json");
    let again = studio.render("ball.impasto --zoom 1.7");
    assert!((0..3).all(|frame| studio.picture(&format!("still/{frame:04}.png")) == again));
    let frames = &studio.json("stats.json")["frames"];
    assert!(frames[2]["strokes"].as_u64() > Some(3000) && frames[2]["ms"].as_f64() > Some(0.0));
}

#[test]
fn sequences_orbit_and_zoom() {
    let studio = Studio::with_asset();
    studio.run("render ball.impasto -o orbit/%d.png --size 320x240 --yaw 0 --orbit 360 --frames 4");
    let is_yellow = |frame| shows_the_stripe(&studio.picture(&format!("orbit/{frame}.png")));
    assert_eq!([0, 1, 2, 3].map(is_yellow), [false, true, false, false]);

    studio
        .run("render ball.impasto -o zoom/%d.png --size 320x240 --zoom 0.25 --zoom-to 1 --frames 3 --background none");
    let heights =
        [0, 1, 2].map(|frame| extent(&studio.picture(&format!("zoom/{frame}.png")), 0.01)).map(|e| e[3] - e[1]);
    assert!(heights.windows(2).all(|pair| (pair[1] / pair[0] - 2.0).abs() < 0.12), "{heights:?}");
}

#[test]
fn a_larger_picture_is_the_same_painting() {
    let studio = Studio::with_asset();
    studio.run("render ball.impasto -o large.png --size 1280x960");
    let reduced = resize(&studio.picture("large.png"), 320, 240, FilterType::Triangle);
    let other_strokes = studio.render("ball.impasto --set transition=off");
    assert!(difference(&reduced, &studio.render("ball.impasto")) < 0.6 * difference(&reduced, &other_strokes));
}

#[test]
fn relief_canvas_and_each_layer_leave_their_mark() {
    let studio = Studio::with_asset();
    let render = |options: &str| {
        studio.run(&format!("render ball.impasto -o out.png --size 800x800 {options}"));
        studio.picture("out.png")
    };
    let full = render("");
    for setting in [
        "relief.depth",
        "canvas.weave",
        "layers.backdrop.opacity",
        "layers.shadow.opacity",
        "layers.base.opacity",
        "layers.form.opacity",
        "layers.accents.opacity",
    ] {
        assert!(difference(&full, &render(&format!("--set {setting}=0"))) > 0.03, "{setting}");
    }
}

#[test]
fn views_show_what_they_name() {
    let studio = Studio::with_asset();
    let view = |name: &str| studio.render(&format!("ball.impasto --yaw 0 --pitch 0 --view {name}"));
    let normals = view("normals");
    assert!(
        color_near(&normals, 0.5, 0.5)[2] > 240
            && color_near(&normals, 0.5, 0.15)[1] > 210
            && color_near(&normals, 0.78, 0.5)[0] > 200
    );

    let (j, regions) = (view("j"), view("regions"));
    let greenest = |rows: std::ops::Range<u32>| rows.map(|y| j[(160, y)][1]).max().unwrap();
    assert!(greenest(110..130) > 150 && greenest(60..100) < 30, "J is high on the equator alone");
    assert_eq!(color_near(&regions, 0.5, 0.25), color_near(&regions, 0.4, 0.4));
    assert_ne!(color_near(&regions, 0.5, 0.25), color_near(&regions, 0.5, 0.75));

    // The ribs run from pole to pole, so the combed noise changes less downwards than across.
    let direction = view("direction");
    let change = |(dx, dy)| {
        (0..1600)
            .map(|i| (140 + i % 40, 55 + i / 40))
            .map(|(x, y)| u32::from(direction[(x, y)][0].abs_diff(direction[(x + dx, y + dy)][0])))
            .sum::<u32>()
    };
    assert!(change((0, 1)) * 3 < change((1, 0)) * 2);

    let curvature = view("curvature");
    let greens = || (100..220).map(|x| curvature[(x, 100)][1]);
    assert!(greens().max().unwrap() - greens().min().unwrap() > 80, "ribs curve more than the flanks between them");
    assert_ne!(
        color_near(&view("levels"), 0.5, 0.5).map(|v| v / 40),
        color_near(&view("levels --zoom 0.25"), 0.5, 0.5).map(|v| v / 40)
    );
}

#[test]
fn the_back_of_a_thin_wall_does_not_tint_its_front() {
    let studio = Studio::new();
    let face =
        |z, color| [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(|[x, y]| format!("v {x} {y} {z} {color}\n")).concat();
    studio.write("wall.obj", face(0.001, "0.9 0.1 0.1") + &face(0.0, "0.1 0.1 0.9") + "f 1 2 3 4\nf 8 7 6 5\n");
    let [front, back] = [0, 180].map(|yaw| color_near(&studio.render(&format!("wall.obj --yaw {yaw}")), 0.5, 0.5));
    assert!(front[0] > 3 * front[2] && back[2] > 3 * back[0], "{front:?} and {back:?}");
}

#[test]
fn a_near_surface_leaves_no_holes_where_it_passes_over_a_far_one() {
    let studio = Studio::new();
    let wall = (0..40_000).map(|i| [(i % 200) as f32 / 100.0 - 1.0, (i / 200) as f32 / 100.0 - 1.0, 0.0]);
    let ball = (0..5000).map(|i| {
        let (y, turn) = (i as f32 / 2500.0 - 1.0, i as f32 * 2.399_963);
        [turn.cos() * (1.0 - y * y).sqrt(), y, turn.sin() * (1.0 - y * y).sqrt() + 3.0].map(|v| 0.2 * v)
    });
    studio.write("scan.obj", wall.chain(ball).map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect::<String>());
    let underpainting = ["base", "form", "accents"].map(|layer| format!("--set layers.{layer}.opacity=0")).join(" ");
    let picture = studio.render(&format!("scan.obj --yaw 0 --pitch 0 --zoom 2 --background none {underpainting}"));
    assert!(picture.pixels().all(|pixel| pixel[3] == 255));
}

#[test]
fn pages_load_on_demand() {
    let studio = Studio::new();
    studio.run("bake ball.obj -o dense.impasto --points 500000");
    let share_read = |options: &str| {
        studio.render(&format!("dense.impasto --stats stats.json {options}"));
        studio.json("stats.json")["bytes_read"].as_f64().unwrap()
            / studio.path("dense.impasto").metadata().unwrap().len() as f64
    };
    let [far, near] = ["--zoom 0.2", "--zoom 30"].map(share_read);
    assert!(far < 0.2 && near < 0.5, "{far} and {near}");
}

#[test]
fn strokes_keep_their_density_far_past_the_leaves() {
    let densities = motion::density(&Studio::with_asset().path("ball.impasto")).unwrap();
    assert!(motion::spread(&densities) < 1.5, "{densities:?}");
}
