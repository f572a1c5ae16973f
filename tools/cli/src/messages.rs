//! Words errors and warnings for the command line. The libraries name no flags, so their remedies get them here.
//!
//! The errors that `impasto-player` can meet too, which are those of scenes, styles and the GPU, get their flags from
//! its [`message_of`].

use std::collections::BTreeMap;

use anyhow::anyhow;
use clap::Parser;
use impasto_bake::BakeError;
use impasto_import::ImportErrorKind;
use impasto_pipeline::{Error, ModelFeature, Warning};
use impasto_player::{message_of, message_of_scene};

use crate::baking_arguments::BakingArguments;

/// Turns `error` and its causes into one line, whose remedy names the flags to use.
pub fn with_flags(error: anyhow::Error) -> anyhow::Error {
    // A bad setting of a scene file is put down to that file, and not to `--set`.
    let is_of_scene_file = error.chain().any(|cause| matches!(cause.downcast_ref(), Some(Error::SceneStyle { .. })));
    let mut message = if is_of_scene_file { message_of_scene(&error) } else { message_of(&error) };
    for cause in error.chain() {
        let as_pipeline_error = cause.downcast_ref().and_then(reword_pipeline_error);
        let as_bake_error = cause.downcast_ref().and_then(reword_bake_error);
        if let Some(text) = as_pipeline_error.or(as_bake_error) {
            message = message.replacen(&cause.to_string(), &text, 1);
        }
    }
    anyhow!(message)
}

/// The command's wording of a baker's error, if that differs from the library's.
fn reword_bake_error(error: &BakeError) -> Option<String> {
    match error {
        BakeError::Memory(mebibytes) => {
            Some(format!("it needs more memory; run it again with --memory {mebibytes}M or more"))
        }
        // The remedies of these end in the advice to choose another disk or folder.
        BakeError::Full(_) | BakeError::Scratch { .. } | BakeError::Taken { .. } => {
            Some(format!("{error} with --scratch"))
        }
        _ => None,
    }
}

/// The command's wording of a pipeline's error, if that differs from the library's.
fn reword_pipeline_error(error: &Error) -> Option<String> {
    let text = match error {
        Error::Import(error) if error.kind() == ImportErrorKind::MapsWithoutPicture => {
            error.message_with_remedy("leave out --depth, --regions, --directions and --guides")
        }
        Error::NoRoomForScratch { .. } => format!("{error} with --scratch"),
        Error::BakeTable { name, table, .. } => {
            format!("{name}: in `bake`, {}; `impasto bake --help` lists the options", usage_error_in(table)?)
        }
        Error::AlreadyBaked { file, .. } => {
            format!("{}: it is already baked; give the baking options to `impasto bake` instead", file.display())
        }
        Error::PamAsModel { file, .. } => {
            format!("{}: this is a PAM, and not a model; name a model, and give this with --pam", file.display())
        }
        Error::VideoAsModel { file, .. } => {
            format!("{}: a video is not baked; paint it with `impasto render` or `impasto play`", file.display())
        }
        Error::AlreadyLearned { file, .. } => {
            format!("{}: this is a PAM already; give it to `impasto render` with --pam", file.display())
        }
        Error::VideoIsFlat { file, feature, .. } => {
            format!("{}: a video is flat, and can have no {}; leave that out", file.display(), flag_of(*feature)?)
        }
        Error::NotFootage { file, .. } => {
            format!("{}: this is not a photo or a video; give --background one, or a colour", file.display())
        }
        Error::LiveVideoInScene { name, .. } => {
            format!("{name}: a live video cannot be part of a scene; give it with --background")
        }
        Error::StartsAfterEnd { name, .. } => {
            format!("{name}: it ends before --time, or the scene's `time`; give an earlier one")
        }
        Error::PamNamedAsPicture { file, .. } => {
            format!("{}: a PAM is not a picture; end its name in .pam, and use --sheet to see it", file.display())
        }
        Error::StatsReplaceOutput { file, .. } => {
            format!("{}: --stats would replace it; give that another name", file.display())
        }
        _ => return None,
    };
    Some(text)
}

/// The flag that asks for a `feature`, if there is a single one.
fn flag_of(feature: ModelFeature) -> Option<&'static str> {
    match feature {
        ModelFeature::Yaw => Some("--yaw"),
        ModelFeature::Pitch => Some("--pitch"),
        ModelFeature::View => Some("--view"),
        ModelFeature::Clip => Some("--clip"),
        ModelFeature::Background => Some("--background FILE"),
        ModelFeature::Orbit => Some("--orbit"),
        _ => None,
    }
}

/// What `impasto bake` would say of the keys of an object's `bake` table, if they were its flags.
fn usage_error_in(table: &BTreeMap<String, String>) -> Option<String> {
    let mut arguments = vec!["bake".to_owned()];
    for (key, value) in table {
        arguments.push(format!("--{}={value}", key.replace('_', "-")));
    }
    let report = BakingArguments::try_parse_from(arguments).err()?.to_string();
    // The first paragraph is the cause. The others are tips and usage.
    let cause: Vec<&str> = report.lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
    Some(cause.join(" ").trim_start_matches("error: ").to_owned())
}

/// The text of a warning, with the flag that bears on it.
pub fn warning_with_flags(warning: &Warning) -> String {
    match warning {
        Warning::MemoryLimitOnMesh { name, .. } => {
            format!("{name}: a mesh is read and resampled whole, and --memory bounds only the steps after that")
        }
        Warning::UpFromDepthCamera { .. } | Warning::UpFromFlatBase { .. } => format!("{warning}; --up changes that"),
        _ => warning.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A cluster's task meets these errors bare. `tests/messages.rs` has those that are easy to provoke.
    #[test]
    fn a_lack_of_memory_or_of_disk_names_its_flag() {
        let message = |error: BakeError| with_flags(error.into()).to_string();
        assert_eq!(message(BakeError::Memory(900)), "it needs more memory; run it again with --memory 900M or more");
        assert_eq!(
            message(BakeError::Full("work".into())),
            "the disk that holds work is full; make room and run it again, or choose another with --scratch"
        );
    }
}
