//! What the two programs open a window on.

use std::io::Write;
use std::process::{Command, Stdio};

use image::RgbaImage;
use image::imageops::crop_imm;
use impasto_benches::command::program;

use super::desktop::Desktop;
use crate::support::{Host, HostBehavior, TestDir, eventually, view_of_land};

/// Too few rows for the panel, and narrow, which makes frames cheap.
const SIZE: [u32; 2] = [72, 180];
const SIZE_OPTION: &str = "--size 72x180";
/// ffmpeg holds some frames back, so each picture is sent this many times before the window is looked at.
const REPEATS: usize = 4;

#[test]
fn the_light_player_shows_an_asset_or_a_site_on_any_host_as_render_paints_it() {
    let dir = TestDir::with_asset();
    let desktop = Desktop::start();
    let options = format!("--set light.azimuth=40 {SIZE_OPTION}");
    let expected = dir.render_at("ball.impasto --set light.azimuth=40", SIZE);
    let light_player = || Command::new(program("impasto-player"));

    let window = desktop.open(light_player().arg(dir.path("ball.impasto")).args(options.split(' ')), 0, &expected);
    desktop.close(window);

    dir.run(&format!("publish ball.impasto -o site {options}"));
    for behavior in [HostBehavior::Ranges, HostBehavior::Whole] {
        let host = Host::start(&dir.path("site"), behavior);
        let window = desktop.open(light_player().arg(&host.url), 0, &expected);
        desktop.close(window);
    }
}

#[test]
fn the_window_paints_a_pipe_as_its_frames_come() {
    let dir = TestDir::new();
    let desktop = Desktop::start();
    let mut play = dir.command(&format!("play - --input-format ppm_pipe {SIZE_OPTION}"));
    let mut process = desktop.spawn(play.stdin(Stdio::piped()));
    let mut pipe = process.0.stdin.take().unwrap();
    for seed in [1, 2] {
        let frame = crop_imm(&view_of_land(seed, 0.0), 0, 0, SIZE[0], SIZE[1]).to_image();
        let expected = dir.paint_frames(std::slice::from_ref(&frame), "").remove(0);
        let frames = to_ppm(&frame).repeat(REPEATS);
        let is_shown = eventually(|| {
            pipe.write_all(&frames).unwrap();
            desktop.shows(0, &expected)
        });
        assert!(is_shown, "picture {seed} is not shown");
    }
    desktop.close(desktop.focus(process));
}

fn to_ppm(picture: &RgbaImage) -> Vec<u8> {
    let mut bytes = format!("P6 {} {} 255\n", picture.width(), picture.height()).into_bytes();
    for pixel in picture.pixels() {
        bytes.extend_from_slice(&pixel.0[..3]);
    }
    bytes
}

#[test]
fn with_no_gpu_the_model_is_not_baked_first() {
    let dir = TestDir::new();
    let desktop = Desktop::start();
    dir.write("bad.ply", "ply\n");
    // Linux has no Metal. A bake would fail on the file before any GPU was missed.
    let mut play = dir.command("play bad.ply");
    let output = play.env("DISPLAY", &desktop.display).env("WGPU_BACKEND", "metal").output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(message.contains("error: no GPU was found"), "{message}");
}
