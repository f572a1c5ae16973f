//! Lists the WGSL files, so that a new shader needs only its file. Also tells the build of `impasto` where this
//! source is, so that it can compile the browser's player from packages too.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};

fn sorted_entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in folder.read_dir()? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

fn main() -> Result<(), Box<dyn Error>> {
    let source = env!("CARGO_MANIFEST_DIR");
    println!("cargo::rerun-if-changed=wgsl");
    println!("cargo::metadata=source={source}");

    let mut files = String::new();
    for folder in sorted_entries(Path::new("wgsl"))?.iter().filter(|path| path.is_dir()) {
        for file in sorted_entries(folder)?.iter().filter(|path| path.extension() == Some("wgsl".as_ref())) {
            let folder = folder.file_name().unwrap_or_default();
            let name = file.file_stem().unwrap_or_default();
            let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))");
            writeln!(files, "File {{ folder: {folder:?}, name: {name:?}, text: {text} }},")?;
        }
    }
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    std::fs::write(out.join("files.rs"), format!("&[{files}]"))?;
    Ok(())
}
