//! Pictures: paintings to learn from, and photos as planes and reliefs (Yan et al. 2008, §6.4 and §6.5).

mod decode;
mod directions;
mod layout;
mod marks;
mod relief;

use std::path::{Path, PathBuf};

use image::{DynamicImage, GenericImageView, RgbaImage};

use crate::kind::Kind;
use crate::{Geometry, ImportError, Mesh, Notes, Problem, Source, Up, read_whole};

pub(crate) use decode::decode;
pub use layout::Layout;
pub use marks::read_marks;

/// A map may be a scaled copy of its picture, with its sides rounded.
const ASPECT_TOLERANCE: f64 = 0.015;

/// The pictures that go with a picture. Each has its proportions, at any size.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Maps {
    /// Grey, with white nearest, and how deep its darkest grey lies, in heights of the picture.
    pub depth: Option<(PathBuf, f64)>,
    /// A flat colour for each region.
    pub regions: Option<PathBuf>,
    /// Red for rightwards and green for upwards, with 128 for neither.
    pub directions: Option<PathBuf>,
    /// Lines for strokes to follow, drawn on a copy or on a layer.
    pub guides: Option<PathBuf>,
}

/// Whether the file is a picture, by its first bytes or else by its name.
pub fn is_picture(path: &Path) -> bool {
    match Kind::of(path) {
        Ok(kind) => kind == Kind::Picture,
        Err(_) => image::ImageFormat::from_path(path).is_ok(),
    }
}

/// Turned upright. Its colour profile is returned and not applied, since a map holds numbers rather than colours.
fn read(path: &Path) -> Result<(DynamicImage, Option<Vec<u8>>), ImportError> {
    let decoded = read_whole(path).and_then(|bytes| decode(&bytes, path));
    let (mut picture, orientation, profile) = decoded.map_err(|problem| problem.at(path))?;
    picture.apply_orientation(orientation);
    Ok((picture, profile))
}

/// Reads a PNG, JPEG, WebP, BMP or TGA file as sRGB, turned upright as its EXIF data says.
pub fn read_picture(path: &Path) -> Result<RgbaImage, ImportError> {
    let (picture, profile) = read(path)?;
    let mut picture = picture.into_rgba8();
    profile.and_then(|profile| decode::convert_to_srgb(&mut picture, &profile));
    Ok(picture)
}

/// Reads a picture that must lie over `picture`.
fn read_over(path: &Path, picture: &RgbaImage) -> Result<DynamicImage, ImportError> {
    let (map, _) = read(path)?;
    check_fit(path, map.dimensions(), picture).map(|()| map)
}

fn check_fit(path: &Path, size: (u32, u32), picture: &RgbaImage) -> Result<(), ImportError> {
    let ((width, height), (wanted_width, wanted_height)) = (size, picture.dimensions());
    let stretch = f64::from(width) * f64::from(wanted_height) / (f64::from(height) * f64::from(wanted_width));
    if (stretch - 1.0).abs() > ASPECT_TOLERANCE {
        let cause = format!(
            "it is {width} by {height} pixels, which does not match the picture's {wanted_width} by {wanted_height}"
        );
        return Err(Problem::new(cause, "save it at the picture's size, without cropping").at(path));
    }
    Ok(())
}

pub(crate) fn open(path: &Path, maps: &Maps) -> Result<Source, ImportError> {
    let picture = read_picture(path)?;
    let mut layout = Layout::of(&picture);
    if let Some(path) = &maps.regions {
        layout.divide(&read_over(path, &picture)?.into_rgba8()).map_err(|problem| problem.at(path))?;
    }
    if let Some(path) = &maps.directions {
        directions::from_map(&mut layout, &read_over(path, &picture)?.into_rgba8())
            .map_err(|problem| problem.at(path))?;
    }
    if let Some(path) = &maps.guides {
        directions::from_guides(&mut layout, &read_marks(path, &picture)?).map_err(|problem| problem.at(path))?;
    }
    let depth =
        maps.depth.as_ref().map(|(path, depth)| read_over(path, &picture).map(|map| (map, *depth))).transpose()?;
    layout.is_relief = depth.is_some();
    let companions = [
        maps.depth.as_ref().map(|(path, _)| path),
        maps.regions.as_ref(),
        maps.directions.as_ref(),
        maps.guides.as_ref(),
    ];
    let part = relief::part(picture, depth, &layout);
    Ok(Source {
        geometry: Geometry::Mesh(Mesh { parts: vec![part] }),
        notes: Notes {
            up: Some(Up::Y),
            companions: companions.into_iter().flatten().cloned().collect(),
            layout: Some(layout),
            ..Notes::default()
        },
    })
}
