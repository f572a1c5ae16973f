//! The released interface of `impasto-bake`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::io;
use std::io::Write;
use std::path::{Path, PathBuf};

use impasto_bake::{
    Bake, BakeError, Delegate, MEMORY_MIN, Needs, Options, Progress, Report, Segmentation, Step, bake, run_task,
};
use impasto_formats::asset::Manifest;
use impasto_import::{ImportError, Source, Up};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: u64 = MEMORY_MIN;
const _: fn(&Path, Step, usize) -> Result<(), BakeError> = run_task;
const _: fn(Vec<Source>, &Options, &dyn Progress, &mut dyn Write) -> Result<Report, BakeError> = bake;

open_enum! {
    BakeError {
        Import(ImportError),
        Empty,
        Scale,
        MixedInputs,
        PictureAmongInputs,
        Memory(u64),
        Full(PathBuf),
        Lost(PathBuf),
        Foreign(PathBuf),
        Delegate(String),
        Write(io::Error),
    }
}
implements!(BakeError: Debug, Display, Error, Send, Sync, From<ImportError>, From<io::Error>);
const _: fn(&BakeError) -> bool = BakeError::is_resumable;

implements!(Bake: Send, Sync);
const _: fn(Vec<Source>, &Options, &Path, &str) -> Result<Bake, BakeError> = Bake::open;
const _: fn(&Bake) -> Needs = Bake::needs;
const _: fn(&Bake) -> bool = Bake::has_work;
const _: fn(&mut Bake, &dyn Progress, Option<Delegate<'_>>) -> Result<(), BakeError> = Bake::run;
const _: fn(&Bake, &mut dyn Write) -> Result<Report, BakeError> = Bake::write;
const _: fn(Bake) = Bake::clean;

open_struct!(Needs { scratch: u64, asset: u64 });
implements!(Needs: Clone, Copy, Debug, Send, Sync);

open_enum!(Step { Split, Survey, Pages });
implements!(Step: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);
const _: &[Step] = Step::ALL;
const _: fn(Step) -> &'static str = Step::name;

open_struct!(Segmentation { quantise: f32, j_neighbours: usize, merge: f32 });
implements!(Segmentation: Clone, Debug, Default, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Options {
        points: Option<usize>,
        up: Option<Up>,
        segmentation: Segmentation,
        memory: Option<u64>,
    }
}
implements!(Options: Clone, Debug, Default, Send, Sync);

open_struct! {
    Report {
        manifest: Manifest,
        points_read: u64,
        is_from_depth_camera: bool,
        is_stood_on_base: bool,
    }
}
implements!(Report: Debug, Send, Sync);

fn delegate(function: &dyn Fn(Step, &[usize]) -> Result<(), String>) -> Delegate<'_> {
    function
}

/// These two variants may gain fields, so they can be matched but not built.
fn open_variants(error: BakeError) {
    match error {
        BakeError::Scratch { folder, kind, .. } => {
            let _: PathBuf = folder;
            let _: io::ErrorKind = kind;
        }
        BakeError::Taken { folder, cause, .. } => {
            let _: PathBuf = folder;
            let _: &'static str = cause;
        }
        _ => {}
    }
}

struct MyProgress;

impl Progress for MyProgress {
    fn begin(&self, _stage: &'static str, _steps: u64) {}

    fn advance(&self, _steps: u64) {}
}

/// Every method of the trait has a default.
struct SilentProgress;

impl Progress for SilentProgress {}

implements!((): Progress);
implements!(dyn Progress: Sync);
