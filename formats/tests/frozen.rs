//! Files as version 1 of each format stores them. Users have such files, so nothing in `v1/` may ever change.
//!
//! Beside each asset and PAM is a summary of what it holds, as text. Each later version gets a folder of its own.

use std::fs::File;
use std::path::{Path, PathBuf};

use impasto_formats::asset::{Asset, Dissimilarity, Manifest};
use impasto_formats::pam::Pam;
use impasto_formats::scene::Scene;
use impasto_formats::style::{Setting, Style};
use toml::{Table, Value};

fn stored_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/v1").join(name)
}

fn stored_text(name: &str) -> String {
    std::fs::read_to_string(stored_path(name)).unwrap()
}

/// Compares `summary` with the one that is stored beside the file `name`.
fn assert_summary(name: &str, summary: &[String]) {
    let expected = stored_text(&format!("{name}.txt"));
    assert_eq!(summary, expected.lines().collect::<Vec<_>>(), "{name}");
}

/// One line with the number of rows and the mean of each column. Later rows weigh more, so that their order counts.
fn summarise_rows(label: &str, rows: impl IntoIterator<Item = Vec<f64>>) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let count = rows.len();
    // The weights rise evenly, and add up to 1.
    let weight = |index: usize| (2 * (index + 1)) as f64 / (count * (count + 1)) as f64;
    let mean = |column: usize| (0..count).map(|index| rows[index][column] * weight(index)).sum::<f64>();
    let means: Vec<f64> = (0..rows[0].len()).map(mean).collect();
    format!("{count} {label}: {means:.4?}")
}

/// Joins arrays of numbers of any type into one `Vec<f64>`.
macro_rules! row {
    ($($numbers:expr),+) => { [$($numbers.map(f64::from).to_vec()),+].concat() };
}

fn summarise_manifest(manifest: &Manifest) -> Vec<String> {
    let staging = &manifest.staging;
    let picture =
        manifest.picture.map(|picture| (picture.centre, picture.aspect, picture.is_relief, picture.is_guided));
    let space = (manifest.origin, manifest.model_from_source, manifest.spacing, &manifest.levels);
    let kind = (manifest.points, manifest.regions, manifest.has_color, manifest.is_scan, picture);
    let names = (&manifest.parts, &manifest.clips);
    let stage = (staging.yaw, staging.pitch, staging.floor, staging.stands, staging.mean_color, staging.bright);
    vec![
        format!("space: {space:?}"),
        format!("kind: {kind:?}"),
        format!("names: {names:?}"),
        format!("stage: {stage:?}"),
        summarise_rows("points of the outline", staging.outline.iter().map(|point| row![point])),
    ]
}

fn summarise_nodes(asset: &mut Asset) -> String {
    let mut nodes = Vec::new();
    let mut pending = vec![asset.root()];
    while let Some(branch) = pending.pop() {
        let page = asset.page(&branch).unwrap();
        nodes.extend(page.nodes);
        pending.extend(page.children);
    }
    let rows = nodes.iter().map(|node| {
        let floats = [node.size, node.radius, node.cone, node.openness, node.curvature, node.j];
        let integers = [node.region, node.part.into(), node.two_sided.into()];
        row![node.centre, node.normal, node.direction, node.color, floats, integers]
    });
    summarise_rows("spheres", rows)
}

fn summarise_regions(asset: &mut Asset) -> String {
    let rows = asset.regions().unwrap().into_iter().map(|region| {
        let Dissimilarity { color, curvature, coverage, cone, j } = region.dissimilarity;
        row![[region.parent], region.color, region.direction, [region.size, color, curvature, coverage, cone, j]]
    });
    summarise_rows("regions", rows)
}

