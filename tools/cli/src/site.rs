//! The folder of a published site. Its files are named by their contents and the page comes last, so a visitor or a
//! cache never mixes two editions, and an edition that fails leaves the last one whole.

use std::collections::HashSet;
use std::io::{Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use impasto_player::{Output, create_folder};

/// The browser's player, as `build.rs` leaves it: each file's name and bytes. There are none if it was not built.
const PLAYER: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/player.rs"));
const PAGE: &str = "index.html";
const SCENE: &str = "scene.toml";
/// In every page, so that no other is ever replaced.
const MARK: &str = r#"<meta name="generator" content="Impasto">"#;

pub struct Site {
    folder: PathBuf,
    /// The files and folders of this edition.
    names: HashSet<String>,
}

fn escaped(text: &str) -> String {
    text.chars()
        .map(|own| if "&<>\"'{}".contains(own) { format!("&#{};", u32::from(own)) } else { own.into() })
        .collect()
}

/// Whether a name is such as `model-0123456789abcdef.impasto`.
fn is_ours(name: &str) -> bool {
    let (kind, digits) = name.split('.').next().and_then(|stem| stem.split_once('-')).unwrap_or_default();
    let is_hash = digits.len() == 16 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    is_hash && ["model", "brushwork", "picture", "style", "footage", "poster", "player"].contains(&kind)
}

fn hash_of(source: &mut impl Read) -> std::io::Result<String> {
    let (mut hasher, mut len, mut buffer) = (crc32fast::Hasher::new(), 0u32, vec![0; 1 << 16]);
    while let read @ 1.. = source.read(&mut buffer)? {
        hasher.update(&buffer[..read]);
        len = len.wrapping_add(read as u32);
    }
    Ok(format!("{:08x}{len:08x}", hasher.finalize()))
}

impl Site {
    /// Checks that a site can go into `folder`, over none of `inputs`. Nothing is written yet.
    pub fn prepare(folder: &Path, inputs: &[PathBuf]) -> Result<Self> {
        ensure!(
            !PLAYER.is_empty(),
            "this impasto was built without its web player; run `rustup target add wasm32-unknown-unknown`, and install it again"
        );
        ensure!(!folder.is_file(), "{}: this is a file; name a folder for the site", folder.display());
        let is_site = std::fs::read_to_string(folder.join(PAGE)).is_ok_and(|page| page.contains(MARK));
        for path in [PAGE, SCENE].map(|name| folder.join(name)).iter().filter(|path| path.exists()) {
            if !is_site {
                bail!(
                    "{}: this is not from `impasto publish`, and would be replaced; choose another folder",
                    path.display()
                );
            }
            Output::create_apart_from(path, inputs)?;
        }
        Ok(Self { folder: folder.to_owned(), names: HashSet::new() })
    }

    /// Adds a file of a `kind`, and returns its name.
    pub fn copy(&mut self, kind: &str, ending: &str, mut source: impl Read + Seek) -> Result<String> {
        create_folder(&self.folder)?;
        source.rewind()?;
        let name = format!("{kind}-{}.{ending}", hash_of(&mut source)?);
        if self.names.insert(name.clone()) {
            let (path, ()) = (self.folder.join(&name), source.rewind()?);
            let mut output = Output::create(&path)?;
            std::io::copy(&mut source, &mut output.writer)
                .and_then(|_| output.writer.flush())
                .with_context(|| path.display().to_string())?;
            output.commit()?;
        }
        Ok(name)
    }

    pub fn add(&mut self, kind: &str, ending: &str, bytes: impl AsRef<[u8]>) -> Result<String> {
        self.copy(kind, ending, Cursor::new(bytes))
    }

    /// Adds the player, the `scene` and the page, and takes away what an earlier edition left.
    pub fn finish(mut self, scene: &str, title: &str, poster: &str) -> Result<()> {
        let all: Vec<u8> = PLAYER.iter().flat_map(|(_, bytes)| *bytes).copied().collect();
        let (player, mut page) = (format!("player-{}", hash_of(&mut all.as_slice())?), String::new());
        create_folder(&self.folder.join(&player))?;
        for (name, bytes) in PLAYER {
            match *name {
                PAGE => page = String::from_utf8_lossy(bytes).into_owned(),
                name => Output::create(&self.folder.join(&player).join(name))?.commit_with(bytes)?,
            }
        }
        for (slot, text) in [("{player}", player.as_str()), ("{poster}", poster), ("{title}", title)] {
            page = page.replace(slot, &escaped(text));
        }
        for (name, text) in [(SCENE, scene), (PAGE, &page)] {
            Output::create(&self.folder.join(name))?.commit_with(text.as_bytes())?;
        }
        self.names.insert(player);
        for entry in self.folder.read_dir()?.flatten() {
            if entry.file_name().to_str().is_some_and(|name| is_ours(name) && !self.names.contains(name)) {
                _ = std::fs::remove_file(entry.path()).or_else(|_| std::fs::remove_dir_all(entry.path()));
            }
        }
        Ok(())
    }
}
