//! The window's camera, its sizes and its sources, with no panel.

use std::io::Write;
use std::process::{Command, Stdio};

use impasto_benches::command::program;

use crate::desktop::Desktop;
use crate::host::{Host, Manner};
use crate::studio::{Running, Studio, color_near, difference, eventually, shows_the_stripe, view_of_land};

#[test]
fn the_window_orbits_zooms_pans_flies_and_resizes() {
    let (studio, desktop) = (Studio::with_asset(), Desktop::start());
    let home = studio.render("ball.impasto --yaw 0");
    let (player, window) = desktop.open(&mut studio.command("play ball.impasto --yaw 0 --size 320x240"), 0, &home);

    // A quarter turn brings the stripe to the front.
    desktop.xdotool("mousemove 210 120 mousedown 1 mousemove 160 120 mousemove 112 120 mouseup 1");
    assert!(!shows_the_stripe(&home) && eventually(|| shows_the_stripe(&desktop.screenshot(320, 240))));
    desktop.xdotool("key r");
    desktop.wait_to_show(&home, "after going back");

    desktop.xdotool("key plus key plus");
    let two_steps_in = studio.render("ball.impasto --yaw 0 --zoom 1.3225");
    desktop.wait_to_show(&two_steps_in, "after zooming in");
    // To winit, the press and the release of a wheel's button are a notch each.
    desktop.xdotool("click 5");
    desktop.wait_to_show(&home, "after the wheel has zoomed out");
    desktop.xdotool("click 4");
    desktop.wait_to_show(&two_steps_in, "after the wheel has zoomed in");
    desktop.xdotool("key r");
    desktop.wait_to_show(&home, "after going back again");

    desktop.xdotool("mousemove 100 120 mousedown 3 mousemove 220 120 mouseup 3");
    let is_red = |x| matches!(color_near(&desktop.screenshot(320, 240), x, 0.35), [red, _, blue] if red > 2 * blue);
    assert!(eventually(|| is_red(0.85) && !is_red(0.4)), "a right drag carries the ball along");

    desktop.xdotool("key r");
    desktop.wait_to_show(&home, "after panning");
    desktop.xdotool("keydown w");
    let fills_the_corner = || {
        let color = color_near(&desktop.screenshot(320, 240), 0.1, 0.1);
        color[0] > 2 * color[2]
    };
    assert!(eventually(fills_the_corner), "flying ahead makes the ball reach the corner");
    desktop.xdotool("keyup w key r keydown a");
    assert!(eventually(|| is_red(0.85) && !is_red(0.3)), "flying left leaves the ball on the right");
    desktop.xdotool("keyup a key r");
    desktop.wait_to_show(&home, "after flying");
    desktop.xdotool("key f mousemove 100 120 mousedown 1 mousemove 220 120 mouseup 1");
    let is_turned = || is_red(0.85) && !is_red(0.4);
    assert!(eventually(is_turned), "in flight, a left drag turns the head, and the ball goes with the hand");

    desktop.xdotool(&format!("key r windowsize {window} 480 360"));
    studio.run("render ball.impasto -o larger.png --yaw 0 --size 480x360");
    desktop.wait_to_show(&studio.picture("larger.png"), "after resizing");

    desktop.xdotool(&format!("windowunmap {window} sleep 0.5 windowsize {window} 1 1 windowmap {window} sleep 1"));
    desktop.xdotool(&format!("windowsize {window} 320 240 windowfocus {window}"));
    desktop.wait_to_show(&home, "after being put away");
    assert!(eventually(|| player.is_idle()), "it goes on working while nothing moves");
    desktop.close(player);
}

#[test]
fn the_light_player_shows_what_render_writes() {
    let (studio, desktop) = (Studio::with_asset(), Desktop::start());
    let mut command = Command::new(program("impasto-player"));
    command.arg(studio.path("ball.impasto")).args("--size 320x240 --set light.azimuth=40".split(' '));
    let (player, _) = desktop.open(&mut command, 0, &studio.render("ball.impasto --set light.azimuth=40"));
    desktop.close(player);
}

#[test]
fn the_window_paints_a_pipe_as_its_frames_come() {
    let (studio, desktop) = (Studio::new(), Desktop::start());
    let shots = [1, 2].map(|seed| view_of_land(seed, 0.0));
    let painted = shots.each_ref().map(|shot| studio.paint_frames(std::slice::from_ref(shot), "").remove(0));
    let mut command = studio.command("play - --input-format ppm_pipe --size 240x180");
    command.env("DISPLAY", &desktop.display).env("WINIT_X11_SCALE_FACTOR", "1").stdin(Stdio::piped());
    let mut player = Running(command.spawn().unwrap());
    let mut pipe = player.0.stdin.take().unwrap();
    for (shot, painted) in shots.iter().zip(&painted) {
        let frame =
            [b"P6 240 180 255\n".to_vec(), shot.pixels().flat_map(|pixel| &pixel.0[..3]).copied().collect()].concat();
        let is_shown = || {
            (0..4).for_each(|_| pipe.write_all(&frame).unwrap());
            difference(&desktop.screenshot(240, 180), painted) < 0.5
        };
        assert!(eventually(is_shown));
    }
    desktop.xdotool(&format!("windowfocus {}", desktop.xdotool("search --name Impasto").trim()));
    desktop.close(player);
}

#[test]
fn the_light_player_opens_a_site_on_any_host() {
    let (studio, desktop) = (Studio::with_asset(), Desktop::start());
    studio.run("publish ball.impasto -o site --set light.azimuth=40 --size 320x240");
    let expected = studio.render("ball.impasto --set light.azimuth=40");
    for manner in [Manner::Ranges, Manner::Whole] {
        let host = Host::start(&studio.path("site"), manner);
        let (player, _) = desktop.open(Command::new(program("impasto-player")).arg(&host.url), 0, &expected);
        desktop.close(player);
    }
}

#[test]
fn with_no_gpu_the_model_is_not_baked_first() {
    let (studio, desktop) = (Studio::new(), Desktop::start());
    studio.write("bad.ply", "ply\n");
    let output =
        studio.command("play bad.ply").env("DISPLAY", &desktop.display).env("WGPU_BACKEND", "metal").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("no GPU was found"));
}