fn summarise_rig(asset: &mut Asset) -> Vec<String> {
    let rig = asset.rig().unwrap();
    let mut lines = Vec::new();
    for joint in &rig.joints {
        let fields = (joint.parent, joint.matrix, joint.translation, joint.rotation, joint.scale, &joint.weights);
        lines.push(format!("joint: {fields:?}"));
    }
    for piece in &rig.pieces {
        let vectors = piece.targets.iter().flatten().chain(&piece.positions);
        let skin_weights = piece.pulls.iter().flatten();
        lines.push(format!("piece: {:?}", (piece.joint, piece.part, &piece.bones)));
        lines.push(summarise_rows("positions and targets", vectors.map(|vector| row![vector])));
        lines.push(summarise_rows("pulls", skin_weights.map(|(bones, weights)| row![bones, weights])));
        lines.push(summarise_rows("triangles", piece.triangles.iter().map(|triangle| row![triangle])));
    }
    for channel in rig.clips.iter().flat_map(|clip| &clip.channels) {
        let fields = (channel.joint, channel.property, channel.interpolation, &channel.times, &channel.values);
        lines.push(format!("channel: {fields:?}"));
    }
    lines
}

#[test]
fn assets_open_whole() {
    for name in ["pipe.impasto", "hills.impasto", "relief.impasto"] {
        let mut asset = Asset::open(File::open(stored_path(name)).unwrap()).unwrap();
        asset.verify().unwrap();
        let mut summary = summarise_manifest(asset.manifest());
        summary.push(summarise_nodes(&mut asset));
        summary.push(summarise_regions(&mut asset));
        if !asset.manifest().clips.is_empty() {
            summary.extend(summarise_rig(&mut asset));
        }
        assert_summary(name, &summary);
    }
}

#[test]
fn a_pam_opens_whole() {
    let pam = Pam::decode(&std::fs::read(stored_path("stripes.pam")).unwrap()).unwrap();
    let mut summary = vec![
        format!("hand: {:?}", (pam.hand.stroke_texels, pam.hand.stroke_share, pam.hand.body, pam.sky.len())),
        summarise_rows("dabs", pam.dabs.iter().map(|dab| row![dab.to_middle, [dab.rank, dab.height]])),
    ];
    for tone in pam.tones.iter().chain(&pam.sky) {
        let label = format!("texels of {:?}", (tone.mean, tone.is_key));
        summary.push(summarise_rows(&label, tone.texels.iter().map(|texel| row![texel])));
    }
    assert_summary("stripes.pam", &summary);
}

/// Each value within `table`, with the key by which a setting reaches it. `prefix` is empty, or a path and a dot.
fn values_by_key(prefix: &str, table: &Table) -> Vec<(String, Value)> {
    let mut values = Vec::new();
    for (name, value) in table {
        let key = format!("{prefix}{name}");
        match value {
            Value::Table(inner) => values.extend(values_by_key(&format!("{key}."), inner)),
            Value::Array(items) if items[0].is_table() => {
                for item in items {
                    let item_name = item["name"].as_str().unwrap();
                    values.extend(values_by_key(&format!("{key}.{item_name}."), item.as_table().unwrap()));
                }
            }
            _ => values.push((key, value.clone())),
        }
    }
    values
}

#[test]
fn every_key_and_word_of_a_style_keeps_its_value() {
    let number = |value: &Value| value.as_float().unwrap() as f32;
    for name in ["every-key.toml", "more-words.toml"] {
        let text = stored_text(name);
        let knobs = Style::from_toml(&text).unwrap().knobs();
        for (key, value) in values_by_key("", &text.parse().unwrap()) {
            let knob = knobs.iter().find(|knob| knob.key() == key).unwrap_or_else(|| panic!("{key} is gone"));
            match knob.setting {
                Setting::Switch(found) => assert_eq!(Some(found), value.as_bool(), "{key}"),
                Setting::Number(found) => assert_eq!(found, number(&value), "{key}"),
                Setting::Span(found) => assert_eq!(found, [number(&value[0]), number(&value[1])], "{key}"),
                _ => assert_eq!(Some(knob.text().as_str()), value.as_str(), "{key}"),
            }
        }
    }
}

#[test]
fn every_key_of_a_scene_keeps_its_value() {
    let stored = stored_text("scene.toml");
    let written = Scene::from_toml(&stored).unwrap().to_toml();
    assert_eq!(written.parse::<Table>().unwrap(), stored.parse::<Table>().unwrap());
}
