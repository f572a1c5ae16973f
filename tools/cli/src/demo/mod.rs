//! `impasto demo`.

pub mod nocturne;
mod still_life;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::Parser;
use impasto_formats::scene::Scene;
use impasto_import::{Geometry, Notes, Source};
use impasto_player::{Display, Graphics, Opening, Output, Shelf, Unfinished, create_folder};

use crate::pictures::Pictures;
use crate::progress::Bar;
use crate::workshop::Workshop;
use crate::{cache, render};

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
    Graphics::headless()?;
    if let Some(folder) = folder {
        return write_pictures(&folder);
    }
    let Ok(display) = Display::connect() else {
        eprintln!("There is no display, so the pictures go to {DEFAULT_FOLDER}/.");
        return write_pictures(Path::new(DEFAULT_FOLDER));
    };
    // A scene that is saved from the window names these files, so they are kept.
    let spare = Unfinished::temporary_folder()?;
    let folder = cache::folder().map(|cache| cache.join("demo")).filter(|folder| create_folder(folder).is_ok());
    let files = write_files(folder.as_deref().unwrap_or(spare.path()))?;
    let ([asset, pam, ..], mut shelf) = (files.map(|file| file.to_string_lossy().into_owned()), Shelf::default());
    let (mut scene, workshop) = (Scene::of_model(&asset), Workshop::default());
    scene.title = "Still life".into();
    shelf.pam(&workshop, &pam)?;
    display.play(Opening::load(NAME, scene, shelf, Arc::new(workshop))?, &Default::default())
}

pub fn write_still_life(file: &Path) -> Result<()> {
    let source =
        Source { geometry: Geometry::Mesh(still_life::mesh()), notes: Notes { faces_z: true, ..Notes::default() } };
    let mut asset = Output::create(file)?;
    impasto_bake::bake(vec![source], &Default::default(), &Bar::new(), &mut asset.writer).context(NAME)?;
    asset.commit()
}

pub fn write_pam(file: &Path, painting: &image::RgbaImage) -> Result<impasto_pam::Learned> {
    let learned = impasto_pam::learn(painting, &Default::default(), &Bar::new())?;
    Output::create(file)?.commit_with(&learned.pam.encode()).map(|()| learned)
}

/// Returns the asset, the PAM, the painting and its sheet.
fn write_files(folder: &Path) -> Result<[PathBuf; 4]> {
    let names = [
        format!("{NAME}.impasto"),
        format!("{PAINTING}.pam"),
        format!("{PAINTING}.png"),
        format!("{PAINTING}-sheet.png"),
    ];
    let files = names.map(|name| folder.join(name));
    write_still_life(&files[0])?;
    let painting = nocturne::painting();
    let learned = write_pam(&files[1], &painting)?;
    Pictures::prepare(&files[3], None, &[])?.save_picture(learned.sheet(&painting))?;
    Pictures::prepare(&files[2], None, &[])?.save_picture(painting).map(|()| files)
}

fn write_pictures(folder: &Path) -> Result<()> {
    create_folder(folder)?;
    let files = write_files(folder)?;
    files.iter().try_for_each(|file| crate::say(&file.display().to_string()))?;
    let [asset, pam, ..] = files;
    PICTURES.iter().try_for_each(|(name, options, has_pam)| {
        let option = |name: &str, path: &Path| [OsStr::new(name), path.as_os_str()].join(OsStr::new("="));
        let files = [Some(option("--output", &folder.join(name))), has_pam.then(|| option("--pam", &pam))];
        let words = [NAME].iter().chain(*options).map(OsString::from).chain(files.into_iter().flatten());
        render::run(&render::Arguments::parse_from(words.chain(["--".into(), asset.clone().into()])))
    })
}
