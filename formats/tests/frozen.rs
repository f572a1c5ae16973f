//! Files as version 1 of each format stores them. Users have such files, so nothing in `v1/` may ever change.
//!
//! Beside each asset and PAM is a text of what it holds. Each later version gets a folder of its own.

use std::fs::File;
use std::path::{Path, PathBuf};

use impasto_formats::asset::{Asset, Manifest};
use impasto_formats::pam::Pam;
use impasto_formats::scene::Scene;
use impasto_formats::style::{Setting, Style};
use toml::{Table, Value};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/v1").join(name)
}

fn text(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap()
}

fn assert_holds(name: &str, found: &[String]) {
    assert_eq!(found, text(&format!("{name}.txt")).lines().collect::<Vec<_>>(), "{name}");
}

/// The mean of each column, with later rows weighing more so that their order counts.
fn means(name: &str, rows: impl IntoIterator<Item = Vec<f64>>) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let weights = || (1..=rows.len()).map(|number| (2 * number) as f64 / (rows.len() * (rows.len() + 1)) as f64);
    let mean = |column: usize| rows.iter().zip(weights()).map(|(row, weight)| row[column] * weight).sum::<f64>();
    let means: Vec<_> = (0..rows[0].len()).map(mean).collect();
    format!("{} {name}: {means:.4?}", rows.len())
}

macro_rules! row {
    ($($numbers:expr),+) => { [$($numbers.map(f64::from).to_vec()),+].concat() };
}

fn head(own: &Manifest) -> Vec<String> {
    let (stage, picture) =
        (&own.staging, own.picture.map(|own| (own.centre, own.aspect, own.is_relief, own.is_guided)));
    vec![
        format!("space: {:?}", (own.origin, own.model_from_source, own.spacing, &own.levels)),
        format!("kind: {:?}", (own.points, own.regions, own.has_color, own.is_scan, picture)),
        format!("names: {:?}", (&own.parts, &own.clips)),
        format!("stage: {:?}", (stage.yaw, stage.pitch, stage.floor, stage.stands, stage.mean_color, stage.bright)),
        means("points of the outline", stage.outline.iter().map(|point| row![point])),
    ]
}

fn spheres(asset: &mut Asset) -> String {
    let (mut nodes, mut pending) = (Vec::new(), vec![asset.root()]);
    while let Some(branch) = pending.pop() {
        let page = asset.page(&branch).unwrap();
        nodes.extend(page.nodes);
        pending.extend(page.children);
    }
    let rows = nodes.iter().map(|own| {
        let sizes = [own.size, own.radius, own.cone, own.openness, own.curvature, own.j];
        let numbers = [own.region, own.part.into(), own.two_sided.into()];
        row![own.centre, own.normal, own.direction, own.color, sizes, numbers]
    });
    means("spheres", rows)
}

fn regions(asset: &mut Asset) -> String {
    let rows = asset.regions().unwrap().into_iter().map(|own| {
        let apart = own.dissimilarity;
        let measures = [own.size, apart.color, apart.curvature, apart.coverage, apart.cone, apart.j];
        row![[own.parent], own.color, own.direction, measures]
    });
    means("regions", rows)
}

fn rig(asset: &mut Asset) -> Vec<String> {
    let (rig, mut lines) = (asset.rig().unwrap(), Vec::new());
    for own in &rig.joints {
        lines.push(format!(
            "joint: {:?}",
            (own.parent, own.matrix, own.translation, own.rotation, own.scale, &own.weights)
        ));
    }
    for own in &rig.pieces {
        lines.push(format!("piece: {:?}", (own.joint, own.part, &own.bones)));
        lines.push(means(
            "positions and targets",
            own.targets.iter().chain([&own.positions]).flatten().map(|own| row![own]),
        ));
        lines.push(means("pulls", own.pulls.iter().flatten().map(|(bones, weights)| row![bones, weights])));
        lines.push(means("triangles", own.triangles.iter().map(|own| row![own])));
    }
    for own in rig.clips.iter().flat_map(|clip| &clip.channels) {
        lines.push(format!("channel: {:?}", (own.joint, own.property, own.interpolation, &own.times, &own.values)));
    }
    lines
}

#[test]
fn assets_open_whole() {
    for name in ["pipe.impasto", "hills.impasto", "relief.impasto"] {
        let asset = &mut Asset::open(File::open(path(name)).unwrap()).unwrap();
        asset.verify().unwrap();
        let moves = if asset.manifest().clips.is_empty() { Vec::new() } else { rig(asset) };
        assert_holds(name, &[head(asset.manifest()), vec![spheres(asset), regions(asset)], moves].concat());
    }
}

#[test]
fn a_pam_opens_whole() {
    let pam = Pam::decode(&std::fs::read(path("stripes.pam")).unwrap()).unwrap();
    let mut lines = vec![
        format!("hand: {:?}", (pam.hand.stroke_texels, pam.hand.stroke_share, pam.hand.body, pam.sky.len())),
        means("dabs", pam.dabs.iter().map(|dab| row![dab.to_middle, [dab.rank, dab.height]])),
    ];
    for tone in pam.tones.iter().chain(&pam.sky) {
        lines
            .push(means(&format!("texels of {:?}", (tone.mean, tone.is_key)), tone.texels.iter().map(|own| row![own])));
    }
    assert_holds("stripes.pam", &lines);
}

/// Each value of a style file, by the key that `--set` knows it by.
fn values(key: &str, value: &Value) -> Vec<(String, Value)> {
    let within = |name: &str, value| values(format!("{key}.{name}").trim_start_matches('.'), value);
    match value {
        Value::Table(table) => table.iter().flat_map(|(name, value)| within(name, value)).collect(),
        Value::Array(items) if items[0].is_table() => {
            items.iter().flat_map(|item| within(item["name"].as_str().unwrap(), item)).collect()
        }
        _ => vec![(key.into(), value.clone())],
    }
}

#[test]
fn every_key_and_word_of_a_style_keeps_its_value() {
    for name in ["every-key.toml", "more-words.toml"] {
        let knobs = Style::from_toml(&text(name)).unwrap().knobs();
        for (key, value) in values("", &Value::Table(text(name).parse().unwrap())) {
            let knob = knobs.iter().find(|knob| knob.key() == key).unwrap_or_else(|| panic!("{key} is gone"));
            let number = |value: &Value| value.as_float().unwrap() as f32;
            match knob.setting {
                Setting::Switch(found) => assert_eq!(Some(found), value.as_bool(), "{key}"),
                Setting::Number(found) => assert_eq!(found, number(&value), "{key}"),
                Setting::Span(found) => assert_eq!(found, [0, 1].map(|end| number(&value[end])), "{key}"),
                _ => assert_eq!(Some(knob.text().as_str()), value.as_str(), "{key}"),
            }
        }
    }
}

#[test]
fn every_key_of_a_scene_keeps_its_value() {
    let stored = text("scene.toml");
    let written = Scene::from_toml(&stored).unwrap().to_toml();
    assert_eq!(written.parse::<Table>().unwrap(), stored.parse::<Table>().unwrap());
}
