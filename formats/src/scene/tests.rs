use super::*;

const FULL_SCENE: &str = r##"
title = "A <b>"
style = "mine.toml"
set = ["layers.a.image=brush.png", "light.fill=001122"]
light = { azimuth = 30, fixed = true, key = "#ffeecc" }
backdrop.deep.sky = "#102030"
emphasis.point = [0.25, 0.5]
camera = { yaw = 10 }
keys = [{ time = 0, ease = true }, { time = 2.5, target = [1, 2, 3] }]
lamps = [{ position = [0, 1, 0], color = "red" }]
[[objects]]
file = "a.obj"
style = "oil"
bake = { up = "z", points = 5000, depth = "d.png" }
comb = [[0.1, 0, 0, 0.3, 1, 0, 0], [0.2, 0, 0, 0.3, 1, 0, 0]]
instances = [{}, { position = [1, 0, 0], scale = 2 }]
"##;

#[test]
fn a_written_scene_reads_back_the_same() {
    let sorted = |mut scene: Scene| {
        scene.set.sort();
        scene
    };
    let scene = Scene::from_toml(FULL_SCENE).unwrap();
    assert!(scene.set.contains(&"backdrop.deep.sky=#102030".into()));
    assert_eq!(scene.objects[0].bake["points"], "5000");
    assert_eq!(sorted(Scene::from_toml(&scene.to_toml()).unwrap()), sorted(scene));
}

#[test]
fn every_file_is_renamed_and_nothing_else() {
    let mut scene = Scene::from_toml(FULL_SCENE).unwrap();
    let mut files = Vec::new();
    let rename = |file: &str| {
        files.push(file.to_owned());
        Ok::<_, ()>(format!("x/{file}"))
    };
    scene.rename_files(rename).unwrap();
    files.sort();
    assert_eq!(files, ["a.obj", "brush.png", "d.png", "mine.toml"]);
    assert!(scene.set.contains(&"layers.a.image=x/brush.png".into()));
    assert_eq!(scene.objects[0].file, "x/a.obj");
}

#[test]
fn a_scene_is_told_from_a_style_however_it_is_indented() {
    for indent in ["", "  ", "\t"] {
        assert!(Scene::is_scene(&format!("title = 'a'\n{indent}[[objects]]\n{indent}file = 'a.obj'")));
        assert!(!Scene::is_scene(&format!("extends = 'oil'\n{indent}[[layers]]")));
    }
}

#[test]
fn a_style_is_an_error_of_its_own_kind_that_names_no_flag() {
    let error = Scene::from_toml("extends = 'oil'").unwrap_err();
    assert_eq!(error.kind(), SceneErrorKind::IsStyle);
    assert!(!error.to_string().contains("--"), "{error}");
    assert_eq!(Scene::from_toml("").unwrap_err().kind(), SceneErrorKind::Invalid);
}

#[test]
fn mistakes_are_named() {
    for (text, expected) in [
        ("", "nothing to paint"),
        ("extends = 'oil'", "this is a style"),
        ("format = 2", "update Impasto"),
        ("[[objects]]\nfiel = 'a'", "line 2: there is no key `fiel`"),
        ("[[objects]]", "object 1 has no `file`"),
        ("[[objects]]\nfile = 'a'\nscale = 0", "line 3: 0 is out of range"),
        ("[[objects]]\nfile = 'a'\nposition = [0, nan, 0]", "line 3: NaN is out of range"),
        ("[[objects]]\nfile = 'a'\nrotation = [0, 0, 0, 1]", "there are 4 numbers; give 3"),
        ("[[objects]]\nfile = 'a'\ncomb = [[0, 0, 0, 0, 1, 0, 0]]", "0 is out of range"),
        ("footage = 'a'\nkeys = [{ time = 1 }, { time = 1 }]", "key 2 has no `time`"),
        ("footage = 'a'\nkeys = [{ yaw = 1 }]", "key 1 has no `time`"),
        ("footage = 'a'\nsize = [0, 5]", "line 2"),
    ] {
        let message = Scene::from_toml(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}
