//! Pictures: paintings to learn from, and photos as planes and reliefs (Yan et al. 2008, §6.4 and §6.5).

mod directions;
mod layout;
mod marks;
mod relief;

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use image::metadata::Orientation;
use image::{DynamicImage, GenericImageView, ImageDecoder, ImageFormat, ImageReader, RgbaImage};

use crate::{Geometry, ImportError, Mesh, Notes, Problem, Source, Up};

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
    let mut head = Vec::new();
    _ = std::fs::File::open(path).and_then(|file| file.take(32).read_to_end(&mut head));
    // The signatures of some other formats are two letters, which a model's text might start with.
    matches!(image::guess_format(&head), Ok(ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP))
        || ImageFormat::from_path(path).is_ok()
}

/// The name matters only for formats with no signature, such as TGA.
pub(crate) fn decode(bytes: &[u8], name: &Path) -> Result<(DynamicImage, Orientation), String> {
    let decoded = image::guess_format(bytes).or_else(|_| ImageFormat::from_path(name)).and_then(|format| {
        let mut limits = image::Limits::default();
        limits.max_alloc = Some(2 << 30); // Photogrammetry atlases reach 16,384 pixels a side.
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
        reader.limits(limits.clone());
        let mut decoder = reader.into_decoder()?;
        limits.reserve(decoder.total_bytes())?;
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        Ok((DynamicImage::from_decoder(decoder)?, orientation))
    });
    match decoded.map_err(|error| error.to_string())? {
        (picture, _) if picture.as_bytes().is_empty() => Err("it has no pixels".into()),
        decoded => Ok(decoded),
    }
}

/// The decoder fills the rest of a JPEG that was cut short with grey, and says nothing.
fn is_cut_jpeg(bytes: &[u8]) -> bool {
    let Some(mut rest) = bytes.strip_prefix(&[0xff, 0xd8]) else { return false };
    // The segments before the first scan may hold a whole thumbnail, with an end of its own.
    while let [0xff, 0xc0..=0xd9 | 0xdb..=0xfe, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    !rest.windows(2).any(|pair| pair == [0xff, 0xd9])
}

fn read(path: &Path) -> Result<DynamicImage, ImportError> {
    let unreadable = |cause: String| {
        Problem::new(format!("it cannot be read as a picture ({})", cause.trim()), "save it again as PNG, JPEG or WebP")
    };
    let bytes = std::fs::read(path).map_err(|error| Problem::from(error).at(path))?;
    if is_cut_jpeg(&bytes) {
        return Err(Problem::truncated().at(path));
    }
    let (mut picture, orientation) = decode(&bytes, path).map_err(|cause| unreadable(cause).at(path))?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

/// Reads a PNG, JPEG, WebP, BMP or TGA file, turned upright as its EXIF data says.
pub fn read_picture(path: &Path) -> Result<RgbaImage, ImportError> {
    read(path).map(DynamicImage::into_rgba8)
}

/// Reads a picture that must lie over `picture`.
fn read_over(path: &Path, picture: &RgbaImage) -> Result<DynamicImage, ImportError> {
    let map = read(path)?;
    let ((width, height), (wanted_width, wanted_height)) = (map.dimensions(), picture.dimensions());
    let stretch = f64::from(width) * f64::from(wanted_height) / (f64::from(height) * f64::from(wanted_width));
    if (stretch - 1.0).abs() > ASPECT_TOLERANCE {
        let cause = format!(
            "it is {width} by {height} pixels, which does not match the picture's {wanted_width} by {wanted_height}"
        );
        return Err(Problem::new(cause, "save it at the picture's size, without cropping").at(path));
    }
    Ok(map)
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
