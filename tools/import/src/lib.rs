//! Readers for meshes, scans and pictures. Meshes and pictures are read whole; scans are read in pieces.

mod e57;
mod error;
mod faces;
mod gltf;
mod kind;
mod las;
mod limits;
mod mesh;
mod obj;
mod off;
mod paint;
mod pcd;
mod picture;
mod ply;
mod scalar;
mod scan;
mod stl;
mod table;
mod text;
mod texture;

use std::fs::File;
use std::path::{Path, PathBuf};

use error::{COPY_AGAIN, EXPORT_AGAIN, Problem};
use kind::Kind;

pub use error::{ImportError, ImportErrorKind};
pub use mesh::{Material, Mesh, Part};
pub use picture::{Layout, Maps, is_picture, read_marks, read_picture};
pub use scan::{Points, Scan};
pub use texture::Texture;

/// A position in the file's own coordinates, which may be as large as UTM's.
pub type Position = [f64; 3];

const IN_DEGREES: &str = "it seems to be in degrees, and will look squeezed; project it to metres first";
const MORE_THAN_LISTED: &str = "it holds more than its header lists, and the rest is left out";

/// The axis of a source that points to the sky.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Up {
    /// +X.
    X,
    /// +Y, as in glTF.
    Y,
    /// +Z, as in LAS, E57 and STL.
    Z,
    /// −X.
    NegativeX,
    /// −Y, as in a camera's frame.
    NegativeY,
    /// −Z.
    NegativeZ,
}

impl std::str::FromStr for Up {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text.to_ascii_lowercase().trim_start_matches('+') {
            "x" => Self::X,
            "y" => Self::Y,
            "z" => Self::Z,
            "-x" => Self::NegativeX,
            "-y" => Self::NegativeY,
            "-z" => Self::NegativeZ,
            _ => return Err("use one of x, y, z, -x, -y and -z"),
        })
    }
}

/// What a file holds.
#[expect(clippy::large_enum_variant, reason = "there is one for each file, so a box would save nothing")]
pub enum Geometry {
    /// Triangles.
    Mesh(Mesh),
    /// Points, not yet read.
    Scan(Scan),
}

/// What a reader learned beside the geometry.
#[derive(Debug, Default)]
pub struct Notes {
    /// The up axis, where the format has a rule for it.
    pub up: Option<Up>,
    /// Or else the one that its files mostly have, unless the points say otherwise.
    pub usual_up: Option<Up>,
    /// Whether it has colours that its header does not declare, as the faces of a plain OFF may.
    pub has_undeclared_color: bool,
    /// Whether the format says that the model's front faces +Z.
    pub faces_z: bool,
    /// What the user should know, such as a missing texture.
    pub warnings: Vec<String>,
    /// Other files that the result depends on, whether or not they were found.
    pub companions: Vec<PathBuf>,
    /// For a mesh that was made from a picture: what its maps say of each place.
    pub layout: Option<Layout>,
    /// What moves an animated mesh. It has a piece for each of the mesh's parts.
    pub rig: Option<impasto_formats::asset::rig::Rig>,
}

/// An opened mesh or scan.
pub struct Source {
    /// Its triangles or points.
    pub geometry: Geometry,
    /// Its conventions and warnings.
    pub notes: Notes,
}

/// Opens a mesh, a scan or a picture. Its first bytes count for more than its name.
pub fn open(path: &Path) -> Result<Source, ImportError> {
    open_with(path, &Maps::default())
}

/// Like [`open`], with maps that shape and divide a picture.
pub fn open_with(path: &Path, maps: &Maps) -> Result<Source, ImportError> {
    let (kind, mut notes) = (Kind::of(path).map_err(|problem| problem.at(path))?, Notes::default());
    let geometry = match kind {
        Kind::Picture => return picture::open(path, maps),
        _ if *maps != Maps::default() => Err(Problem::maps_without_picture()),
        Kind::Ply => ply::read(path, &mut notes),
        Kind::Obj => obj::read(path, &mut notes),
        Kind::TextStl => stl::read_text(path, &mut notes),
        Kind::BinaryStl => stl::read_binary(path, &mut notes),
        Kind::Off => off::read(path, &mut notes),
        Kind::Gltf => gltf::read(path, &mut notes),
        Kind::Las => las::read(path, &mut notes),
        Kind::E57 => e57::read(path, &mut notes),
        Kind::Pcd => pcd::read(path, &mut notes),
        Kind::Table => table::read(path, &mut notes),
    };
    let geometry = geometry.and_then(|geometry| match &geometry {
        Geometry::Mesh(mesh) => mesh.check().map(|()| geometry),
        Geometry::Scan(_) => Ok(geometry),
    });
    let geometry = geometry.map_err(|problem| problem.at(path))?;
    for warning in &mut notes.warnings {
        *warning = format!("{}: {warning}", path.display());
    }
    Ok(Source { geometry, notes })
}

/// A pipe or a device, which a model may name too, might never end.
fn open_plain(path: &Path) -> Result<File, Problem> {
    match path.metadata()? {
        facts if facts.is_file() => Ok(File::open(path)?),
        facts if facts.is_dir() => Err(Problem::new("this is a folder", "name the files in it, such as DIR/*.laz")),
        _ => Err(Problem::new("this is not a plain file", "save what it gives as one")),
    }
}

fn read_whole(path: &Path) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    std::io::Read::read_to_end(&mut open_plain(path)?, &mut bytes)?;
    Ok(bytes)
}

/// The box around some positions. Those that are not finite are left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: Position,
    /// The highest corner.
    pub max: Position,
}

impl Bounds {
    /// The box around nothing.
    pub const EMPTY: Self = Self { min: [f64::INFINITY; 3], max: [f64::NEG_INFINITY; 3] };

    /// This box, grown to hold `positions`.
    pub fn including<'a>(self, positions: impl IntoIterator<Item = &'a Position>) -> Self {
        positions.into_iter().filter(|position| is_finite(position)).fold(self, |bounds, position| Self {
            min: std::array::from_fn(|axis| bounds.min[axis].min(position[axis])),
            max: std::array::from_fn(|axis| bounds.max[axis].max(position[axis])),
        })
    }
}

fn is_finite(position: &Position) -> bool {
    position.iter().all(|v| v.is_finite())
}
