//! What the targets for meshes and scans share.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use impasto_import::{Geometry, ImportError, Mesh, Scan};

/// Reading every piece of a file that packs billions of points would only be slow.
const PIECES_MAX: usize = 2;

/// The importers read files, so each input is written here first.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("impasto-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).expect("the temporary folder can be written");
    folder
});

/// Writes a file into the temporary folder, and returns its path.
pub fn write(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.join(name);
    std::fs::write(&path, bytes).expect("the temporary folder can be written");
    path
}

/// Opens a file with these `bytes`, and uses it as a bake would. An error is fine, but must be one line.
pub fn import(name: &str, bytes: &[u8]) {
    if let Err(error) = open_and_use(&write(name, bytes)) {
        assert!(!error.to_string().contains('\n'));
    }
}

fn open_and_use(path: &Path) -> Result<(), ImportError> {
    match impasto_import::open(path)?.geometry {
        Geometry::Mesh(mesh) => use_mesh(&mesh),
        Geometry::Scan(scan) => use_scan(&scan)?,
    }
    Ok(())
}

/// These calls index the vertices, and so panic if the importer let a faulty mesh through.
fn use_mesh(mesh: &Mesh) {
    mesh.bounds();
    for part in mesh.parts.iter().filter(|part| !part.triangles.is_empty()) {
        part.color_at(0, [0.3; 3]);
    }
}

fn use_scan(scan: &Scan) -> Result<(), ImportError> {
    for (piece, size) in scan.piece_sizes().enumerate().take(PIECES_MAX) {
        let points = scan.read(piece)?;
        let color_count = if scan.is_painted() { size } else { 0 };
        assert_eq!(points.positions.len() as u64, size);
        assert_eq!(points.colors.len() as u64, color_count);
    }
    Ok(())
}
