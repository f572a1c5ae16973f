//! `impasto demo`.

use std::ffi::{OsStr, OsString};
use std::io::Cursor;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;
use impasto_formats::asset::Asset;
use impasto_import::{Geometry, Notes, Source};
use impasto_player::{Display, LookOptions};

use crate::output::{Output, create_folder};
use crate::pictures::Pictures;
use crate::progress::Bar;
use crate::{learn, nocturne, render, still_life};

const NAME: &str = "still-life";
const DEFAULT_FOLDER: &str = "impasto-demo";
const PAINTING: &str = "nocturne";
/// Each picture's name, the options that paint it, and whether it is in the brushwork of the painting.
const PICTURES: [(&str, &[&str], bool); 4] = [
    ("still-life.png", &["--size=1440x1080"], false),
    ("close-up.png", &["--size=1440x1080", "--zoom=2"], false),
    ("regions.png", &["--view=regions"], false),
    ("still-life-nocturne.png", &["--size=1440x1080"], true),
];

pub fn run(folder: Option<PathBuf>) -> Result<()> {
    if let Some(folder) = folder {
        return write_pictures(&folder);
    }
    let Ok(display) = Display::connect() else {
        eprintln!("There is no display, so the pictures go to {DEFAULT_FOLDER}/.");
        return write_pictures(Path::new(DEFAULT_FOLDER));
    };
    let (scene, pam) = (bake_scene()?, learn::from_picture(&nocturne::painting())?.pam);
    let options = [&[NAME][..], &[NAME, "--pam", PAINTING, "--set=pam.flow=2"]].map(LookOptions::parse_from);
    let show = |options: &LookOptions| {
        Ok((Some(Asset::open(Cursor::new(scene.clone()))?.into()), options.look(|_| Ok(pam.clone()))?))
    };
    eprintln!("Drag to orbit, right-drag to pan, scroll to zoom and fly with WASD. R goes back, and Esc closes.");
    eprintln!("Tab changes between oil and the brushwork of a painting.");
    display.play(options.iter().map(show).collect::<Result<_>>()?, None, NAME, &options[0])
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
    let (painting, pam) = (nocturne::painting(), folder.join(PAINTING).with_extension("pam"));
    let learned = learn::from_picture(&painting)?;
    Output::create(&pam)?.commit_with(&learned.pam.encode())?;
    crate::say(&pam.display().to_string())?;
    for (ending, picture) in [("", painting.clone()), ("-sheet", learned.sheet(&painting))] {
        let path = folder.join(format!("{PAINTING}{ending}.png"));
        Pictures::prepare(&path, None, &[])?.save_picture(picture)?;
        crate::say(&path.display().to_string())?;
    }
    PICTURES.iter().try_for_each(|(name, options, has_pam)| {
        let option = |name: &str, path: &Path| [OsStr::new(name), path.as_os_str()].join(OsStr::new("="));
        let files = [Some(option("--output", &folder.join(name))), has_pam.then(|| option("--pam", &pam))];
        let words = [NAME].iter().chain(*options).map(OsString::from).chain(files.into_iter().flatten());
        render::run(&render::Arguments::parse_from(words.chain(["--".into(), asset.clone().into()])))
    })
}
