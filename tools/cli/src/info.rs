//! `impasto info`.

use std::path::Path;

use anyhow::Result;
use impasto_formats::asset::FORMAT_VERSION;
use impasto_import::{Bounds, Geometry};
use impasto_player::open_asset;
use serde_json::{Value, json};

use crate::bake::open_source;
use crate::cache::is_asset;

type Facts = Vec<(&'static str, Value)>;

pub fn describe(path: &Path, as_json: bool) -> Result<String> {
    let facts = if is_asset(path) { of_asset(path)? } else { of_source(path)? };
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
        ("format_version", json!(FORMAT_VERSION)),
        ("points", json!(manifest.points)),
        ("nodes", json!(manifest.nodes())),
        ("regions", json!(manifest.regions)),
        ("levels", json!(manifest.levels.len())),
        ("has_color", json!(manifest.has_color)),
        ("bytes", json!(path.metadata()?.len())),
    ])
}

fn of_source(path: &Path) -> Result<Facts> {
    let (kind, triangles, points, has_color, bounds) = match open_source(path)?.geometry {
        Geometry::Mesh(mesh) => ("mesh", mesh.triangles(), mesh.distinct_vertices(), mesh.has_color(), mesh.bounds()),
        Geometry::Scan(scan) => {
            let (has_color, mut points, mut bounds) = (scan.has_color, 0, Bounds::EMPTY);
            for piece in scan.read_all() {
                let positions = piece?.positions;
                points += positions.iter().filter(|position| position.iter().all(|v| v.is_finite())).count();
                bounds = bounds.including(&positions);
            }
            ("points", 0, points, has_color, bounds)
        }
    };
    Ok(vec![
        ("kind", json!(kind)),
        ("triangles", json!(triangles)),
        ("points", json!(points)),
        ("has_color", json!(has_color)),
        ("bounds", json!({ "min": bounds.min, "max": bounds.max })),
    ])
}
