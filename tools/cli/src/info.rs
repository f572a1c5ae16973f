//! `impasto info`.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use impasto_formats::color::srgb_from_yuv;
use impasto_formats::style::Color;
use impasto_formats::{asset, pam};
use impasto_import::{Bounds, Geometry, Source, is_picture, read_picture};
use impasto_player::{Files, open_asset, open_pam, read_scene, scene_file};
use serde_json::{Value, json};

use crate::cache::{is_asset, is_pam};
use crate::numbering::Numbering;
use crate::progress::warn;
use crate::reel::Reel;

type Facts = Vec<(&'static str, Value)>;

pub fn describe(path: &Path, as_json: bool) -> Result<String> {
    let video = impasto_video::Source::named(path, None).filter(|_| path.exists());
    let facts = match video {
        Some(video) => of_video(path, &video)?,
        _ if is_asset(path) => of_asset(path)?,
        _ if is_pam(path) => of_pam(path)?,
        _ if path.exists() && scene_file(&path.to_string_lossy()).is_some() => of_scene(&path.to_string_lossy())?,
        _ if !path.exists() && Numbering::of(path).is_some() => of_numbered(path)?,
        _ if is_picture(path) => of_picture(path)?,
        _ => of_source(path)?,
    };
    if as_json {
        return Ok(format!("{:#}", facts.into_iter().collect::<Value>()));
    }
    let line = |(name, value): (&str, Value)| match value {
        Value::String(text) => format!("{name:<16}{text}"),
        Value::Object(bounds) => format!("{name:<16}{} to {}", bounds["min"], bounds["max"]),
        value => format!("{name:<16}{value}"),
    };
    Ok(facts.into_iter().map(line).collect::<Vec<_>>().join("\n"))
}

fn of_asset(path: &Path) -> Result<Facts> {
    let asset = open_asset(path)?;
    let manifest = asset.manifest();
    Ok(vec![
        ("kind", json!("asset")),
        ("format_version", json!(asset::FORMAT_VERSION)),
        ("points", json!(manifest.points)),
        ("nodes", json!(manifest.nodes())),
        ("regions", json!(manifest.regions)),
        ("levels", json!(manifest.levels.len())),
        ("has_color", json!(manifest.has_color)),
        ("parts", names(&manifest.parts)),
        ("clips", clips(manifest.clips.iter().map(|(name, seconds)| (name, *seconds)))),
        ("bytes", json!(path.metadata()?.len())),
    ])
}

fn names<'a>(parts: impl IntoIterator<Item = &'a Vec<String>>) -> Value {
    json!(parts.into_iter().flatten().filter(|name| !name.is_empty()).collect::<BTreeSet<_>>())
}

fn clips<'a>(clips: impl Iterator<Item = (&'a String, f32)>) -> Value {
    clips.map(|(name, seconds)| json!({ "name": name, "seconds": (f64::from(seconds) * 1e3).round() / 1e3 })).collect()
}

fn of_video(path: &Path, video: &impasto_video::Source) -> Result<Facts> {
    let facts = impasto_video::probe(video)?
        .with_context(|| format!("{}: this is not a plain file; name one", path.display()))?;
    Ok(vec![
        ("kind", json!("video")),
        ("width", json!(facts.size[0])),
        ("height", json!(facts.size[1])),
        ("frames", json!(facts.frames)),
        ("seconds", json!(facts.duration.as_secs_f64())),
        ("has_audio", json!(!facts.sounds.is_empty())),
    ])
}

fn of_pam(path: &Path) -> Result<Facts> {
    let pam = open_pam(path)?;
    let keys: Vec<Color> =
        pam.tones.iter().filter(|tone| tone.is_key).map(|tone| Color(srgb_from_yuv(tone.mean))).collect();
    Ok(vec![
        ("kind", json!("pam")),
        ("format_version", json!(pam::FORMAT_VERSION)),
        ("side", json!(pam::SIDE)),
        ("tones", json!(pam.tones.len())),
        ("keys", json!(keys.len())),
        ("key_colors", json!(keys)),
        ("stroke_texels", json!((f64::from(pam.hand.stroke_texels) * 10.0).round() / 10.0)),
        ("bytes", json!(path.metadata()?.len())),
    ])
}

fn of_picture(path: &Path) -> Result<Facts> {
    let (width, height) = read_picture(path)?.dimensions();
    Ok(vec![("kind", json!("picture")), ("width", json!(width)), ("height", json!(height))])
}

fn of_numbered(path: &Path) -> Result<Facts> {
    let Some(Reel::Numbered(files)) = Reel::find(path, None)? else { return of_picture(path) };
    let size = of_picture(&files[0])?.into_iter().skip(1);
    Ok([("kind", json!("pictures"))].into_iter().chain(size).chain([("frames", json!(files.len()))]).collect())
}

fn of_scene(input: &str) -> Result<Facts> {
    let scene = read_scene(&Files, &scene_file(input).unwrap_or_default())?;
    Ok(vec![
        ("kind", json!("scene")),
        ("objects", scene.objects.iter().map(|object| object.file.as_str()).collect()),
        ("footage", json!(scene.footage)),
        ("keys", json!(scene.keys.len())),
    ])
}

fn of_source(path: &Path) -> Result<Facts> {
    let Source { geometry, notes } = impasto_import::open(path)?;
    warn(&notes.warnings);
    let parts =
        if let Geometry::Mesh(mesh) = &geometry { names(mesh.parts.iter().map(|part| &part.names)) } else { json!([]) };
    let (kind, triangles, points, has_color, bounds) = match geometry {
        Geometry::Mesh(mesh) => (
            "mesh",
            mesh.triangles(),
            mesh.distinct_vertices(),
            mesh.has_color() && !notes.has_undeclared_color,
            mesh.bounds(),
        ),
        Geometry::Scan(scan) => {
            let (has_color, mut points, mut bounds) = (scan.has_color, 0, Bounds::EMPTY);
            for piece in scan.read_all() {
                let positions = piece?.positions;
                points += positions.iter().filter(|position| position.iter().all(|v| v.is_finite())).count();
                bounds = bounds.including(&positions);
            }
            ensure!(points > 0, "{}: it holds no points that have a place; check the export", path.display());
            ("points", 0, points, has_color, bounds)
        }
    };
    Ok(vec![
        ("kind", json!(kind)),
        ("triangles", json!(triangles)),
        ("points", json!(points)),
        ("has_color", json!(has_color)),
        ("bounds", json!({ "min": bounds.min, "max": bounds.max })),
        ("parts", parts),
        ("clips", clips(notes.rig.iter().flat_map(|rig| &rig.clips).map(|clip| (&clip.name, clip.seconds())))),
    ])
}
