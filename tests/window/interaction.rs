//! One run of `impasto play`, with each kind of event that reaches the player through its window.

use image::RgbaImage;
use impasto_formats::scene::Scene;

use super::desktop::{Desktop, Window};
use super::drag_and_drop::drop_file;
use crate::support::{TestDir, color_near, eventually, hills, is_red, mean_difference};

/// The picture starts at this column while the panel is shown.
const PANEL_WIDTH: u32 = 320;
/// The fewest rows that open with the panel, and narrow, which makes frames cheap.
const PICTURE_SIZE: [u32; 2] = [160, 400];
/// The size that the window is given once the panel is hidden.
const SMALL_SIZE: [u32; 2] = [96, 240];
const INPUT: &str = "ball.impasto --yaw 0 --style mine.toml";

#[test]
fn the_window_answers_the_mouse_the_keys_its_files_and_the_desktop() {
    let dir = TestDir::with_pam();
    dir.write("mine.toml", "light.azimuth = 60");
    let first_view = dir.render_at(INPUT, PICTURE_SIZE);
    let desktop = Desktop::start();
    let [width, height] = PICTURE_SIZE;
    let mut play = dir.command(&format!("play {INPUT} --size {width}x{height}"));
    let window = desktop.open(&mut play, PANEL_WIDTH, &first_view);

    zoom_and_fly(&desktop, &dir, &first_view);
    drag_and_save(&desktop, &dir, &first_view);
    hide_the_panel_and_resize(&desktop, &dir, &window);
    drop_and_change_files(&desktop, &dir, &window);
    assert!(eventually(|| window.process.is_idle()), "the player goes on working while nothing moves");
    desktop.close(window);
}

fn zoom_and_fly(desktop: &Desktop, dir: &TestDir, first_view: &RgbaImage) {
    let two_steps_in = dir.render_at(&format!("{INPUT} --zoom 1.3225"), PICTURE_SIZE);
    desktop.xdotool("mousemove 400 200 key plus key plus");
    desktop.wait_to_show(PANEL_WIDTH, &two_steps_in);
    // Button 5 is the wheel, turned back. To winit, its press and its release are a notch each.
    desktop.xdotool("click 5");
    desktop.wait_to_show(PANEL_WIDTH, first_view);

    let [width, height] = PICTURE_SIZE;
    let ball_is_high = |picture: &RgbaImage| is_red(color_near(picture, 0.5, 0.25));
    assert!(!ball_is_high(first_view));
    desktop.xdotool("keydown w");
    let has_come_near = eventually(|| ball_is_high(&desktop.screenshot(PANEL_WIDTH, width, height)));
    assert!(has_come_near, "flying ahead makes the ball larger");
    desktop.xdotool("keyup w key r");
    desktop.wait_to_show(PANEL_WIDTH, first_view);
}

fn drag_and_save(desktop: &Desktop, dir: &TestDir, first_view: &RgbaImage) {
    // The events come faster than frames are painted, so this also checks that none is lost or misplaced.
    desktop.xdotool("mousemove 450 200 mousedown 1 mousemove 400 200 mousemove 350 200 mouseup 1");
    desktop.xdotool("mousemove 400 200 mousedown 3 mousemove 400 120 mouseup 3");
    let [width, height] = PICTURE_SIZE;
    let has_panned = eventually(|| is_red(color_near(&desktop.screenshot(PANEL_WIDTH, width, height), 0.5, 0.25)));
    assert!(has_panned, "a right drag carries the ball up");

    desktop.xdotool("key ctrl+s");
    assert!(eventually(|| dir.path("ball-painted.toml").exists()));
    let scene_text = String::from_utf8(dir.read("ball-painted.toml")).unwrap();
    let scene = Scene::from_toml(&scene_text).unwrap();
    assert_eq!(scene.camera.yaw, Some(55.0), "a drag of a quarter of the height is a quarter of 220°");
    dir.run("render ball-painted.toml -o saved.png");
    assert!(mean_difference(&dir.picture("saved.png"), first_view) > 5.0);
    desktop.wait_to_show(PANEL_WIDTH, &dir.picture("saved.png"));
}

fn hide_the_panel_and_resize(desktop: &Desktop, dir: &TestDir, window: &Window) {
    let id = window.id;
    let [width, height] = SMALL_SIZE;
    let small_view = dir.render_at("ball-painted.toml", SMALL_SIZE);
    // "Hide panel" is in the panel's top right corner. The click must count though the pointer leaves at once.
    desktop.xdotool(&format!("mousemove {} 14 click 1 mousemove 40 200", PANEL_WIDTH - 40));
    desktop.xdotool(&format!("windowsize {id} {width} {height}"));
    desktop.wait_to_show(0, &small_view);

    // The player must outlast being put away, and coming back with no room at all.
    desktop.xdotool(&format!("windowunmap --sync {id} windowsize {id} 1 1 windowmap --sync {id}"));
    assert!(eventually(|| window.process.is_idle()));
    desktop.xdotool(&format!("windowsize {id} {width} {height} windowfocus {id}"));
    desktop.wait_to_show(0, &small_view);
}

fn drop_and_change_files(desktop: &Desktop, dir: &TestDir, window: &Window) {
    // A file that cannot be baked does not stop the next one.
    dir.write("junk.obj", "\0");
    dir.write("hills.ply", hills(20_000, [0.0; 3]));
    drop_file(desktop, window, &dir.path("junk.obj"));
    drop_file(desktop, window, &dir.path("hills.ply"));
    desktop.wait_to_show(0, &dir.render_at("hills.ply --style mine.toml", SMALL_SIZE));

    // No event wakes the window for this.
    dir.write("mine.toml", "light.azimuth = -90\nsubject.chroma = 0.2");
    desktop.wait_to_show(0, &dir.render_at("hills.ply --style mine.toml", SMALL_SIZE));

    drop_file(desktop, window, &dir.path("dusk.png"));
    desktop.wait_to_show(0, &dir.render_at("hills.ply --pam dusk.pam", SMALL_SIZE));
}
