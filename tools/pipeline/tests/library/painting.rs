//! Painting to memory and to files. These tests need a GPU or a software driver, and one needs ffmpeg.

use std::time::Duration;

use impasto_pipeline::formats::scene::Scene;
use impasto_pipeline::image::{self, RgbaImage};
use impasto_pipeline::{Frame, Input, PaintOptions, Warning};

use crate::fixture::{Event, Fixture, PICTURE_SIZE, POINTS};

const RED: [u8; 3] = [200, 30, 30];
const BLUE: [u8; 3] = [30, 30, 200];

/// The index of the strongest of red, green and blue in the middle of a picture.
fn strongest_channel_at_centre(picture: &RgbaImage) -> usize {
    let pixel = picture.get_pixel(picture.width() / 2, picture.height() / 2);
    (0..3).max_by_key(|&channel| pixel[channel]).unwrap()
}

/// How many columns have a pixel that is more opaque than not.
fn painted_width(picture: &RgbaImage) -> usize {
    let is_painted = |x: &u32| (0..picture.height()).any(|y| picture.get_pixel(*x, y)[3] > 127);
    (0..picture.width()).filter(is_painted).count()
}

#[test]
fn a_scene_file_to_a_png_and_a_model_to_memory_give_the_same_pixels() {
    let fixture = Fixture::new();
    let mut input = fixture.model_input();
    input.scene.background = "none".into();
    let still = fixture.pipeline.paint_still(&input, &PaintOptions::default()).unwrap();
    assert_eq!(strongest_channel_at_centre(&still.picture), 0);
    assert_eq!(still.picture.get_pixel(0, 0)[3], 0);
    assert!(still.stats.strokes_by_layer.iter().sum::<u32>() > 100);

    let [width, height] = PICTURE_SIZE;
    let text = format!(
        "size = [{width}, {height}]\nbackground = 'none'\n[[objects]]\nfile = 'model.obj'\nbake.points = {POINTS}"
    );
    let scene = Input::open(fixture.write("scene.toml", text)).unwrap();
    let output = fixture.path("still.png");
    let report = fixture.pipeline.paint_to_file(&scene, &output, &PaintOptions::default()).unwrap();
    assert_eq!(report.frames, 1);
    assert_eq!(report.size, PICTURE_SIZE);
    assert!(image::open(output).unwrap().into_rgba8() == still.picture);
}

#[test]
fn an_orbit_gives_its_frames_one_by_one_and_counts_them() {
    let fixture = Fixture::new();
    let mut input = fixture.model_input();
    input.scene.background = "none".into();
    input.scene.camera.yaw = Some(0.0);
    let mut options = PaintOptions::default();
    options.frames = Some(2);
    options.fps = Some(4.0);
    options.orbit_degrees = Some(180.0);

    let frames = fixture.pipeline.paint_frames(&input, &options).unwrap();
    let events = fixture.take_events();
    assert!(matches!(events.last(), Some(Event::Begin { stage: "painting", steps: 2 })), "{events:?}");
    let frames: Vec<Frame> = frames.map(Result::unwrap).collect();
    let events = fixture.take_events();
    assert!(matches!(events[..], [Event::Advance(1), Event::Advance(1), Event::End]), "{events:?}");

    let [side_on, end_on] = &frames[..] else { panic!("there are {} frames", frames.len()) };
    assert_eq!(side_on.time, Duration::ZERO);
    assert_eq!(end_on.time, Duration::from_millis(250));
    // The model is twice as long as it is deep.
    assert!(2 * painted_width(&side_on.picture) > 3 * painted_width(&end_on.picture));
}

#[test]
fn a_scene_built_in_memory_paints_a_photo_at_its_own_size() {
    let fixture = Fixture::new();
    let mut scene = Scene::default();
    scene.footage = fixture.write_photo("photo.png", BLUE).to_str().unwrap().into();
    let still = fixture.pipeline.paint_still(&Input::from(scene), &PaintOptions::default()).unwrap();
    assert_eq!(<[u32; 2]>::from(still.picture.dimensions()), PICTURE_SIZE);
    assert_eq!(strongest_channel_at_centre(&still.picture), 2);
}

#[test]
fn numbered_pictures_become_a_video_that_can_be_painted_again() {
    let fixture = Fixture::new();
    fixture.write_photo("0.png", RED);
    fixture.write_photo("1.png", BLUE);
    let pictures = Input::open(fixture.path("%d.png")).unwrap();
    let video = fixture.path("video.mp4");
    let mut options = PaintOptions::default();
    options.frames = Some(5);
    let report = fixture.pipeline.paint_to_file(&pictures, &video, &options).unwrap();
    assert_eq!(report.frames, 2);
    assert!(matches!(fixture.take_warnings()[..], [Warning::FootageEndedEarly { frames: 2, .. }]));

    let frames = fixture.pipeline.paint_frames(&Input::open(video).unwrap(), &PaintOptions::default()).unwrap();
    let channels: Vec<usize> = frames.map(|frame| strongest_channel_at_centre(&frame.unwrap().picture)).collect();
    assert_eq!(channels, [0, 2]);
}
