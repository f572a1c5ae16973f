//! Builds the web player, which `impasto` embeds so that `publish` needs neither a checkout nor a network.
//!
//! If `IMPASTO_WEB_PLAYER` names a compiled `browser.wasm`, that is embedded instead. Without Rust's wasm target, the
//! command still builds, and only `publish` fails.

use std::env::{var, var_os};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";
/// The web player's crate. Crates are named here without their `impasto-`.
const WEB_CRATE: &str = "web";
/// Our crates that the web player depends on.
const WEB_DEPENDENCIES: [&str; 4] = ["formats", "shaders", "render", "scene"];
/// What wasm-bindgen writes.
const GENERATED_FILES: [&str; 2] = ["impasto.js", "impasto_bg.wasm"];
/// The kinds of file in the web crate's `page` folder that a site holds.
const PAGE_EXTENSIONS: [&str; 3] = ["html", "css", "js"];
/// The outer build's flags, and clippy, are not meant for the web player's build.
const OUTER_BUILD_VARIABLES: [&str; 4] =
    ["CARGO_ENCODED_RUSTFLAGS", "CARGO_BUILD_TARGET", "RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER"];
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";

/// The manifest of a wrapper package that links the web crate as a `cdylib`, which cannot be asked of a dependency.
const WRAPPER_MANIFEST: &str = r#"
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

fn main() -> Result<()> {
    let out_folder = PathBuf::from(var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    let page_folder = source_folder(WEB_CRATE)?.join("page");
    rerun_if_changed(&page_folder);

    let mut files = Vec::new();
    if let Some(wasm) = compile_web_player(&out_folder)? {
        generate_bindings(&wasm, &out_folder)?;
        files.extend(GENERATED_FILES.map(|name| out_folder.join(name)));
        files.extend(page_files(&page_folder)?);
    }

    // `src/publish.rs` includes this list of names and bytes.
    let mut entries = String::new();
    for file in &files {
        let name = file.file_name().unwrap_or_default();
        entries.push_str(&format!("({name:?}, include_bytes!({file:?})),"));
    }
    std::fs::write(out_folder.join("player.rs"), format!("&[{entries}]"))?;
    Ok(())
}

/// The page, its style sheet and its scripts, in the order of their names. An editor's stray files are left out.
fn page_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let file = entry?.path();
        if file.extension().is_some_and(|extension| PAGE_EXTENSIONS.iter().any(|known| extension == *known)) {
            files.push(file);
        }
    }
    files.sort();
    Ok(files)
}

fn rerun_if_changed(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}

/// Where one of our crates lies: in a checkout, or wherever cargo has unpacked it. Its build script tells us.
fn source_folder(crate_name: &str) -> Result<PathBuf> {
    Ok(var(format!("DEP_IMPASTO_{}_SOURCE", crate_name.to_uppercase()))?.into())
}

/// Returns the compiled module, or `None` if no toolchain here can build it.
fn compile_web_player(out_folder: &Path) -> Result<Option<PathBuf>> {
    println!("cargo::rerun-if-env-changed=IMPASTO_WEB_PLAYER");
    if let Some(prebuilt) = var_os("IMPASTO_WEB_PLAYER") {
        rerun_if_changed(prebuilt.as_ref());
        return Ok(Some(prebuilt.into()));
    }
    for crate_name in WEB_DEPENDENCIES.into_iter().chain([WEB_CRATE]) {
        rerun_if_changed(&source_folder(crate_name)?);
    }
    let Some(mut cargo_build) = cargo_build_for_wasm() else {
        println!("cargo::warning=`impasto publish` will not work; run `rustup target add {TARGET}`, and build again");
        return Ok(None);
    };
    // OUT_DIR is TARGET_DIR/PROFILE/build/PACKAGE/out. One folder beside the profiles serves them all.
    let target_folder = out_folder.ancestors().nth(4).unwrap_or(out_folder);
    let package_folder = target_folder.join("browser");
    write_wrapper_package(&package_folder)?;
    cargo_build.args(["--release", "--target", TARGET, "--target-dir"]).arg(&package_folder);
    if !cargo_build.current_dir(&package_folder).status()?.success() {
        return Err("the browser's player did not compile".into());
    }
    Ok(Some(package_folder.join(TARGET).join("release/browser.wasm")))
}

