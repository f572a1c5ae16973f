//! What the targets for meshes and scans share.

use std::path::PathBuf;
use std::sync::LazyLock;

use impasto_import::Geometry;

/// Reading every piece of a file that packs billions of points would only be slow.
const PIECES_MAX: usize = 2;

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("impasto-fuzz-{}", std::process::id()));
    std::fs::create_dir_all(&folder).expect("the temporary folder can be written");
    folder
});

/// Writes a file, and gives its path.
pub fn write(name: &str, bytes: &[u8]) -> PathBuf {
    std::fs::write(FOLDER.join(name), bytes).expect("the temporary folder can be written");
    FOLDER.join(name)
}

/// Opens a file with these `bytes`, and uses it as a bake would. An error must be one line.
pub fn import(name: &str, bytes: &[u8]) {
    let used = impasto_import::open(&write(name, bytes)).and_then(|source| match source.geometry {
        Geometry::Mesh(mesh) => {
            mesh.bounds();
            mesh.parts.iter().filter(|part| !part.triangles.is_empty()).for_each(|part| _ = part.color_at(0, [0.3; 3]));
            Ok(())
        }
        Geometry::Scan(scan) => {
            scan.read_all().zip(scan.piece_sizes()).take(PIECES_MAX).try_for_each(|(points, size)| {
                let points = points?;
                assert_eq!(points.positions.len() as u64, size);
                assert_eq!(points.colors.len() as u64, size * u64::from(scan.is_painted()));
                Ok(())
            })
        }
    });
    assert!(used.err().is_none_or(|error| !error.to_string().contains('\n')));
}
