//! What the fields of an E57 scan mean. The standard calls a scan's list of fields its prototype.

use ::e57::{PointCloud, RecordName, Transform};
use nalgebra::{Isometry3, Point3, Quaternion, Translation3, UnitQuaternion};
use serde::{Deserialize, Serialize};

use super::field::{Field, max_value};
use crate::error::Problem;
use crate::limits;
use crate::points::RawPoint;

const CARTESIAN: [RecordName; 3] = [RecordName::CartesianX, RecordName::CartesianY, RecordName::CartesianZ];
const SPHERICAL: [RecordName; 3] =
    [RecordName::SphericalRange, RecordName::SphericalAzimuth, RecordName::SphericalElevation];
const COLOR: [RecordName; 3] = [RecordName::ColorRed, RecordName::ColorGreen, RecordName::ColorBlue];
/// The stated values of white that are believed. A scan that claims 16 bits may hold 8, so its values decide later.
const CREDIBLE_WHITE: std::ops::Range<f64> = 0.5..65_000.0;
/// A shorter quaternion is taken as no rotation.
const QUATERNION_NORM_MIN: f64 = 1e-9;

/// The fields that we read of a scan. Positions, colours, intensity and flags are given as indices into `fields`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Prototype {
    pub fields: Vec<Field>,
    /// How many fields the scan has, read or not.
    pub stream_count: usize,
    position: [usize; 3],
    is_spherical: bool,
    color: Option<ColorFields>,
    intensity: Option<usize>,
    /// The flags that mark a point's position, colour or intensity as invalid.
    position_invalid: Option<usize>,
    color_invalid: Option<usize>,
    intensity_invalid: Option<usize>,
    world_from_scan: Isometry3<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct ColorFields {
    channels: [usize; 3],
    /// The scans of one file may differ in range. This factor takes each to 8 or 16 bits.
    scale: f64,
}

impl Prototype {
    pub fn of(scan: &PointCloud) -> Result<Self, Problem> {
        limits::COLUMNS.check(scan.prototype.len())?;
        let find = |name| scan.prototype.iter().position(|record| record.name == name);
        let find_all = |[a, b, c]: [RecordName; 3]| Some([find(a)?, find(b)?, find(c)?]);
        let mut fields = Vec::new();
        let mut add_field = |stream: usize| {
            fields.push(Field::new(stream, &scan.prototype[stream].data_type));
            fields.len() - 1
        };

        let cartesian = find_all(CARTESIAN);
        let is_spherical = cartesian.is_none();
        let Some(position_streams) = cartesian.or(find_all(SPHERICAL)) else {
            return Err(Problem::malformed("a scan in it has no positions"));
        };
        let position = position_streams.map(&mut add_field);
        let color = find_all(COLOR)
            .map(|streams| ColorFields { channels: streams.map(&mut add_field), scale: color_scale(scan, streams[0]) });
        let invalid_state =
            if is_spherical { RecordName::SphericalInvalidState } else { RecordName::CartesianInvalidState };
        let position_invalid = find(invalid_state).map(&mut add_field);
        let color_invalid = find(RecordName::IsColorInvalid).map(&mut add_field);
        let intensity_invalid = find(RecordName::IsIntensityInvalid).map(&mut add_field);
        let intensity = find(RecordName::Intensity).map(&mut add_field);
        Ok(Self {
            fields,
            stream_count: scan.prototype.len(),
            position,
            is_spherical,
            color,
            intensity,
            position_invalid,
            color_invalid,
            intensity_invalid,
            world_from_scan: scan.transform.as_ref().map_or(Isometry3::identity(), isometry),
        })
    }

    /// Whether the colours may be floats whose range the scan does not state.
    pub fn colors_can_be_fractions(&self) -> bool {
        self.color.is_some_and(|color| color.scale == 1.0 && self.fields[color.channels[0]].bits >= 32)
    }

    /// Builds a point from the `value` of each of its fields.
    #[inline]
    pub fn point(&self, value: impl Fn(usize) -> f64) -> RawPoint {
        let is_valid = |invalid_flag: Option<usize>| invalid_flag.is_none_or(|field| value(field) == 0.0);
        let position_in_scan = if !is_valid(self.position_invalid) {
            [f64::NAN; 3]
        } else if self.is_spherical {
            cartesian_from_spherical(self.position.map(&value))
        } else {
            self.position.map(&value)
        };
        let color = self.color.filter(|_| is_valid(self.color_invalid));
        let intensity = self.intensity.filter(|_| is_valid(self.intensity_invalid));
        RawPoint {
            position: (self.world_from_scan * Point3::from(position_in_scan)).into(),
            color: color.map(|color| color.channels.map(|field| (value(field) * color.scale) as f32)),
            intensity: intensity.map(|field| value(field) as f32),
            is_faint: None,
        }
    }
}

fn color_scale(scan: &PointCloud, red_stream: usize) -> f64 {
    let stated_limit = scan.color_limits.as_ref().and_then(|limits| limits.red_max.as_ref());
    match max_value(&scan.prototype[red_stream].data_type, stated_limit) {
        Some(white) if CREDIBLE_WHITE.contains(&white) => 255.0 / white,
        _ => 1.0,
    }
}

fn isometry(Transform { rotation, translation }: &Transform) -> Isometry3<f64> {
    let quaternion = Quaternion::new(rotation.w, rotation.x, rotation.y, rotation.z);
    let rotation = UnitQuaternion::try_new(quaternion, QUATERNION_NORM_MIN).unwrap_or_default();
    Isometry3::from_parts(Translation3::new(translation.x, translation.y, translation.z), rotation)
}

fn cartesian_from_spherical([range, azimuth, elevation]: [f64; 3]) -> [f64; 3] {
    let horizontal = range * elevation.cos();
    [horizontal * azimuth.cos(), horizontal * azimuth.sin(), range * elevation.sin()]
}
