//! glTF and GLB, through the `gltf` crate: the default scene in its default pose, and the animations that move it.

mod accessor;
mod buffers;
mod container;
mod document;
mod draco;
mod enlarge;
mod instances;
mod materials;
mod meshopt;
mod primitive;
mod rig;
mod scene;

use std::path::Path;

use gltf::Document;
use impasto_formats::color::srgb_from_linear;

use crate::contents::{Contents, ScanIndex};
use crate::error::Problem;
use crate::limits;
use crate::mesh::Mesh;
use crate::notes::{Notes, Up};
use crate::points::{Piece, RawPoint};
use accessor::AccessorReader;
use buffers::Buffers;
use container::Container;
use document::{PreciseTranslations, precise_translations};
use enlarge::enlarge_growing_nodes;
use instances::expand_instances;
use materials::{Materials, UvMapping};
use primitive::read_part;
use rig::{Surface, read_rig};
use scene::{PlacedPrimitive, Scene};

/// A parsed file, with its instances expanded into nodes.
struct GltfFile {
    document: Document,
    buffers: Buffers,
    translations: PreciseTranslations,
}

impl GltfFile {
    fn open(path: &Path, notes: &mut Notes) -> Result<Self, Problem> {
        let Container { json, binary_chunk } = Container::open(path)?;
        let text = impasto_formats::text::decode(&json);
        let (document, draco_accessors) = document::parse(&text)?;
        let translations = precise_translations(&document, &text);
        let buffers = Buffers::open(path, &document, binary_chunk, draco_accessors, notes)?;
        let document = expand_instances(document, &AccessorReader::new(&buffers))?;
        Ok(Self { document, buffers, translations })
    }
}

/// A file with points or lines and no triangles is a scan. Its index has no reader, since each piece opens the file
/// again.
pub fn read(path: &Path, notes: &mut Notes) -> Result<Contents<()>, Problem> {
    notes.up = Some(Up::Y);
    notes.faces_z = true;
    let GltfFile { document, buffers, translations } = GltfFile::open(path, notes)?;
    let reader = AccessorReader::new(&buffers);
    let (document, enlarged) = enlarge_growing_nodes(document, &reader);
    let scene = Scene::new(&document, &translations)?;
    limits::PARTS.check(scene.primitive_count())?;
    let (surfaces, points_and_lines): (Vec<_>, Vec<_>) = scene.primitives().partition(PlacedPrimitive::is_surface);
    if surfaces.is_empty() && !points_and_lines.is_empty() {
        let count = count_points(&points_and_lines, &scene, &reader)?;
        return Ok(Contents::Points(ScanIndex::new((), count, false)?));
    }

    // Instances multiply what a small file holds, so the limits are checked before anything is read.
    limits::TRIANGLES.check(surfaces.iter().map(|placed| placed.triangle_count_max() as u128).sum::<u128>())?;
    limits::VERTICES.check(surfaces.iter().map(|placed| placed.vertex_count() as u128).sum::<u128>())?;
    if !points_and_lines.is_empty() {
        notes.warn("leaving out its points and lines, beside its triangles");
    }

    let is_animated = document.animations().len() > 0;
    let mut materials = Materials::new(path, &document, &buffers);
    let mut parts = Vec::new();
    let mut rigged_surfaces = Vec::new();
    for placed in surfaces {
        let (material, uv_mapping) = materials.convert(&placed.primitive.material(), notes);
        let mut part = read_part(&placed, &scene, &reader, uv_mapping)?;
        if part.triangles.is_empty() {
            continue;
        }
        part.material = material;
        part.names = placed.names();
        if is_animated {
            rigged_surfaces.push(Surface { placed, triangles: part.triangles.clone() });
        }
        parts.push(part);
    }
    match read_rig(&document, &scene, rigged_surfaces, &enlarged, &reader) {
        Ok(rig) => notes.rig = rig,
        Err(cause) => notes.warn(format!("leaving out its animation, since {cause}")),
    }
    Ok(Contents::Mesh(Mesh { parts }))
}

/// Counts the vertices of some primitives. The last of each is read, which shows that its count is true.
fn count_points(primitives: &[PlacedPrimitive], scene: &Scene, reader: &AccessorReader) -> Result<u64, Problem> {
    let mut count = 0;
    for placed in primitives {
        let last = placed.vertex_count().saturating_sub(1);
        let part = read_part(placed, scene, &reader.with_range(last..last + 1), UvMapping::default())?;
        if part.positions.is_empty() && last > 0 {
            return Err(Problem::truncated());
        }
        count += (last + part.positions.len()) as u64;
    }
    Ok(count)
}

/// A piece starts at the index of a vertex, counted through the whole scene.
pub fn read_piece(path: &Path, piece: Piece, mut visit: impl FnMut(RawPoint)) -> Result<(), Problem> {
    let GltfFile { document, buffers, translations } = GltfFile::open(path, &mut Notes::default())?;
    let scene = Scene::new(&document, &translations)?;
    let reader = AccessorReader::new(&buffers);
    // The piece's vertices, counted from the start of the current primitive.
    let mut range = piece.start as usize..(piece.start + piece.count) as usize;
    for placed in scene.primitives() {
        let vertex_count = placed.vertex_count();
        if range.start < vertex_count.min(range.end) {
            let part = read_part(&placed, &scene, &reader.with_range(range.clone()), UvMapping::default())?;
            for (vertex, &position) in part.positions.iter().enumerate() {
                let srgb = part.colors.get(vertex).map(|&[red, green, blue, _]| srgb_from_linear([red, green, blue]));
                visit(RawPoint { position, color: srgb.map(|srgb| srgb.map(f32::from)), ..RawPoint::default() });
            }
        }
        range = range.start.saturating_sub(vertex_count)..range.end.saturating_sub(vertex_count);
    }
    Ok(())
}