/// A `cargo build` that can compile for the browser, if there is one.
fn cargo_build_for_wasm() -> Option<Command> {
    let rustc = PathBuf::from(var_os("RUSTC")?);
    // This folder is RUSTLIB/TARGET/lib, and exists only if the target is installed.
    let target_libraries = path_printed_by(&rustc, "target-libdir")?;
    let rustlib = target_libraries.ancestors().nth(2)?;
    let mut command = if target_libraries.is_dir() {
        let mut command = Command::new(var_os("CARGO")?);
        command.arg("build");
        command
    } else {
        rerun_if_changed(rustlib);
        debian_cargo_build(rustlib)?
    };
    for name in OUTER_BUILD_VARIABLES {
        command.env_remove(name);
    }
    Some(command)
}

/// Debian has no wasm target, but has the source of the standard library to build it from. The linker comes from the
/// outer toolchain's `rustlib`.
fn debian_cargo_build(rustlib: &Path) -> Option<Command> {
    let rustc = Path::new(DEBIAN_RUSTC);
    let sysroot = path_printed_by(rustc, "sysroot")?;
    if !sysroot.join("lib/rustlib/src/rust/library").is_dir() {
        return None;
    }
    let linker = rustlib.join(var_os("HOST")?).join("bin/rust-lld");
    let mut command = Command::new(rustc.with_file_name("cargo"));
    command.args(["build", "-Zbuild-std=std,panic_abort"]);
    command.env("RUSTC", rustc);
    command.env("RUSTC_BOOTSTRAP", "1");
    command.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
    Some(command)
}

/// What `rustc --print QUERY` says for the wasm target.
fn path_printed_by(rustc: &Path, query: &str) -> Option<PathBuf> {
    let output = Command::new(rustc).args(["--print", query, "--target", TARGET]).output().ok()?;
    Some(String::from_utf8(output.stdout).ok()?.trim().into())
}

/// Writes the wrapper package into `folder`, with the versions that the outer build has locked.
fn write_wrapper_package(folder: &Path) -> Result<()> {
    let mut manifest = format!("{WRAPPER_MANIFEST}[dependencies]\n{}[patch.crates-io]\n", path_dependency(WEB_CRATE)?);
    // A packaged crate names its dependencies by their versions alone, whereas a checkout has their paths.
    let is_packaged = source_folder(WEB_CRATE)?.join("Cargo.toml.orig").exists();
    if is_packaged {
        for crate_name in WEB_DEPENDENCIES {
            manifest.push_str(&path_dependency(crate_name)?);
        }
    }
    std::fs::create_dir_all(folder)?;
    std::fs::write(folder.join("Cargo.toml"), manifest)?;
    std::fs::write(folder.join("lib.rs"), "pub use impasto_web::*;")?;

    let mut lock_files = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().map(|folder| folder.join("Cargo.lock"));
    if let Some(lock_file) = lock_files.find(|file| file.is_file()) {
        rerun_if_changed(&lock_file);
        std::fs::write(folder.join("Cargo.lock"), std::fs::read(lock_file)?)?;
    }
    Ok(())
}

/// The line of a manifest that gives the path of one of our crates.
fn path_dependency(crate_name: &str) -> Result<String> {
    let folder = source_folder(crate_name)?;
    let escaped = folder.to_string_lossy().replace('\\', "\\\\").replace('"', "\\\"");
    Ok(format!("impasto-{crate_name}.path = \"{escaped}\"\n"))
}

/// Writes [`GENERATED_FILES`] into `out_folder`.
fn generate_bindings(wasm: &Path, out_folder: &Path) -> Result<()> {
    let mut bindgen = Bindgen::new();
    bindgen.input_path(wasm).out_name("impasto");
    bindgen.web(true)?.omit_default_module_path(false).typescript(false);
    bindgen.remove_name_section(true).remove_producers_section(true);
    bindgen.generate(out_folder)?;
    Ok(())
}
