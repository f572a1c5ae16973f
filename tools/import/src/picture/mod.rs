//! Pictures: paintings to learn from, and photos as planes and reliefs (Yan et al. 2008, §6.4 and §6.5).

mod directions;
mod marks;
mod read;
mod regions;
mod relief;

use std::path::{Path, PathBuf};

use crate::error::ImportError;
use crate::layout::Layout;
use crate::mesh::Mesh;
use crate::notes::{Notes, Up};
use directions::{apply_direction_map, apply_guides};
use read::read_map;
use regions::apply_region_map;
use relief::{DepthMap, build_surface};

pub use marks::read_marks;
pub use read::read_picture;

/// The pictures that go with a picture. Each has that picture's proportions, at any size.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Maps {
    /// A grey map with white nearest, and how deep its darkest grey lies, in heights of the picture.
    pub depth: Option<(PathBuf, f64)>,
    /// A flat colour for each region.
    pub regions: Option<PathBuf>,
    /// Red for rightwards and green for upwards, with 128 for neither.
    pub directions: Option<PathBuf>,
    /// Lines for strokes to follow, drawn on a copy or on a layer.
    pub guides: Option<PathBuf>,
}

impl Maps {
    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let depth = self.depth.as_ref().map(|(path, _)| path);
        [depth, self.regions.as_ref(), self.directions.as_ref(), self.guides.as_ref()].into_iter().flatten()
    }
}

/// An error names the picture or the map that is at fault.
pub fn read_as_mesh(path: &Path, maps: &Maps, notes: &mut Notes) -> Result<Mesh, ImportError> {
    let picture = read_picture(path)?;
    let mut layout = Layout::new(&picture);
    if let Some(path) = &maps.regions {
        let map = read_map(path, &picture)?.into_rgba8();
        apply_region_map(&mut layout, &map).map_err(|problem| problem.with_path(path))?;
    }
    if let Some(path) = &maps.directions {
        let map = read_map(path, &picture)?.into_rgba8();
        apply_direction_map(&mut layout, &map).map_err(|problem| problem.with_path(path))?;
    }
    // Guides come last, since they keep within regions and overrule the direction map.
    if let Some(path) = &maps.guides {
        let marks = read_marks(path, &picture)?;
        apply_guides(&mut layout, &marks).map_err(|problem| problem.with_path(path))?;
    }
    let depth_map = match &maps.depth {
        Some((path, full_depth)) => Some(DepthMap::new(&read_map(path, &picture)?, *full_depth, &layout)),
        None => None,
    };
    layout.is_relief = depth_map.is_some();

    let surface = build_surface(picture, depth_map.as_ref(), &layout);
    notes.up = Some(Up::Y);
    notes.companions.extend(maps.paths().cloned());
    notes.layout = Some(layout);
    Ok(Mesh { parts: vec![surface] })
}
