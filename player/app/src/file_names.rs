//! File names as the window shows them, and as it writes them into the files that it saves.

use std::path::{Component, Path, PathBuf};

use impasto_scene::{folder_of, is_url};

/// The last part of a path or a URL.
pub fn short_name(file: &str) -> &str {
    let separators = ['/', '\\'];
    file.trim_end_matches(separators).rsplit(separators).next().unwrap_or(file)
}

/// Replaces a leading `~/` by the user's folder, as a shell does.
pub fn expand_home(file: &str) -> String {
    if let Some(relative_path) = file.strip_prefix("~/")
        && let Some(home) = std::env::home_dir()
    {
        return home.join(relative_path).to_string_lossy().into_owned();
    }
    file.into()
}

/// The name by which the file at `referrer` should refer to `file`.
///
/// That is a relative path, unless the two have no more in common than the root.
pub fn name_relative_to(referrer: &Path, file: &str) -> String {
    if is_url(file) {
        return file.into();
    }
    let Ok(referrer_folder) = folder_of(referrer).canonicalize() else { return file.into() };
    let Ok(file_folder) = folder_of(file.as_ref()).canonicalize() else { return file.into() };

    let shared_len = referrer_folder.components().zip(file_folder.components()).take_while(|(a, b)| a == b).count();
    let root_len = referrer_folder.components().take_while(|part| !matches!(part, Component::Normal(_))).count();
    let folder: PathBuf = if shared_len > root_len {
        let steps_up = referrer_folder.components().skip(shared_len).map(|_| Component::ParentDir);
        steps_up.chain(file_folder.components().skip(shared_len)).collect()
    } else {
        file_folder
    };
    folder.join(short_name(file)).to_string_lossy().into_owned()
}
