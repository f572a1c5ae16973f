//! `impasto demo`.

use std::ffi::OsStr;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;
use impasto_formats::asset::Asset;
use impasto_import::{Geometry, Notes, Source};
use impasto_player::{Display, LookOptions};

use crate::output::{Output, create_folder};
use crate::progress::Bar;
use crate::{render, still_life};

const NAME: &str = "still-life";
const DEFAULT_FOLDER: &str = "impasto-demo";
/// Each picture's name, and the options that paint it.
const PICTURES: [(&str, &[&str]); 3] = [
    ("still-life.png", &["--size=1440x1080"]),
    ("close-up.png", &["--size=1440x1080", "--zoom=2"]),
    ("regions.png", &["--view=regions"]),
];

pub fn run(folder: Option<PathBuf>) -> Result<()> {
    if let Some(folder) = folder {
        return write_pictures(&folder);
    }
    let Ok(display) = Display::connect() else {
        eprintln!("There is no display, so the pictures go to {DEFAULT_FOLDER}/.");
        return write_pictures(Path::new(DEFAULT_FOLDER));
    };
    let look = LookOptions::parse_from([NAME]);
    let asset = Asset::open(Cursor::new(bake_scene()?))?;
    eprintln!("Drag to orbit, right-drag to pan, scroll to zoom and fly with WASD. R goes back, and Esc closes.");
    display.play(asset, NAME, look.style()?, &look)
}

fn bake_scene() -> Result<Vec<u8>> {
    let source =
        Source { geometry: Geometry::Mesh(still_life::mesh()), notes: Notes { faces_z: true, ..Notes::default() } };
    let mut bytes = Vec::new();
    impasto_bake::bake(vec![source], &Default::default(), &Bar::new(), &mut bytes).context(NAME)?;
    Ok(bytes)
}

fn write_pictures(folder: &Path) -> Result<()> {
    create_folder(folder)?;
    let asset = folder.join(NAME).with_extension("impasto");
    Output::create(&asset)?.commit_with(&bake_scene()?)?;
    crate::say(&asset.display().to_string())?;
    PICTURES.iter().try_for_each(|(name, options)| {
        let mut output = std::ffi::OsString::from("--output=");
        output.push(folder.join(name));
        let words = [NAME].iter().chain(*options).map(OsStr::new).chain([&output, OsStr::new("--"), asset.as_os_str()]);
        render::run(&render::Arguments::parse_from(words))
    })
}
