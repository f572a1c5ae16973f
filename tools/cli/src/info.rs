//! `impasto info`: says what a file holds.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use impasto_formats::color::srgb_from_yuv;
use impasto_formats::style::Color;
use impasto_formats::{asset, pam};
use impasto_import::{Bounds, Geometry, Mesh, Notes, Scan, Source, is_picture, read_picture};
use impasto_pipeline::internal::{FrameSource, Numbering, is_asset, is_pam, warn_of_files};
use impasto_scene::{FileSource, open_asset, open_pam, read_scene, scene_file};
use serde_json::{Value, json};

use crate::console::{Console, print_line};

/// The width of the column of names.
const NAME_WIDTH: usize = 16;

#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    /// Prints JSON
    #[arg(long)]
    json: bool,
}

/// Names and values, in the order in which they are listed.
type Facts = Vec<(&'static str, Value)>;

pub fn run(arguments: &Arguments) -> Result<()> {
    let facts = facts_of(&arguments.file)?;
    if arguments.json {
        let object: Value = facts.into_iter().collect();
        return print_line(&format!("{object:#}"));
    }
    let lines: Vec<String> = facts.iter().map(|(name, value)| format!("{name:<NAME_WIDTH$}{}", plain(value))).collect();
    print_line(&lines.join("\n"))
}

/// A value as it is shown without `--json`.
fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Object(bounds) => format!("{} to {}", bounds["min"], bounds["max"]),
        _ => value.to_string(),
    }
}

fn facts_of(path: &Path) -> Result<Facts> {
    let exists = path.exists();
    if exists && let Some(video) = impasto_video::Source::named(path, None) {
        video_facts(path, &video)
    } else if is_asset(path) {
        asset_facts(path)
    } else if is_pam(path) {
        pam_facts(path)
    } else if exists && let Some(file) = scene_file(&path.to_string_lossy()) {
        scene_facts(&file)
    } else if !exists && Numbering::of(path).is_some() {
        numbered_picture_facts(path)
    } else if is_picture(path) {
        picture_facts(path)
    } else {
        model_facts(path)
    }
}

fn video_facts(path: &Path, video: &impasto_video::Source) -> Result<Facts> {
    let probed = impasto_video::probe(video)?;
    let probed = probed.with_context(|| format!("{}: this is not a plain file; name one", path.display()))?;
    let [width, height] = probed.size;
    Ok(vec![
        ("kind", json!("video")),
        ("width", json!(width)),
        ("height", json!(height)),
        ("frames", json!(probed.frames)),
        ("seconds", json!(probed.duration.as_secs_f64())),
        ("has_audio", json!(!probed.sounds.is_empty())),
    ])
}

fn asset_facts(path: &Path) -> Result<Facts> {
    let asset = open_asset(path)?;
    let manifest = asset.manifest();
    let clips = manifest.clips.iter().map(|(name, seconds)| clip(name, *seconds));
    Ok(vec![
        ("kind", json!("asset")),
        ("format_version", json!(asset::FORMAT_VERSION)),
        ("points", json!(manifest.points)),
        ("nodes", json!(manifest.nodes())),
        ("regions", json!(manifest.regions)),
        ("levels", json!(manifest.levels.len())),
        ("has_color", json!(manifest.has_color)),
        ("parts", part_names(&manifest.parts)),
        ("clips", clips.collect()),
        ("bytes", json!(path.metadata()?.len())),
    ])
}

fn pam_facts(path: &Path) -> Result<Facts> {
    let pam = open_pam(path)?;
    let key_tones = pam.tones.iter().filter(|tone| tone.is_key);
    let key_colors: Vec<Color> = key_tones.map(|tone| Color(srgb_from_yuv(tone.mean))).collect();
    Ok(vec![
        ("kind", json!("pam")),
        ("format_version", json!(pam::FORMAT_VERSION)),
        ("side", json!(pam::SIDE)),
        ("tones", json!(pam.tones.len())),
        ("keys", json!(key_colors.len())),
        ("key_colors", json!(key_colors)),
        ("stroke_texels", json!(rounded(pam.hand.stroke_texels, 1))),
        ("bytes", json!(path.metadata()?.len())),
    ])
}

