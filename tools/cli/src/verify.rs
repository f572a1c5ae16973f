//! `impasto verify`: reads all of an asset or a PAM, and checks it for damage.

use std::path::Path;

use anyhow::{Context, Result, bail};
use impasto_pipeline::internal::{is_asset, is_pam};
use impasto_scene::{open_asset, open_pam};

use crate::console::print_line;

pub fn run(file: &Path) -> Result<()> {
    let name = file.display();
    if is_pam(file) {
        let tones = open_pam(file)?.tones.len();
        return print_line(&format!("{name}: all {tones} tones are sound"));
    }
    if file.is_file() && !is_asset(file) {
        bail!("{name}: this is neither an asset nor a PAM; `impasto info` reads any other file through");
    }
    let pages = open_asset(file)?.verify().with_context(|| name.to_string())?;
    print_line(&format!("{name}: all {pages} pages are sound"))
}
