//! The names of numbered pictures, such as `frames/%04d.png`.

use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Numbering {
    pattern: PathBuf,
    before: String,
    /// The fewest digits.
    width: usize,
    after: String,
}

impl Numbering {
    /// `None` unless the file's name has a `%d` or a `%04d`.
    pub fn of(pattern: &Path) -> Option<Self> {
        let name = pattern.file_name()?.to_string_lossy();
        name.match_indices('%').find_map(|(at, _)| {
            let (digits, after) = name[at + 1..].split_once('d')?;
            let width = if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()? }.into();
            Some(Self { pattern: pattern.to_owned(), before: name[..at].to_owned(), width, after: after.to_owned() })
        })
    }

    pub fn path(&self, number: u64) -> PathBuf {
        let Self { pattern, before, width, after } = self;
        pattern.with_file_name(format!("{before}{number:0width$}{after}"))
    }

    /// The files that are there, with their numbers, in order.
    pub fn existing(&self) -> Vec<(u64, PathBuf)> {
        let numbered = |entry: std::fs::DirEntry| {
            let name = entry.file_name();
            let number = name.to_str()?.strip_prefix(&self.before)?.strip_suffix(&self.after)?.parse().ok()?;
            Some((number, self.path(number))).filter(|(_, path)| path.file_name() == Some(&name))
        };
        let entries = impasto_player::folder_of(&self.pattern).read_dir().into_iter().flatten().flatten();
        let mut found: Vec<_> = entries.filter_map(numbered).collect();
        found.sort();
        found
    }
}
