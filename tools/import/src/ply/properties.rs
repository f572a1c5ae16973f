//! Finds the properties that hold an element's position and colour.

use super::body::Row;
use super::header::Element;
use super::splats;
use crate::color::unpack_color;
use crate::error::Problem;

const CHANNEL_NAMES: [[&str; 3]; 3] =
    [["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];

pub fn position_properties(vertices: &Element) -> Result<[usize; 3], Problem> {
    vertices.find_all(&[["x", "y", "z"]]).ok_or_else(|| Problem::malformed("its vertices have no x, y and z"))
}

#[derive(Clone, Copy)]
pub enum ColorProperties {
    Channels {
        properties: [usize; 3],
        are_floats: bool,
    },
    /// The constant spherical harmonics of a Gaussian splat.
    Harmonics([usize; 3]),
    /// An integer `0xRRGGBB`.
    Packed(usize),
}

impl ColorProperties {
    pub fn find(element: &Element) -> Option<Self> {
        let is_float = |property: usize| element.properties[property].scalar.is_float();
        if let Some(properties) = element.find_all(&CHANNEL_NAMES) {
            return Some(Self::Channels { properties, are_floats: is_float(properties[0]) });
        }
        if let Some(properties) = element.find_all(&[splats::HARMONICS]) {
            return Some(Self::Harmonics(properties));
        }
        element.find(&["rgb", "rgba"]).filter(|&property| !is_float(property)).map(Self::Packed)
    }

    /// Whether the colours that [`Self::read`] gives may run from 0 to 1.
    pub fn can_be_fractions(self) -> bool {
        matches!(self, Self::Channels { are_floats: true, .. })
    }

    pub fn read(self, row: &Row) -> [f32; 3] {
        match self {
            Self::Channels { properties, .. } => row.scalars(properties).map(|value| value as f32),
            Self::Harmonics(properties) => splats::color_from_harmonics(row.scalars(properties)),
            // Going through a signed integer keeps the bits of a negative one.
            Self::Packed(property) => unpack_color(row.scalar(property) as i64 as u32),
        }
    }
}
