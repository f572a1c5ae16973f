//! Baking to a file.

use impasto_pipeline::{BakeOptions, Error, Warning};

use crate::fixture::{Event, Fixture, OCTAHEDRON, POINTS, quick_bake};

#[test]
fn a_bake_leaves_one_sound_asset_and_ends_its_progress() {
    let fixture = Fixture::new();
    let output = fixture.path("model.impasto");
    let report = fixture.pipeline.bake(&[fixture.write_model()], &output, &quick_bake()).unwrap();
    assert_eq!(report.points_read, u64::from(POINTS));
    assert_eq!(fixture.file_names_in("."), ["model.impasto", "model.obj"]);

    let events = fixture.take_events();
    assert!(matches!(events[..], [Event::Begin { .. }, .., Event::End]), "{events:?}");

    let mut asset = fixture.pipeline.open_asset(&output, &BakeOptions::default()).unwrap();
    assert_eq!(asset.manifest().points, report.manifest.points);
    asset.verify().unwrap();
}

#[test]
fn each_of_several_files_becomes_a_part() {
    let fixture = Fixture::new();
    let inputs = [fixture.write("left.obj", OCTAHEDRON), fixture.write("right.obj", OCTAHEDRON.replace("v 2", "v 3"))];
    let report = fixture.pipeline.bake(&inputs, fixture.path("both.impasto"), &quick_bake()).unwrap();
    let names = report.manifest.parts.concat();
    assert!(names.contains(&"left".into()) && names.contains(&"right".into()), "{names:?}");
}

#[test]
fn a_bake_replaces_neither_its_input_nor_a_file_of_another_kind() {
    let fixture = Fixture::new();
    let inputs = [fixture.write_model()];
    let bake_to = |output| fixture.pipeline.bake(&inputs, output, &quick_bake()).unwrap_err();

    assert!(matches!(bake_to(&inputs[0]), Error::Output(_)));
    assert_eq!(std::fs::read_to_string(&inputs[0]).unwrap(), OCTAHEDRON);

    let notes = fixture.write("notes.txt", "mine");
    assert!(matches!(bake_to(&notes), Error::WouldReplace { .. }));
    assert_eq!(std::fs::read_to_string(&notes).unwrap(), "mine");
}

#[test]
fn a_limit_on_memory_is_checked_and_does_not_bound_a_mesh() {
    let mut fixture = Fixture::new();
    let inputs = [fixture.write_model()];
    let output = fixture.path("model.impasto");

    fixture.pipeline.memory_bytes_max = Some(1000);
    let error = fixture.pipeline.bake(&inputs, &output, &quick_bake()).unwrap_err();
    assert!(matches!(error, Error::InvalidOption { option: "memory_bytes_max", .. }), "{error}");

    fixture.pipeline.memory_bytes_max = Some(1 << 30);
    fixture.pipeline.bake(&inputs, &output, &quick_bake()).unwrap();
    assert!(matches!(fixture.take_warnings()[..], [Warning::MemoryLimitOnMesh { .. }]));
}
