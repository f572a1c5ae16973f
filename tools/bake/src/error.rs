//! Why a bake fails, and what to do about it.

use std::io::ErrorKind;
use std::path::PathBuf;

use impasto_import::ImportError;

/// Why a bake failed. In a message, "it" is the model: the caller knows the model's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BakeError {
    /// A scan turned out to be damaged. This error names its file.
    #[error(transparent)]
    Import(#[from] ImportError),
    /// Nothing is left to paint.
    #[error("it has no visible surface and no usable points; check the export")]
    Empty,
    /// The coordinates cannot be squared in 32-bit floats.
    #[error("its size is outside 1e-9 to 1e12 units; if it is not damaged, scale it or remove its far outliers")]
    Scale,
    /// The inputs include both meshes and scans.
    #[error("meshes and scans cannot be one model; bake them apart")]
    MixedInputs,
    /// A picture was given with other inputs.
    #[error("a picture cannot be baked with other inputs; bake it alone")]
    PictureAmongInputs,
    /// A step needs this many MiB, which is more than [`Options::memory`](crate::Options::memory) allows.
    #[error("it needs more memory; allow it {0} MiB or more")]
    Memory(u64),
    /// The scratch folder's disk has no more room.
    #[error("the disk that holds {} is full; make room and run it again, or choose another", .0.display())]
    Full(PathBuf),
    /// A file in the scratch folder is missing or damaged.
    #[error("the unfinished work in {} is missing or damaged; remove that folder if it is there, and run this again", .0.display())]
    Lost(PathBuf),
    /// The scratch folder cannot be used for another reason.
    #[error("{} cannot be used for scratch files ({kind}); choose another folder", folder.display())]
    #[non_exhaustive]
    Scratch {
        /// The folder.
        folder: PathBuf,
        /// The operating system's error.
        kind: ErrorKind,
    },
    /// The scratch folder holds other files, or another bake is using it.
    #[error("{} {cause}; choose another folder", folder.display())]
    #[non_exhaustive]
    Taken {
        /// The folder.
        folder: PathBuf,
        /// Why the folder cannot be used, as the rest of a sentence about it.
        cause: &'static str,
    },
    /// A worker was given a task that the bake in this folder does not have.
    #[error("a worker finds no such bake in {}; check that every machine sees that folder, and has the same Impasto", .0.display())]
    Foreign(PathBuf),
    /// Tasks that were given to a [`Delegate`](crate::Delegate) failed.
    #[error("{0}")]
    Delegate(String),
    /// The asset could not be written to the output.
    #[error("cannot write the asset ({0}); check the folder and the free space, and run it again")]
    Write(#[from] std::io::Error),
}

impl BakeError {
    /// Whether the work so far is worth keeping, since the same bake can go on once the cause is gone.
    pub fn is_resumable(&self) -> bool {
        match self {
            Self::Import(error) => error.is_passing(),
            Self::Memory(_) | Self::Full(_) | Self::Scratch { .. } | Self::Delegate(_) | Self::Write(_) => true,
            _ => false,
        }
    }
}
