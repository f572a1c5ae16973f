//! How a picture lies in space, and what its maps say of each point: the region, and the direction of strokes.

use image::RgbaImage;
use impasto_formats::asset::PICTURE_DISTANCE;
use serde::{Deserialize, Serialize};

use crate::bounds::Position;
use crate::grid::{Grid, Uv};

/// The shape and maps of a picture that has become a mesh. It lies about the origin, one unit high, and faces +Z.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[doc(alias = "PictureLayout")]
pub struct Layout {
    /// The picture's width over its height.
    pub aspect: f64,
    /// How many pixels the picture has.
    pub pixels: u64,
    /// Whether a depth map shaped the picture.
    pub is_relief: bool,
    /// Each region's colour in the region map, as `#rrggbb`. Empty if there is no map.
    pub region_names: Vec<String>,
    /// Indices into `region_names`. Empty if there is no map.
    pub(crate) regions: Grid<u8>,
    /// Rightwards and upwards, in 127ths. Empty with no map or guides, and 0 where they say nothing.
    pub(crate) directions: Grid<[i8; 2]>,
}

impl Layout {
    /// The layout of a flat picture with no maps.
    pub(crate) fn new(picture: &RgbaImage) -> Self {
        let (width, height) = picture.dimensions();
        Self {
            aspect: f64::from(width) / f64::from(height),
            pixels: u64::from(width) * u64::from(height),
            ..Self::default()
        }
    }

    /// A point of the picture, pushed back by `depth` along the camera's ray, so that from the front nothing moves.
    pub(crate) fn position_from_uv(&self, [u, v]: Uv, depth: f64) -> Position {
        let scale = 1.0 + depth / PICTURE_DISTANCE;
        [(u - 0.5) * self.aspect * scale, (0.5 - v) * scale, -depth]
    }

    fn uv_from_position(&self, [x, y, z]: &Position) -> Uv {
        let scale = 1.0 - z / PICTURE_DISTANCE;
        [x / (self.aspect * scale) + 0.5, 0.5 - y / scale]
    }

    /// The index of the region at a point of the surface.
    pub fn region_at(&self, position: &Position) -> u8 {
        self.regions.value_at(self.uv_from_position(position))
    }

    /// The unit direction in which strokes run and flow at a point of the surface, where the user has given one.
    pub fn direction_at(&self, position: &Position) -> Option<[f32; 3]> {
        let [x, y] = self.directions.value_at(self.uv_from_position(position)).map(f32::from);
        let length = x.hypot(y);
        (length > 0.0).then(|| [x / length, y / length, 0.0])
    }

    /// Whether the user has given directions.
    pub fn is_guided(&self) -> bool {
        !self.directions.cells.is_empty()
    }
}
