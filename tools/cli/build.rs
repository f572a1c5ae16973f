//! Builds the browser's player, for `impasto` to hold. So `publish` needs neither a checkout nor a network.
//!
//! With `IMPASTO_WEB_PLAYER` set to a compiled `browser.wasm`, that is taken instead. Without Rust's wasm
//! target, all but `publish` still builds.

use std::env::{var, var_os, vars_os};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";
/// The player's own crates, each after `impasto-`. They lie in a checkout, or wherever cargo has unpacked them.
const WEB: &str = "web";
const UNDER_WEB: [&str; 4] = ["formats", "shaders", "render", "player"];
/// A package that only makes the player's library a program. `cdylib` cannot be asked of a dependency.
const MANIFEST: &str = r#"
[workspace]

[package]
name = "browser"
edition = "2024"

[lib]
path = "lib.rs"
crate-type = ["cdylib"]

[profile.release]
opt-level = "s"
panic = "abort"
strip = "debuginfo"
"#;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn printed(rustc: &Path, what: &str) -> Option<PathBuf> {
    let output = Command::new(rustc).args(["--print", what, "--target", TARGET]).output().ok()?;
    Some(String::from_utf8(output.stdout).ok()?.trim().into())
}

/// A cargo that can build for the browser.
fn cargo() -> Option<Command> {
    let rustc = PathBuf::from(var_os("RUSTC")?);
    let library = printed(&rustc, "target-libdir")?;
    let (mut command, rustlib) = (Command::new(var_os("CARGO")?), library.ancestors().nth(2)?);
    let is_installed = library.is_dir();
    // Debian has no such target, but has the source of the standard library to build it from.
    let debian = Path::new("/usr/bin/rustc");
    if !is_installed {
        println!("cargo::rerun-if-changed={}", rustlib.display());
        printed(debian, "sysroot").filter(|root| root.join("lib/rustlib/src/rust/library").is_dir())?;
        command = Command::new(debian.with_file_name("cargo"));
    }
    // The outer build's flags, and clippy, are not meant for this one.
    let is_outer = |name: &str| {
        ["CARGO_ENCODED_RUSTFLAGS", "CARGO_BUILD_TARGET", "RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER"].contains(&name)
    };
    vars_os()
        .filter(|(name, _)| name.to_str().is_some_and(is_outer))
        .for_each(|(name, _)| _ = command.env_remove(name));
    command.arg("build");
    if !is_installed {
        let linker = rustlib.join(var_os("HOST")?).join("bin/rust-lld");
        command.arg("-Zbuild-std=std,panic_abort").env("RUSTC", debian).env("RUSTC_BOOTSTRAP", "1");
        command.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
    }
    Some(command)
}

fn source_of(name: &str) -> Result<PathBuf> {
    Ok(var(format!("DEP_IMPASTO_{}_SOURCE", name.to_uppercase()))?.into())
}

/// Writes that package into `folder`, with the versions that this build has locked.
fn write_package(folder: &Path) -> Result<()> {
    let paths = |names: &[&str]| -> Result<String> {
        let escaped =
            |name| -> Result<_> { Ok(source_of(name)?.to_string_lossy().replace('\\', "\\\\").replace('"', "\\\"")) };
        names.iter().map(|name| Ok(format!("impasto-{name}.path = \"{}\"\n", escaped(name)?))).collect()
    };
    // A package names the others by their versions alone, whereas a checkout has their paths.
    let is_packaged = source_of(WEB)?.join("Cargo.toml.orig").exists();
    let (web, patches) = (paths(&[WEB])?, paths(if is_packaged { &UNDER_WEB } else { &[] })?);
    std::fs::create_dir_all(folder)?;
    std::fs::write(folder.join("Cargo.toml"), format!("{MANIFEST}[dependencies]\n{web}[patch.crates-io]\n{patches}"))?;
    std::fs::write(folder.join("lib.rs"), "pub use impasto_web::*;")?;
    let mut locks = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().map(|above| above.join("Cargo.lock"));
    if let Some(lock) = locks.find(|lock| lock.is_file()) {
        println!("cargo::rerun-if-changed={}", lock.display());
        std::fs::write(folder.join("Cargo.lock"), std::fs::read(lock)?)?;
    }
    Ok(())
}

fn compile(out: &Path) -> Result<Option<PathBuf>> {
    println!("cargo::rerun-if-env-changed=IMPASTO_WEB_PLAYER");
    if let Some(given) = var_os("IMPASTO_WEB_PLAYER") {
        println!("cargo::rerun-if-changed={}", Path::new(&given).display());
        return Ok(Some(given.into()));
    }
    for name in UNDER_WEB.iter().chain([&WEB]) {
        println!("cargo::rerun-if-changed={}", source_of(name)?.display());
    }
    let Some(mut cargo) = cargo() else {
        println!("cargo::warning=`impasto publish` will not work; run `rustup target add {TARGET}`, and build again");
        return Ok(None);
    };
    // One folder beside the profiles serves them all.
    let folder = out.ancestors().nth(4).unwrap_or(out).join("browser");
    write_package(&folder)?;
    cargo.args(["--release", "--target", TARGET, "--target-dir"]).arg(&folder);
    match cargo.current_dir(&folder).status()?.success() {
        true => Ok(Some(folder.join(TARGET).join("release/browser.wasm"))),
        false => Err("the browser's player did not compile".into()),
    }
}

fn main() -> Result<()> {
    let out = PathBuf::from(var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    let (page, mut files) = (source_of(WEB)?.join("page"), Vec::new());
    println!("cargo::rerun-if-changed={}", page.display());
    if let Some(wasm) = compile(&out)? {
        let mut bindgen = Bindgen::new();
        bindgen.input_path(wasm).out_name("impasto").web(true)?.omit_default_module_path(false).typescript(false);
        bindgen.remove_name_section(true).remove_producers_section(true).generate(&out)?;
        files.extend(["impasto.js", "impasto_bg.wasm"].map(|name| out.join(name)));
        files.extend(["index.html", "page.css", "page.js", "files.js", "hands.js"].map(|name| page.join(name)));
    }
    let entry = |file: &PathBuf| format!("({:?}, include_bytes!({file:?})),", file.file_name().unwrap_or_default());
    Ok(std::fs::write(out.join("player.rs"), format!("&[{}]", files.iter().map(entry).collect::<String>()))?)
}
