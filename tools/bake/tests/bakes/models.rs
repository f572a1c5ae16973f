//! Models to bake.

use impasto_formats::hash::random;
use impasto_import::{Geometry, Mesh, Notes, Part, Points, Scan, Source};

/// The two colours of [`hills`].
pub const RED: [u8; 3] = [201, 21, 21];
pub const WHITE: [u8; 3] = [231; 3];

pub fn random_f64(index: u32, stream: u32) -> f64 {
    f64::from(random(index, stream))
}

pub fn colored_scan(positions: Vec<[f64; 3]>, colors: Vec<[u8; 3]>) -> Source {
    let points = Points { positions, colors, faint: Vec::new() };
    Source { geometry: Geometry::Scan(Scan::from_points(points)), notes: Notes::default() }
}

/// A scan without colours.
pub fn scan(positions: impl IntoIterator<Item = [f64; 3]>) -> Source {
    colored_scan(positions.into_iter().collect(), Vec::new())
}

/// `normals` may be empty.
pub fn mesh(positions: Vec<[f64; 3]>, normals: Vec<[f32; 3]>, triangles: Vec<[u32; 3]>) -> Source {
    let part = Part { positions, normals, triangles, ..Part::default() };
    Source { geometry: Geometry::Mesh(Mesh { parts: vec![part] }), notes: Notes::default() }
}

/// A scan of white hills with a red disc on them, sampled far more densely at one end.
pub fn hills(point_count: u32) -> Source {
    let mut positions = Vec::new();
    let mut colors = Vec::new();
    for index in 0..point_count {
        let x = random_f64(index, 0).powi(3);
        let z = random_f64(index, 1);
        positions.push([x, 0.05 * (9.0 * x).sin() * (7.0 * z).cos(), z]);
        let is_on_disc = (x - 0.3).hypot(z - 0.5) < 0.2;
        colors.push(if is_on_disc { RED } else { WHITE });
    }
    colored_scan(positions, colors)
}

pub fn tetrahedron() -> Source {
    let positions = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    mesh(positions, Vec::new(), vec![[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
}
