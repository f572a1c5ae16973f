//! Opens files that a test gives as bytes.

use impasto_formats::color::srgb_from_linear;
use impasto_import::{Geometry, ImportError, Mesh, Points, Scan, Source, open};
use tempfile::TempDir;

/// A file's name and contents.
pub type NamedFile<'a> = (&'a str, &'a [u8]);

/// Writes `files` into `folder`, and opens the first.
pub fn open_in(folder: &TempDir, files: &[NamedFile]) -> Result<Source, ImportError> {
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let (first_name, _) = files[0];
    open(&folder.path().join(first_name))
}

/// Opens the first of `files`. They are then deleted, so the pieces of a scan cannot be read.
pub fn open_files(files: &[NamedFile]) -> Source {
    open_in(&TempDir::new().unwrap(), files).unwrap()
}

pub fn open_scan_in(folder: &TempDir, name: &str, bytes: &[u8]) -> Scan {
    let Geometry::Scan(scan) = open_in(folder, &[(name, bytes)]).unwrap().geometry else { panic!("not a scan") };
    scan
}

pub fn read_mesh(files: &[NamedFile]) -> Mesh {
    let Geometry::Mesh(mesh) = open_files(files).geometry else { panic!("not a mesh") };
    mesh
}

/// The solid points of all the pieces of a scan.
pub fn read_points(name: &str, bytes: &[u8]) -> Points {
    let folder = TempDir::new().unwrap();
    let mut all = Points::default();
    for piece in open_scan_in(&folder, name, bytes).read_all() {
        let mut points = piece.unwrap();
        points.retain_solid();
        all.positions.extend(points.positions);
        all.colors.extend(points.colors);
    }
    all
}

/// All the warnings that opening a file gives, one on each line.
pub fn read_warnings(name: &str, bytes: &[u8]) -> String {
    open_files(&[(name, bytes)]).notes.warnings.join("\n")
}

/// Checks that opening the file, or reading its pieces, fails with a message that has the file's name, the expected
/// words and a remedy.
#[track_caller]
pub fn assert_refused(name: &str, bytes: &[u8], expected: &str) {
    let Err(error) = read_everything(name, bytes) else { panic!("{name} was read, but should fail with: {expected}") };
    let message = error.to_string();
    assert!(message.contains(name), "no file name in: {message}");
    assert!(message.contains(expected), "no `{expected}` in: {message}");
    assert!(message.contains("; "), "no remedy in: {message}");
}

fn read_everything(name: &str, bytes: &[u8]) -> Result<(), ImportError> {
    let folder = TempDir::new().unwrap();
    if let Geometry::Scan(scan) = open_in(&folder, &[(name, bytes)])?.geometry {
        for piece in scan.read_all() {
            piece?;
        }
    }
    Ok(())
}

/// The sRGB colour at a corner of a triangle of the first part, or `None` if the surface is cut away there.
pub fn corner_color(mesh: &Mesh, triangle: usize, corner: usize) -> Option<[u8; 3]> {
    let mut weights = [0.0; 3];
    weights[corner] = 1.0;
    mesh.parts[0].color_at(triangle, weights).map(srgb_from_linear)
}

/// The corners of the first part's triangles, in order.
pub fn corner_positions(mesh: &Mesh) -> Vec<[f64; 3]> {
    let part = &mesh.parts[0];
    part.triangles.as_flattened().iter().map(|&vertex| part.positions[vertex as usize]).collect()
}

pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 255, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];
