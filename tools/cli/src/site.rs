//! The folder of a published site. Its files are named by their contents and the page comes last, so a visitor or a
//! cache never mixes two editions, and an edition that fails leaves the last one whole.

use std::collections::BTreeSet;
use std::io::{Cursor, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use impasto_player::{Output, Unfinished, check_writable, create_folder};

/// The browser's player, as `build.rs` leaves it: each file's name and bytes. There are none if it was not built.
const PLAYER: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/player.rs"));
const PAGE: &str = "index.html";
const SCENE: &str = "scene.toml";
/// In every page, so that no other is ever replaced.
const MARK: &str = r#"<meta name="generator" content="Impasto">"#;
/// The page lists the files of its edition, so that the next takes away those alone.
const LIST: &str = r#"<meta name="impasto-files" content=""#;

pub struct Site {
    folder: PathBuf,
    /// The files and folders of this edition.
    names: BTreeSet<String>,
    earlier: Vec<String>,
    /// What this edition has added, and takes away again unless it is finished.
    added: Vec<Unfinished>,
}

fn escaped(text: &str) -> String {
    text.chars()
        .map(|own| if "&<>\"'{}".contains(own) { format!("&#{};", u32::from(own)) } else { own.into() })
        .collect()
}

/// The files that a `page` lists, without any name that could lead out of its folder.
fn listed(page: &str) -> impl Iterator<Item = &str> {
    let list = page.split_once(LIST).and_then(|(_, rest)| rest.split('"').next()).unwrap_or_default();
    list.split(' ').filter(|name| {
        name.contains('-') && name.bytes().all(|own| own.is_ascii_alphanumeric() || b"-.".contains(&own))
    })
}

pub fn hash_of(source: &mut impl Read) -> std::io::Result<String> {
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
        check_writable(folder)?;
        let page = std::fs::read_to_string(folder.join(PAGE)).unwrap_or_default();
        for path in [PAGE, SCENE].map(|name| folder.join(name)).iter().filter(|path| path.exists()) {
            if !page.contains(MARK) {
                bail!(
                    "{}: this is not from `impasto publish`, and would be replaced; choose another folder",
                    path.display()
                );
            }
            Output::create_apart_from(path, inputs)?;
        }
        let inputs: Vec<_> = inputs.iter().flat_map(|input| input.canonicalize()).collect();
        let earlier =
            listed(&page).filter(|name| folder.join(name).canonicalize().is_ok_and(|own| !inputs.contains(&own)));
        let earlier = earlier.map(Into::into).collect();
        Ok(Self { folder: folder.to_owned(), names: BTreeSet::new(), earlier, added: Vec::new() })
    }

    /// Where a file or folder of this edition goes.
    fn place(&mut self, name: &str) -> Result<PathBuf> {
        let path = self.folder.join(name);
        self.added.extend([&self.folder, &path].into_iter().filter(|own| !own.exists()).map(|own| Unfinished::at(own)));
        create_folder(&self.folder).map(|()| path)
    }

    /// Adds a file of a `kind`, and returns its name.
    pub fn copy(&mut self, kind: &str, ending: &str, mut source: impl Read + Seek) -> Result<String> {
        source.rewind()?;
        let name = format!("{kind}-{}.{ending}", hash_of(&mut source)?);
        if self.names.insert(name.clone()) {
            let (path, ()) = (self.place(&name)?, source.rewind()?);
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
        create_folder(&self.place(&player)?)?;
        for (name, bytes) in PLAYER {
            match *name {
                PAGE => page = String::from_utf8_lossy(bytes).into_owned(),
                name => Output::create(&self.folder.join(&player).join(name))?.commit_with(bytes)?,
            }
        }
        self.names.insert(player.clone());
        let files = Vec::from_iter(self.names.iter().cloned()).join(" ");
        for (slot, text) in
            [("{files}", files.as_str()), ("{player}", player.as_str()), ("{poster}", poster), ("{title}", title)]
        {
            page = page.replace(slot, &escaped(text));
        }
        self.added.drain(..).for_each(Unfinished::keep);
        for (name, text) in [(SCENE, scene), (PAGE, &page)] {
            Output::create(&self.folder.join(name))?.commit_with(text.as_bytes())?;
        }
        for path in self.earlier.iter().filter(|name| !self.names.contains(*name)).map(|name| self.folder.join(name)) {
            _ = std::fs::remove_file(&path).or_else(|_| std::fs::remove_dir_all(&path));
        }
        Ok(())
    }
}
