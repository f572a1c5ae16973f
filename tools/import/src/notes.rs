//! What a reader learns about a file beside its geometry.

use std::path::PathBuf;

use impasto_formats::asset::rig::Rig;

use crate::layout::Layout;

// Warnings that several readers give.
pub const IN_DEGREES: &str = "it seems to be in degrees, and will look squeezed; project it to metres first";
pub const MORE_THAN_LISTED: &str = "it holds more than its header lists, and the rest is left out";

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
        match text.to_ascii_lowercase().trim_start_matches('+') {
            "x" => Ok(Self::X),
            "y" => Ok(Self::Y),
            "z" => Ok(Self::Z),
            "-x" => Ok(Self::NegativeX),
            "-y" => Ok(Self::NegativeY),
            "-z" => Ok(Self::NegativeZ),
            _ => Err("use one of x, y, z, -x, -y and -z"),
        }
    }
}

/// What a reader learned beside the geometry.
#[derive(Debug, Default)]
#[doc(alias = "Metadata")]
pub struct Notes {
    /// The up axis, where the format has a rule for it.
    pub up: Option<Up>,
    /// For a format with no such rule, the up axis that most of its files have. The points may say otherwise.
    pub usual_up: Option<Up>,
    /// Whether the file has colours that its header does not declare, as the faces of a plain OFF may.
    pub has_undeclared_color: bool,
    /// Whether the format says that the model's front faces +Z.
    pub faces_z: bool,
    /// What the user should know, such as a missing texture.
    pub warnings: Vec<String>,
    /// Other files that the result depends on, whether or not they were found.
    pub companions: Vec<PathBuf>,
    /// For a mesh that was made from a picture: the region and the stroke direction at each point.
    pub layout: Option<Layout>,
    /// What moves an animated mesh. The rig has a piece for each of the mesh's parts.
    pub rig: Option<Rig>,
}

impl Notes {
    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}
