//! The folder of a published site. Its files are named by their contents and the page is written last, so a visitor or
//! a cache never mixes two editions, and an edition that fails leaves the previous one whole.

use std::collections::BTreeSet;
use std::io::{self, Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};

use impasto_formats::scene::Scene;
use impasto_scene::{AtomicFile, CleanupGuard, check_writable, create_folder};

use crate::error::{Result, SiteError};
use crate::stamp::checksum;

const PAGE_FILE: &str = "index.html";
const SCENE_FILE: &str = "scene.toml";
/// Every page of ours holds this, and no page without it is ever replaced.
const GENERATOR_TAG: &str = r#"<meta name="generator" content="Impasto">"#;
/// The start of the tag in which a page lists the files of its edition, so that the next edition removes those alone.
const FILE_LIST_TAG: &str = r#"<meta name="impasto-files" content=""#;

/// The name and the bytes of each file of the web player. Its `index.html` is the template of the page.
pub type WebPlayer<'a> = &'a [(&'a str, &'a [u8])];

pub struct SiteFolder {
    path: PathBuf,
    /// The names of this edition's files and folders.
    names: BTreeSet<String>,
    /// The names of the previous edition's, apart from any that are inputs of this one.
    previous_names: Vec<String>,
    /// What this edition has created, which is removed again unless the edition is finished.
    created: Vec<CleanupGuard>,
}

impl SiteFolder {
    /// Checks that a site can go into the folder at `path`, over none of `inputs`. Nothing is written yet.
    pub fn prepare(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        if path.is_file() {
            return Err(SiteError::FolderIsFile(path.to_owned()).into());
        }
        check_writable(path)?;
        let previous_page = std::fs::read_to_string(path.join(PAGE_FILE)).unwrap_or_default();
        for name in [PAGE_FILE, SCENE_FILE] {
            let file = path.join(name);
            if !file.exists() {
                continue;
            }
            if !previous_page.contains(GENERATOR_TAG) {
                return Err(SiteError::ForeignFile(file).into());
            }
            drop(AtomicFile::create_apart_from(&file, inputs)?);
        }

        let inputs: Vec<PathBuf> = inputs.iter().flat_map(|input| input.canonicalize()).collect();
        let is_removable = |name: &&str| path.join(name).canonicalize().is_ok_and(|file| !inputs.contains(&file));
        let previous_names = listed_names(&previous_page).filter(is_removable).map(String::from).collect();
        Ok(Self { path: path.to_owned(), names: BTreeSet::new(), previous_names, created: Vec::new() })
    }

    /// Copies `source` into the site as `KIND-CHECKSUM.EXTENSION`, and returns that name.
    pub fn add_file(&mut self, kind: &str, extension: &str, mut source: impl Read + Seek) -> Result<String> {
        let checksum = source.rewind().and_then(|()| checksum(&mut source)).map_err(io_error(&self.path))?;
        let name = format!("{kind}-{checksum}.{extension}");
        if self.names.contains(&name) {
            return Ok(name);
        }
        let path = self.claim(&name)?;
        let mut file = AtomicFile::create(&path)?;
        copy_from_start(&mut source, &mut file.writer).map_err(io_error(&path))?;
        file.commit()?;
        Ok(name)
    }

    /// Like [`Self::add_file`], from memory.
    pub fn add_bytes(&mut self, kind: &str, extension: &str, bytes: impl AsRef<[u8]>) -> Result<String> {
        self.add_file(kind, extension, Cursor::new(bytes))
    }

    /// Adds the player, the `scene` and the page, and removes what only the previous edition used. `poster` is the name
    /// of a file in the site, or empty.
    pub fn finish(mut self, scene: &Scene, poster: &str, player: WebPlayer) -> Result<()> {
        let player_folder = self.add_player(player)?;
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let page = page_template(player)
            .replace("{files}", &escape_html(&names.join(" ")))
            .replace("{player}", &escape_html(&player_folder))
            .replace("{poster}", &escape_html(poster))
            .replace("{title}", &escape_html(&scene.title));

        for guard in self.created.drain(..) {
            guard.keep();
        }
        AtomicFile::create(&self.path.join(SCENE_FILE))?.commit_with(scene.to_toml().as_bytes())?;
        AtomicFile::create(&self.path.join(PAGE_FILE))?.commit_with(page.as_bytes())?;

        for name in self.previous_names.iter().filter(|name| !self.names.contains(*name)) {
            let path = self.path.join(name);
            _ = std::fs::remove_file(&path).or_else(|_| std::fs::remove_dir_all(&path));
        }
        Ok(())
    }

    /// Writes all of the player but its page into a folder that is named by their contents, and returns that name.
    fn add_player(&mut self, player: WebPlayer) -> Result<String> {
        let all_bytes: Vec<u8> = player.iter().flat_map(|(_, bytes)| *bytes).copied().collect();
        let checksum = checksum(&mut all_bytes.as_slice()).expect("reading a slice cannot fail");
        let folder_name = format!("player-{checksum}");
        let folder = self.claim(&folder_name)?;
        create_folder(&folder)?;
        for (name, bytes) in player.iter().filter(|(name, _)| *name != PAGE_FILE) {
            AtomicFile::create(&folder.join(name))?.commit_with(bytes)?;
        }
        Ok(folder_name)
    }

    /// Makes `name` part of this edition, and returns its path. The site's folder is created if need be.
    fn claim(&mut self, name: &str) -> Result<PathBuf> {
        let path = self.path.join(name);
        for needed in [&self.path, &path] {
            if !needed.exists() {
                self.created.push(CleanupGuard::new(needed));
            }
        }
        create_folder(&self.path)?;
        self.names.insert(name.to_owned());
        Ok(path)
    }
}

/// For `map_err` on an operation that writes `file`.
pub fn io_error(file: &Path) -> impl FnOnce(io::Error) -> SiteError {
    move |source| SiteError::Io { file: file.to_owned(), source }
}

fn copy_from_start(source: &mut (impl Read + Seek), destination: &mut impl Write) -> io::Result<()> {
    source.rewind()?;
    io::copy(source, destination)?;
    destination.flush()
}

fn page_template(player: WebPlayer) -> String {
    let page = player.iter().find(|(name, _)| *name == PAGE_FILE);
    page.map(|(_, bytes)| String::from_utf8_lossy(bytes).into_owned()).unwrap_or_default()
}

/// Braces are escaped too, so that a text is never taken for a slot of the template.
fn escape_html(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if "&<>\"'{}".contains(character) {
            escaped.push_str(&format!("&#{};", u32::from(character)));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// The names that a `page` lists, without any that could lead out of its folder.
fn listed_names(page: &str) -> impl Iterator<Item = &str> {
    let after_tag = page.split_once(FILE_LIST_TAG).map_or("", |(_, rest)| rest);
    let list = after_tag.split('"').next().unwrap_or_default();
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-.".contains(&byte);
    list.split(' ').filter(move |name| name.contains('-') && name.bytes().all(is_plain))
}
