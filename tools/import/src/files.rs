//! Opens files, and finds those that a model names.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::Problem;
use crate::notes::Notes;

/// Opens a file for reading. A model may name any path, so pipes and devices are refused: they might never end.
pub fn open_regular_file(path: &Path) -> Result<File, Problem> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        return Err(Problem::new("this is a folder", "name the files in it, such as DIR/*.laz"));
    }
    if !metadata.is_file() {
        return Err(Problem::new("this is not a plain file", "save what it gives as one"));
    }
    Ok(File::open(path)?)
}

pub fn read_whole_file(path: &Path) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    open_regular_file(path)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Finds a file that a `model` names, perhaps with backslashes, in another case or by a stale path, and lists it in
/// `notes`. If there is no such file, the result is the path as written.
pub fn find_companion(model: &Path, name: &str, notes: &mut Notes) -> PathBuf {
    let folder = model.parent().unwrap_or(Path::new(""));
    let name = name.trim().trim_matches('"').replace('\\', "/");
    let mut path = folder.join(&name);
    if !path.is_file() {
        let file_name = name.rsplit('/').next().unwrap_or_default();
        let candidates = [&name, file_name, &format!("textures/{file_name}")];
        if let Some(found) = candidates.iter().find_map(|relative| find_ignoring_case(folder, relative)) {
            path = found;
        }
    }
    notes.companions.push(path.clone());
    path
}

fn find_ignoring_case(folder: &Path, relative_path: &str) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for component in relative_path.split('/').filter(|component| !matches!(*component, "" | ".")) {
        // The dot makes an empty path stand for the working folder.
        let mut entries = std::fs::read_dir(path.join(".")).ok()?.flatten();
        let entry = entries.find(|entry| entry.file_name().eq_ignore_ascii_case(component))?;
        path.push(entry.file_name());
    }
    Some(path)
}
