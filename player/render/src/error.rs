//! Why a painter refuses a model or a look.

use impasto_formats::asset::AssetError;

/// The most models in a painter. Copies of a model do not count.
pub const MODELS_MAX: usize = 32;

/// Why a painter cannot take a model or a look. The caller knows the asset's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StyleMismatch {
    /// The style names a part that the model lacks.
    #[error("it has no part `{name}`; {choices}")]
    NoPart {
        /// What the style called it.
        name: String,
        /// What it could have called it.
        choices: String,
    },
    /// Earlier parts have taken all of this one.
    #[error("all of its part `{0}` is within parts that are named before it; name it first")]
    HiddenPart(String),
    /// The style has parts or layers that need a painterly art map, but none for the model as a whole.
    #[error("the style's parts or layers need a painterly art map for the whole model; give one")]
    NoPam,
    /// The look does not hold as many PAMs and images as its style names.
    #[error("the style's files are not all loaded; load each of its `pam_files` and `image_files`")]
    Unloaded,
    /// The style was changed into one that no file could hold.
    #[error(transparent)]
    Style(#[from] impasto_formats::style::StyleError),
    /// The painter holds as many models as it can.
    #[error("there are more than {MODELS_MAX} pairs of a model and a look; make some of them instances of one")]
    TooMany,
    /// The model's regions could not be read.
    #[error(transparent)]
    Asset(#[from] AssetError),
}
