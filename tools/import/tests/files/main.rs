//! Files as users bring them, written here and read back.

mod any;
mod e57;
mod gltf;
mod las;
mod obj;
mod pcd;
mod pictures;
mod pieces;
mod ply;
mod round_trips;
mod stl_and_off;
mod tables;

use impasto_formats::color::srgb_from_linear;
use impasto_import::{Geometry, ImportError, Mesh, Points, Source, open};
use tempfile::TempDir;

/// Writes `files`, and opens the first.
fn opened_in(folder: &TempDir, files: &[(&str, &[u8])]) -> Result<Source, ImportError> {
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    open(&folder.path().join(files[0].0))
}

fn opened(files: &[(&str, &[u8])]) -> Result<Source, ImportError> {
    opened_in(&TempDir::new().unwrap(), files)
}

fn mesh(files: &[(&str, &[u8])]) -> Mesh {
    let Geometry::Mesh(mesh) = opened(files).unwrap().geometry else { panic!("not a mesh") };
    mesh
}

fn points(name: &str, bytes: &[u8]) -> Points {
    let folder = TempDir::new().unwrap();
    let Geometry::Scan(scan) = opened_in(&folder, &[(name, bytes)]).unwrap().geometry else { panic!("not a scan") };
    let mut all = Points::default();
    for mut points in scan.read_all().map(Result::unwrap) {
        points.retain_solid();
        all.positions.extend(points.positions);
        all.colors.extend(points.colors);
    }
    all
}

fn refusal(name: &str, bytes: &[u8]) -> String {
    let folder = TempDir::new().unwrap();
    let read = opened_in(&folder, &[(name, bytes)]).and_then(|source| match source.geometry {
        Geometry::Scan(scan) => scan.read_all().try_for_each(|piece| piece.map(drop)),
        Geometry::Mesh(_) => Ok(()),
    });
    read.unwrap_err().to_string()
}

fn corner_color(mesh: &Mesh, triangle: usize, corner: usize) -> Option<[u8; 3]> {
    mesh.parts[0].color_at(triangle, std::array::from_fn(|index| f32::from(index == corner))).map(srgb_from_linear)
}

/// Red over clear blue.
fn texture() -> Vec<u8> {
    let picture =
        image::RgbaImage::from_fn(1, 2, |_, y| image::Rgba(if y == 0 { [255, 0, 0, 255] } else { [0, 0, 255, 0] }));
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn assert_refuses(name: &str, cases: &[(&[u8], &str)]) {
    for (bytes, cause) in cases {
        let message = refusal(name, bytes);
        assert!(message.contains(name) && message.contains(cause) && message.contains("; "), "{cause}: {message}");
    }
}

fn warnings(name: &str, bytes: &[u8]) -> String {
    opened(&[(name, bytes)]).unwrap().notes.warnings.join("\n")
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}
