//! The cache of what is baked on the way to a picture.

use std::path::Path;

use impasto_pipeline::Warning;

use crate::fixture::{Fixture, OCTAHEDRON, POINTS, quick_bake};

/// Opens `model` as an asset, and returns whether that took a bake.
fn is_baked_on_opening(fixture: &Fixture, model: &Path) -> bool {
    fixture.pipeline.open_asset(model, &quick_bake()).unwrap().verify().unwrap();
    fixture.has_worked()
}

fn cached_assets(fixture: &Fixture) -> Vec<String> {
    let mut names = fixture.file_names_in("cache");
    names.retain(|name| name.ends_with(".impasto"));
    names
}

#[test]
fn a_model_is_baked_again_only_when_it_or_its_entry_changes() {
    let fixture = Fixture::new();
    let model = fixture.write_model();
    assert!(is_baked_on_opening(&fixture, &model));
    assert!(!is_baked_on_opening(&fixture, &model));

    fixture.write("model.obj", OCTAHEDRON.replace("v 2", "v 2.5"));
    assert!(is_baked_on_opening(&fixture, &model));

    let [entry] = &cached_assets(&fixture)[..] else { panic!("a changed file must replace its entry") };
    let entry = fixture.path("cache").join(entry);
    let mut bytes = std::fs::read(&entry).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    std::fs::write(&entry, bytes).unwrap();
    assert!(is_baked_on_opening(&fixture, &model));
}

#[test]
fn other_options_get_an_entry_of_their_own() {
    let fixture = Fixture::new();
    let model = fixture.write_model();
    let mut options = quick_bake();
    fixture.pipeline.open_asset(&model, &options).unwrap();
    options.points = Some(POINTS / 2);
    fixture.pipeline.open_asset(&model, &options).unwrap();
    assert_eq!(cached_assets(&fixture).len(), 2);
}

#[test]
fn a_full_cache_keeps_the_newest_entry_and_files_that_are_not_its_own() {
    let mut fixture = Fixture::new();
    fixture.pipeline.cache_bytes_max = Some(0);
    assert!(is_baked_on_opening(&fixture, &fixture.write("first.obj", OCTAHEDRON)));
    let foreign_file = fixture.write("cache/holiday.json", "{}");

    let second = fixture.write("second.obj", OCTAHEDRON);
    assert!(is_baked_on_opening(&fixture, &second));
    assert_eq!(cached_assets(&fixture).len(), 1);
    assert!(!is_baked_on_opening(&fixture, &second));
    assert!(foreign_file.exists());
}

#[test]
fn an_importers_warning_is_repeated_from_the_cache() {
    let fixture = Fixture::new();
    let model = fixture.write("model.obj", format!("mtllib missing.mtl\nusemtl paint\n{OCTAHEDRON}"));
    for _ in 0..2 {
        fixture.pipeline.open_asset(&model, &quick_bake()).unwrap();
        let warnings = fixture.take_warnings();
        assert!(warnings.iter().any(|warning| warning.to_string().contains("missing.mtl")), "{warnings:?}");
    }
}

#[test]
fn with_no_cache_nothing_is_kept() {
    let mut fixture = Fixture::new();
    fixture.pipeline.cache_folder = None;
    let model = fixture.write_model();
    assert!(is_baked_on_opening(&fixture, &model));
    assert!(is_baked_on_opening(&fixture, &model));
    assert_eq!(fixture.file_names_in("."), ["model.obj"]);
}

#[test]
fn a_cache_that_cannot_be_written_is_only_a_warning() {
    let fixture = Fixture::new();
    fixture.write("cache", "a file, where the folder should be");
    fixture.pipeline.open_asset(fixture.write_model(), &quick_bake()).unwrap();
    assert!(matches!(fixture.take_warnings()[..], [Warning::NotCached { .. }]));
}
