//! Converts between [`BakeOptions`] and the `bake` table of an object in a scene, whose values are all text.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::str::FromStr;

use impasto_formats::scene::Object;
use impasto_import::Up;

use super::options::BakeOptions;
use crate::byte_size::parse_memory;
use crate::error::{Error, Result};
use crate::limits;

impl BakeOptions {
    /// The options that are given, as a table.
    pub(crate) fn to_table(&self) -> BTreeMap<String, String> {
        // The pattern has no `..`, so that a new field cannot be forgotten here.
        let Self { points, up, quantise, j_neighbours, merge, depth, depth_scale, regions, directions, guides } = self;
        let file_name = |file: &Option<PathBuf>| file.as_ref().map(|file| file.to_string_lossy().into_owned());
        let rows = [
            ("points", points.map(|number| number.to_string())),
            ("up", up.map(|axis| axis_name(axis).to_owned())),
            ("quantise", quantise.map(|number| number.to_string())),
            ("j-neighbours", j_neighbours.map(|number| number.to_string())),
            ("merge", merge.map(|number| number.to_string())),
            ("depth", file_name(depth)),
            ("depth-scale", depth_scale.map(|number| number.to_string())),
            ("regions", file_name(regions)),
            ("directions", file_name(directions)),
            ("guides", file_name(guides)),
        ];
        rows.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
    }

    /// Reads an object's table. A key may have `_` in place of `-`.
    pub(crate) fn of_object(object: &Object) -> Result<Self> {
        let refusal = |cause| Error::BakeTable { name: object.file.clone(), table: object.bake.clone(), cause };
        let mut options = Self::default();
        let mut keys_seen = BTreeSet::new();
        for (written_key, value) in &object.bake {
            let key = written_key.replace('_', "-");
            options
                .set(&key, value)
                .map_err(|remedy| refusal(format!("`{written_key} = {value}` cannot be used; {remedy}")))?;
            if !keys_seen.insert(key) {
                return Err(refusal(format!("`{written_key}` is given twice; remove one")));
            }
        }
        options.check().map_err(|error| refusal(error.to_string()))?;
        Ok(options)
    }

    /// Sets one option from its text. The error is the remedy.
    fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        match key {
            "points" => self.points = Some(number(value)?),
            "up" => self.up = Some(value.parse()?),
            "quantise" => self.quantise = Some(number(value)?),
            "j-neighbours" => self.j_neighbours = Some(number(value)?),
            "merge" => self.merge = Some(number(value)?),
            "depth" => self.depth = Some(path(value)?),
            "depth-scale" => self.depth_scale = Some(number(value)?),
            "regions" => self.regions = Some(path(value)?),
            "directions" => self.directions = Some(path(value)?),
            "guides" => self.guides = Some(path(value)?),
            // A table may hold these three, but they are only checked: a scene does not choose a machine's resources.
            "threads" => {
                let threads: u16 = number(value)?;
                limits::check("threads", Some(threads), limits::THREADS).map_err(|error| error.to_string())?;
            }
            "memory" => _ = parse_memory(value)?,
            "scratch" => _ = path(value)?,
            _ => return Err("there is no such key, so check its spelling".into()),
        }
        Ok(())
    }
}

fn number<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|_| "use a number within the key's range")
}

fn path(text: &str) -> Result<PathBuf, &'static str> {
    if text.is_empty() { Err("name a file") } else { Ok(text.into()) }
}

fn axis_name(axis: Up) -> &'static str {
    match axis {
        Up::X => "x",
        Up::Y => "y",
        Up::Z => "z",
        Up::NegativeX => "-x",
        Up::NegativeY => "-y",
        Up::NegativeZ => "-z",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(rows: &[(&str, &str)]) -> Result<BakeOptions> {
        let mut object = Object::of("model.obj");
        object.bake = rows.iter().map(|(key, value)| (key.to_string(), value.to_string())).collect();
        BakeOptions::of_object(&object)
    }

    #[test]
    fn every_option_survives_a_round_trip() {
        let options = BakeOptions {
            points: Some(100_000_000),
            up: Some(Up::NegativeZ),
            quantise: Some(0.1),
            j_neighbours: Some(12),
            merge: Some(0.02),
            depth: Some("depth.png".into()),
            depth_scale: Some(1.5),
            regions: Some("regions.png".into()),
            directions: Some("directions.png".into()),
            guides: Some("guides.png".into()),
        };
        let mut object = Object::of("photo.jpg");
        object.bake = options.to_table();
        assert_eq!(BakeOptions::of_object(&object).unwrap(), options);
    }

    #[test]
    fn keys_of_resources_are_accepted_and_change_nothing() {
        let options = read(&[("threads", "2"), ("memory", "4G"), ("scratch", "elsewhere")]).unwrap();
        assert_eq!(options, BakeOptions::default());
    }

    #[test]
    fn bad_tables_are_refused() {
        let tables: [&[(&str, &str)]; 8] = [
            &[("pionts", "9")],
            &[("points", "0")],
            &[("merge", "nan")],
            &[("up", "w")],
            &[("depth", "")],
            &[("depth-scale", "1")],
            &[("threads", "0")],
            &[("j-neighbours", "8"), ("j_neighbours", "9")],
        ];
        for table in tables {
            assert!(matches!(read(table), Err(Error::BakeTable { .. })), "{table:?}");
        }
    }
}
