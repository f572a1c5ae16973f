//! Real paintings and videos.

use impasto_benches::flow::{self, Follower};

use crate::support::{TestDir, assert_well_made, shared_data, shared_files};

#[test]
#[ignore = "needs ../shared/data"]
fn every_painting_gives_a_well_made_map() {
    let paintings = shared_files("paintings");
    assert!(paintings.len() >= 10);
    for painting in paintings {
        let picture = impasto_import::read_picture(&painting).unwrap();
        let learned = impasto_pam::learn(&picture, &Default::default(), &()).unwrap();
        assert_well_made(&learned.pam, &painting.to_string_lossy());
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_flow_is_near_the_truth() {
    // The limits, in pixels, are about a tenth above the errors of OpenCV's DIS at its medium setting.
    for (name, error_max) in [("rubberwhale", 0.25), ("urban2", 0.7)] {
        let error = flow::middlebury(&shared_data(&format!("video/{name}"))).unwrap();
        assert!(error < error_max, "{name}: {error}");
    }
}

/// A folder with a video of the shared data as `clip.mp4`.
fn dir_with_clip(name: &str) -> TestDir {
    let dir = TestDir::new();
    std::fs::copy(shared_data(&format!("video/{name}.mp4")), dir.path("clip.mp4")).unwrap();
    dir
}

/// This judges a short stretch of each clip by our own flow. The benchmark has the whole clips, and OpenCV's flow.
#[test]
#[ignore = "needs ../shared/data"]
fn real_clips_hold_together() {
    const FRAME_COUNT: usize = 5;
    for (name, start) in [("bikes", "6.4"), ("big_buck_bunny", "1.2")] {
        let dir = dir_with_clip(name);
        dir.ffmpeg(&format!(
            "-ss {start} -i clip.mp4 -frames:v {FRAME_COUNT} -vf crop=ih*2/3:ih -start_number 0 %d.png"
        ));
        let source = |frame: usize| dir.picture(&format!("{frame}.png"));
        let mut follower = Follower::new(&source(0)).unwrap();
        let flows: Vec<_> = (1..FRAME_COUNT).map(|frame| follower.follow(&source(frame)).unwrap().0).collect();

        let flicker = |options: &str| {
            let frames = dir.frames(&format!("%d.png --fps 25 {options}"));
            let steps = frames.windows(2).zip(&flows).map(|(pair, flow)| flow::difference(&pair[0], &pair[1], flow));
            steps.sum::<f64>() / (frames.len() - 1) as f64
        };
        let coherent = flicker("");
        let afresh = flicker("--set coherence=off --frames 2");
        assert!(coherent < afresh / 3.0, "{name}: {coherent} against {afresh}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_real_scene_cut_is_found_and_fast_motion_is_not_taken_for_one() {
    let dir = dir_with_clip("bikes");
    // This starts at frame 70. After the cut at frame 76, cars cross most of the picture.
    dir.frames("clip.mp4 --style wash.toml --time 2.8 --frames 36");
    assert_eq!(dir.scene_cuts(), [6]);
}
