//! The names of numbered pictures, such as `frames/%04d.png`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use impasto_scene::folder_of;

/// A path whose file name has a `%d` or a `%04d` in place of a number.
#[derive(Clone)]
pub struct Numbering {
    pattern: PathBuf,
    prefix: String,
    /// Numbers are padded with zeros to this many digits.
    digits_min: usize,
    suffix: String,
}

/// A file whose name fits a [`Numbering`].
pub(crate) struct NumberedFile {
    pub number: u64,
    pub path: PathBuf,
}

impl Numbering {
    /// `None` unless the file's name has a placeholder. Of several, the first counts.
    pub fn of(pattern: &Path) -> Option<Self> {
        let name = pattern.file_name()?.to_string_lossy();
        name.match_indices('%').find_map(|(percent_at, _)| {
            let (width, suffix) = name[percent_at + 1..].split_once('d')?;
            let digits_min = if width.is_empty() { 0 } else { width.parse::<u8>().ok()? };
            Some(Self {
                pattern: pattern.to_owned(),
                prefix: name[..percent_at].to_owned(),
                digits_min: digits_min.into(),
                suffix: suffix.to_owned(),
            })
        })
    }

    pub(crate) fn path(&self, number: u64) -> PathBuf {
        let Self { pattern, prefix, digits_min, suffix } = self;
        pattern.with_file_name(format!("{prefix}{number:0digits_min$}{suffix}"))
    }

    /// The files on disk that have such names, in the order of their numbers.
    pub(crate) fn existing_files(&self) -> Vec<NumberedFile> {
        let Ok(entries) = folder_of(&self.pattern).read_dir() else { return Vec::new() };
        let mut files: Vec<_> = entries.flatten().filter_map(|entry| self.file_named(&entry.file_name())).collect();
        files.sort_by_key(|file| file.number);
        files
    }

    fn file_named(&self, name: &OsStr) -> Option<NumberedFile> {
        let digits = name.to_str()?.strip_prefix(&self.prefix)?.strip_suffix(&self.suffix)?;
        let number = digits.parse().ok()?;
        let path = self.path(number);
        // A number with other padding belongs to another sequence.
        (path.file_name() == Some(name)).then_some(NumberedFile { number, path })
    }
}
