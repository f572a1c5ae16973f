//! Tells assets and PAMs from other files.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use impasto_formats::{asset, pam};

use crate::error::{Error, Result};

/// Whether a file is an asset, by its first bytes or by its extension.
pub fn is_asset(path: &Path) -> bool {
    starts_with(path, asset::MAGIC) || has_extension(path, "impasto")
}

/// Whether a file is a PAM, by its first bytes or by its extension.
pub fn is_pam(path: &Path) -> bool {
    starts_with(path, pam::MAGIC) || has_extension(path, "pam")
}

fn starts_with(path: &Path, magic: [u8; 8]) -> bool {
    let Ok(mut file) = File::open(path) else { return false };
    let mut first_bytes = [0; 8];
    file.read_exact(&mut first_bytes).is_ok() && first_bytes == magic
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Refuses to replace a file of another `kind`. If a shell expands `*.laz` where the output's name belongs, the first
/// scan would otherwise be destroyed.
pub(crate) fn check_replaceable(output: &Path, is_of_kind: fn(&Path) -> bool, kind: &'static str) -> Result<()> {
    let has_contents = output.metadata().is_ok_and(|metadata| metadata.len() > 0);
    if has_contents && !is_of_kind(output) {
        return Err(Error::WouldReplace { file: output.to_owned(), kind });
    }
    Ok(())
}
