//! Opens a file with the reader for its format.

use std::path::Path;

use crate::contents::Contents;
use crate::error::{ImportError, Problem};
use crate::file_format::{FileFormat, ModelFormat};
use crate::mesh::Mesh;
use crate::notes::Notes;
use crate::picture::{self, Maps};
use crate::scan::{PieceReader, Scan};
use crate::{e57, gltf, las, obj, off, pcd, ply, stl, table};

/// What a file holds.
#[expect(clippy::large_enum_variant, reason = "there is one for each file, so a box would save nothing")]
pub enum Geometry {
    /// Triangles.
    Mesh(Mesh),
    /// Points, not yet read.
    Scan(Scan),
}

/// An opened mesh or scan.
pub struct Source {
    /// The triangles or points.
    pub geometry: Geometry,
    /// The file's conventions, and warnings about it.
    pub notes: Notes,
}

/// Opens a mesh, a scan or a picture. The file's first bytes count for more than its name.
pub fn open(path: &Path) -> Result<Source, ImportError> {
    open_with(path, &Maps::default())
}

/// Like [`open`], with maps that give a picture depth, regions and stroke directions.
pub fn open_with(path: &Path, maps: &Maps) -> Result<Source, ImportError> {
    let mut notes = Notes::default();
    let geometry = match FileFormat::detect(path).map_err(|problem| problem.with_path(path))? {
        FileFormat::Picture => Geometry::Mesh(picture::read_as_mesh(path, maps, &mut notes)?),
        FileFormat::Model(_) if *maps != Maps::default() => return Err(Problem::maps_without_picture().with_path(path)),
        FileFormat::Model(format) => read_model(path, format, &mut notes).map_err(|problem| problem.with_path(path))?,
    };
    for warning in &mut notes.warnings {
        *warning = format!("{}: {warning}", path.display());
    }
    Ok(Source { geometry, notes })
}

fn read_model(path: &Path, format: ModelFormat, notes: &mut Notes) -> Result<Geometry, Problem> {
    let contents = match format {
        ModelFormat::Ply => ply::read(path, notes)?.map_reader(PieceReader::Ply),
        ModelFormat::Obj => obj::read(path, notes)?.map_reader(PieceReader::Obj),
        ModelFormat::Off => off::read(path, notes)?.map_reader(PieceReader::Table),
        ModelFormat::Gltf => gltf::read(path, notes)?.map_reader(|()| PieceReader::Gltf),
        ModelFormat::TextStl => Contents::Mesh(stl::read_text(path, notes)?),
        ModelFormat::BinaryStl => Contents::Mesh(stl::read_binary(path, notes)?),
        ModelFormat::Las => Contents::Points(las::read(path, notes)?.map_reader(|()| PieceReader::Las)),
        ModelFormat::E57 => Contents::Points(e57::read(path, notes)?.map_reader(PieceReader::E57)),
        ModelFormat::Pcd => Contents::Points(pcd::read(path, notes)?.map_reader(PieceReader::from)),
        ModelFormat::Table => Contents::Points(table::read(path, notes)?.map_reader(PieceReader::Table)),
    };
    match contents {
        Contents::Mesh(mesh) => {
            mesh.validate()?;
            Ok(Geometry::Mesh(mesh))
        }
        Contents::Points(index) => Ok(Geometry::Scan(Scan::from_index(path, index, notes)?)),
    }
}
