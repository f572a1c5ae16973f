//! Bad input gives an error of the right kind, which names the file and no command-line flag.

use impasto_pipeline::formats::scene::Scene;
use impasto_pipeline::{BakeOptions, Error, Input, InputOptions, ModelFeature, PaintOptions, Result};

use crate::fixture::{Fixture, quick_bake};

/// The error of `result`, after a check that its message mentions `subject` and no flag.
#[track_caller]
fn refusal<T>(result: Result<T>, subject: &str) -> Error {
    let Err(error) = result else { panic!("{subject} was not refused") };
    let message = error.to_string();
    assert!(message.contains(subject), "{message}");
    assert!(!message.contains("--"), "{message}");
    error
}

#[test]
fn a_missing_file_is_transient_and_a_damaged_one_is_not() {
    let fixture = Fixture::new();
    let open = |path| fixture.pipeline.open_asset(path, &BakeOptions::default());

    let error = refusal(open(fixture.path("missing.obj")), "missing.obj");
    assert!(matches!(error, Error::Import(_)) && error.is_transient(), "{error:?}");
    let error = refusal(open(fixture.path("missing.impasto")), "missing.impasto");
    assert!(matches!(error, Error::Unreadable { .. }) && error.is_transient(), "{error:?}");

    let error = refusal(open(fixture.write("damaged.glb", "glTF")), "damaged.glb");
    assert!(matches!(error, Error::Import(_)) && !error.is_transient(), "{error:?}");
    let error = refusal(open(fixture.write("damaged.impasto", [7; 200])), "damaged.impasto");
    assert!(matches!(error, Error::Load(_)) && !error.is_transient(), "{error:?}");
}

#[test]
fn a_file_of_the_wrong_kind_is_named_as_what_it_is() {
    let fixture = Fixture::new();
    let pipeline = &fixture.pipeline;

    let error = refusal(pipeline.open_asset(fixture.write("a.pam", ""), &BakeOptions::default()), "a.pam");
    assert!(matches!(error, Error::PamAsModel { .. }));
    let error = refusal(pipeline.open_asset(fixture.write("a.impasto", ""), &quick_bake()), "a.impasto");
    assert!(matches!(error, Error::AlreadyBaked { .. }));

    let mut options = BakeOptions::default();
    options.regions = Some(fixture.write_photo("regions.png", [0; 3]));
    let error = refusal(pipeline.open_asset(fixture.write_model(), &options), "model.obj");
    assert!(matches!(error, Error::Import(_)));

    let mut input = fixture.model_input();
    input.set_background(fixture.write("notes.txt", "").to_str().unwrap());
    let error = refusal(pipeline.paint_still(&input, &PaintOptions::default()), "notes.txt");
    assert!(matches!(error, Error::NotFootage { .. }));
}

#[test]
fn options_out_of_range_are_refused_before_any_work() {
    let fixture = Fixture::new();
    let input = fixture.model_input();
    type Change = fn(&mut PaintOptions);
    let changes: [(&str, Change); 5] = [
        ("frames", |options| options.frames = Some(0)),
        ("fps", |options| options.fps = Some(f64::NAN)),
        ("start_seconds", |options| options.start_seconds = Some(-1.0)),
        ("zoom_to", |options| options.zoom_to = Some(0.0)),
        ("supersample", |options| options.supersample = Some(0)),
    ];
    for (field, change) in changes {
        let mut options = PaintOptions::default();
        change(&mut options);
        let error = refusal(fixture.pipeline.paint_frames(&input, &options), field);
        assert!(matches!(error, Error::InvalidOption { option, .. } if option == field));
    }
    assert!(!fixture.has_worked());
}

#[test]
fn a_scene_that_no_file_could_hold_is_refused() {
    let fixture = Fixture::new();
    type Change = fn(&mut Scene);
    let changes: [Change; 5] = [
        |scene| scene.size = Some([0, 10]),
        |scene| scene.time = -1.0,
        |scene| scene.camera.zoom = Some(f64::NAN),
        |scene| scene.objects[0].scale = Some(0.0),
        |scene| scene.objects.clear(),
    ];
    for change in changes {
        let mut input = fixture.model_input();
        change(&mut input.scene);
        let error = refusal(fixture.pipeline.paint_still(&input, &PaintOptions::default()), "model.obj");
        assert!(matches!(error, Error::InvalidScene { .. }), "{error:?}");
    }
}

#[test]
fn a_bad_style_or_output_is_refused_before_the_bake() {
    let fixture = Fixture::new();
    let pipeline = &fixture.pipeline;
    let mut input = fixture.model_input();
    let mut options = PaintOptions::default();

    let error = refusal(pipeline.paint_to_file(&input, fixture.path("out.xyz"), &options), "out.xyz");
    assert!(matches!(error, Error::UnknownOutputFormat { .. }));

    options.frames = Some(3);
    let error = refusal(pipeline.paint_to_file(&input, fixture.path("out.png"), &options), "out.png");
    assert!(matches!(error, Error::FramesInOnePicture { frames: 3, .. }));

    input.scene.style = "rembrandt".into();
    let error = refusal(pipeline.paint_still(&input, &options), "rembrandt");
    assert!(matches!(error, Error::Load(_)));
    assert!(!fixture.has_worked());
}

#[test]
fn a_scene_file_takes_baking_options_only_from_its_objects() {
    let fixture = Fixture::new();
    fixture.write_model();
    let scene = fixture.write("scene.toml", "[[objects]]\nfile = 'model.obj'\nbake = { pionts = 9 }");

    let mut options = InputOptions::default();
    options.bake = quick_bake();
    let error = refusal(Input::open_with(&scene, &options), "scene.toml");
    assert!(matches!(error, Error::BakeOptionsForScene { .. }));

    // This error arises within the scene's loader, and must keep its kind on the way out.
    let input = Input::open(&scene).unwrap();
    let error = refusal(fixture.pipeline.paint_still(&input, &PaintOptions::default()), "pionts");
    assert!(matches!(error, Error::BakeTable { .. }), "{error:?}");
}

#[test]
fn moving_footage_cannot_be_turned() {
    let fixture = Fixture::new();
    fixture.write_photo("0.png", [0; 3]);
    let mut input = Input::open(fixture.path("%d.png")).unwrap();
    input.scene.camera.yaw = Some(30.0);
    let error = refusal(fixture.pipeline.paint_still(&input, &PaintOptions::default()), "%d.png");
    assert!(matches!(error, Error::VideoIsFlat { feature: ModelFeature::Yaw, .. }));
}

#[test]
fn errors_and_pipelines_can_cross_threads() {
    let fixture = Fixture::new();
    let open_missing_file = || fixture.pipeline.open_pam(fixture.path("missing.pam")).err();
    let error = std::thread::scope(|scope| scope.spawn(open_missing_file).join().unwrap());
    assert!(matches!(error, Some(Error::Unreadable { .. })));
}
