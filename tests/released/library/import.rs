//! The released interface of `impasto-import`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use image::{GrayImage, RgbaImage};
use impasto_formats::asset::rig::Rig;
use impasto_import::{
    Bounds, Geometry, ImportError, Layout, Maps, Material, Mesh, Notes, Part, Points, Position, Scan, Source, Texture,
    Up, is_picture, open, open_with, read_marks, read_picture,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: fn(Position) -> [f64; 3] = std::convert::identity;
const _: fn(&Path) -> bool = is_picture;
const _: fn(&Path, &RgbaImage) -> Result<GrayImage, ImportError> = read_marks;
const _: fn(&Path) -> Result<RgbaImage, ImportError> = read_picture;
const _: fn(&Path) -> Result<Source, ImportError> = open;
const _: fn(&Path, &Maps) -> Result<Source, ImportError> = open_with;

open_struct!(Material { texture: Option<Arc<Texture>> });
implements!(Material: Clone, Debug, Default, Send, Sync);

closed_struct!(Mesh { parts: Vec<Part> });
implements!(Mesh: Clone, Debug, Default, Send, Sync);
const _: fn(&Mesh) -> usize = Mesh::triangles;
const _: fn(&Mesh) -> usize = Mesh::distinct_vertices;
const _: fn(&Mesh) -> bool = Mesh::has_color;
const _: fn(&Mesh) -> Bounds = Mesh::bounds;

closed_struct! {
    Part {
        positions: Vec<Position>,
        normals: Vec<[f32; 3]>,
        uvs: Vec<[f32; 2]>,
        colors: Vec<[f32; 4]>,
        triangles: Vec<[u32; 3]>,
        material: Material,
        names: Vec<String>,
    }
}
implements!(Part: Clone, Debug, Default, Send, Sync);
const _: fn(&Part) -> bool = Part::has_color;
const _: fn(&Part, usize, [f32; 3]) -> Option<[f32; 3]> = Part::color_at;

open_struct!(Layout { aspect: f64, pixels: u64, is_relief: bool, region_names: Vec<String> });
implements!(Layout: Clone, Debug, Default, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&Layout, &Position) -> u8 = Layout::region_at;
const _: fn(&Layout, &Position) -> Option<[f32; 3]> = Layout::direction_at;
const _: fn(&Layout) -> bool = Layout::is_guided;

open_struct! {
    Maps {
        depth: Option<(PathBuf, f64)>,
        regions: Option<PathBuf>,
        directions: Option<PathBuf>,
        guides: Option<PathBuf>,
    }
}
implements!(Maps: Clone, Debug, Default, PartialEq, Send, Sync);

closed_struct!(Points { positions: Vec<Position>, colors: Vec<[u8; 3]>, faint: Vec<bool> });
implements!(Points: Clone, Debug, Default, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&mut Points) = Points::retain_solid;

open_struct!(Scan { has_color: bool });
implements!(Scan: Clone, Debug, Serialize, DeserializeOwned, Send, Sync);
const _: fn(Points) -> Scan = Scan::from_points;
const _: fn(&Scan) -> bool = Scan::is_painted;
const _: fn(&Scan, usize) -> Result<Points, ImportError> = Scan::read;
const _: fn(&mut [Scan]) = Scan::share_intensity;

implements!(Texture: Debug, Send, Sync);

implements!(ImportError: Debug, Display, Error, Send, Sync);
const _: fn(&ImportError) -> bool = ImportError::is_passing;

closed_enum!(Up { X, Y, Z, NegativeX, NegativeY, NegativeZ });
implements!(Up: Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, DeserializeOwned, Send, Sync);
implements!(Up: FromStr<Err = &'static str>);

closed_enum!(Geometry { Mesh(Mesh), Scan(Scan) });
implements!(Geometry: Send, Sync);

closed_struct! {
    Notes {
        up: Option<Up>,
        usual_up: Option<Up>,
        has_undeclared_color: bool,
        faces_z: bool,
        warnings: Vec<String>,
        companions: Vec<PathBuf>,
        layout: Option<Layout>,
        rig: Option<Rig>,
    }
}
implements!(Notes: Debug, Default, Send, Sync);

closed_struct!(Source { geometry: Geometry, notes: Notes });
implements!(Source: Send, Sync);

closed_struct!(Bounds { min: Position, max: Position });
implements!(Bounds: Clone, Copy, Debug, PartialEq, Send, Sync);
const _: Bounds = Bounds::EMPTY;

fn piece_sizes(scan: &Scan) -> impl Iterator<Item = u64> + Clone + Send + Sync {
    scan.piece_sizes()
}

fn read_all(scan: &Scan) -> impl Iterator<Item = Result<Points, ImportError>> + Send + Sync {
    scan.read_all()
}

fn including<'a>(bounds: Bounds, positions: impl IntoIterator<Item = &'a Position>) -> Bounds {
    bounds.including(positions)
}