fn scene_facts(file: &str) -> Result<Facts> {
    let scene = read_scene(&FileSource, file)?;
    Ok(vec![
        ("kind", json!("scene")),
        ("objects", scene.objects.iter().map(|object| object.file.as_str()).collect()),
        ("footage", json!(scene.footage)),
        ("keys", json!(scene.keys.len())),
    ])
}

fn picture_facts(path: &Path) -> Result<Facts> {
    let (width, height) = read_picture(path)?.dimensions();
    Ok(vec![("kind", json!("picture")), ("width", json!(width)), ("height", json!(height))])
}

/// The size is that of the first picture.
fn numbered_picture_facts(pattern: &Path) -> Result<Facts> {
    let Some(FrameSource::Numbered(files)) = FrameSource::find(pattern, None, &Console::default())? else {
        return picture_facts(pattern);
    };
    let (width, height) = read_picture(&files[0])?.dimensions();
    Ok(vec![
        ("kind", json!("pictures")),
        ("width", json!(width)),
        ("height", json!(height)),
        ("frames", json!(files.len())),
    ])
}

/// What is listed of a mesh and of a scan alike.
struct GeometryFacts {
    kind: &'static str,
    triangles: usize,
    points: usize,
    has_color: bool,
    bounds: Bounds,
    parts: Value,
}

fn model_facts(path: &Path) -> Result<Facts> {
    let Source { geometry, notes } = impasto_import::open(path)?;
    warn_of_files(&Console::default(), &notes.warnings);
    let facts = match geometry {
        Geometry::Mesh(mesh) => measure_mesh(&mesh, &notes),
        Geometry::Scan(scan) => measure_scan(&scan, path)?,
    };
    let clips = notes.rig.iter().flat_map(|rig| &rig.clips);
    Ok(vec![
        ("kind", json!(facts.kind)),
        ("triangles", json!(facts.triangles)),
        ("points", json!(facts.points)),
        ("has_color", json!(facts.has_color)),
        ("bounds", json!({ "min": facts.bounds.min, "max": facts.bounds.max })),
        ("parts", facts.parts),
        ("clips", clips.map(|animation| clip(&animation.name, animation.seconds())).collect()),
    ])
}

fn measure_mesh(mesh: &Mesh, notes: &Notes) -> GeometryFacts {
    GeometryFacts {
        kind: "mesh",
        triangles: mesh.triangles(),
        points: mesh.distinct_vertices(),
        has_color: mesh.has_color() && !notes.has_undeclared_color,
        bounds: mesh.bounds(),
        parts: part_names(mesh.parts.iter().map(|part| &part.names)),
    }
}

/// Reads the whole scan, and counts the points whose positions are finite.
fn measure_scan(scan: &Scan, path: &Path) -> Result<GeometryFacts> {
    let mut points = 0;
    let mut bounds = Bounds::EMPTY;
    for piece in scan.read_all() {
        let positions = piece?.positions;
        points += positions.iter().filter(|position| position.iter().all(|coordinate| coordinate.is_finite())).count();
        bounds = bounds.including(&positions);
    }
    ensure!(points > 0, "{}: it holds no points that have a place; check the export", path.display());
    Ok(GeometryFacts { kind: "points", triangles: 0, points, has_color: scan.has_color, bounds, parts: json!([]) })
}

/// Every name that any part goes by, sorted and once each.
fn part_names<'a>(names_of_parts: impl IntoIterator<Item = &'a Vec<String>>) -> Value {
    let names: BTreeSet<&String> = names_of_parts.into_iter().flatten().filter(|name| !name.is_empty()).collect();
    json!(names)
}

fn clip(name: &str, seconds: f32) -> Value {
    json!({ "name": name, "seconds": rounded(seconds, 3) })
}

fn rounded(value: f32, decimals: u32) -> f64 {
    let scale = f64::from(10u32.pow(decimals));
    (f64::from(value) * scale).round() / scale
}
