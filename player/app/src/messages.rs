//! Words the libraries' errors for the command line. The libraries name no flags, so their remedies get them here.

use std::error::Error as StdError;

use impasto_formats::scene::{SceneError, SceneErrorKind};
use impasto_formats::style::{StyleError, StyleErrorKind};
use impasto_render::StyleMismatch;
use impasto_scene::{Error, GpuError, describe};

/// An error and its causes as one line, with remedies that name the flags to use.
pub fn message_of(error: &anyhow::Error) -> String {
    let mut message = message_of_scene(error);
    for cause in error.chain() {
        if let Some(setting_error @ Error::Setting { .. }) = cause.downcast_ref() {
            let text = setting_error.to_string();
            message = message.replacen(&text, &format!("--set: {text}"), 1);
        }
    }
    message
}

/// Like [`message_of`], for a scene whose settings came from a file or from the panel, and so not from `--set`.
pub fn message_of_scene(error: &anyhow::Error) -> String {
    let mut message = describe(error.as_ref());
    for cause in error.chain() {
        if let Some(text_with_flag) = with_flag(cause) {
            message = message.replacen(&cause.to_string(), &text_with_flag, 1);
        }
    }
    message
}

/// The command line's wording of one error, if that differs from the library's.
fn with_flag(error: &(dyn StdError + 'static)) -> Option<String> {
    match error.downcast_ref() {
        Some(Error::NotAStyle { file }) => {
            return Some(format!("{file}: this is no style; give a painting or a PAM to --pam"));
        }
        Some(Error::NoClips { file }) => return Some(format!("{file}: it has no animations; leave out --clip")),
        _ => {}
    }
    if error.downcast_ref::<StyleError>().is_some_and(|error| error.kind() == StyleErrorKind::UnknownStyle) {
        return Some(format!("{error}, or give a painting to --pam"));
    }
    if error.downcast_ref::<SceneError>().is_some_and(|error| error.kind() == SceneErrorKind::IsStyle) {
        return Some("this is a style, and not a scene; name a model, and give this with --style".into());
    }
    if let Some(StyleMismatch::NoPam) = error.downcast_ref() {
        let cause = "the style's parts or layers need a painterly art map for the whole model";
        return Some(format!("{cause}; give one with a --pam that has no PART="));
    }
    if let Some(GpuError::OutOfMemory { .. } | GpuError::OverLimit { .. }) = error.downcast_ref() {
        return Some(format!("{error} with --size"));
    }
    None
}

#[cfg(test)]
mod tests {
    use impasto_formats::scene::Scene;
    use impasto_formats::style::{Style, built_in};

    use super::*;

    /// Checks that the library's message has no flag, and that the command's message has this `ending`.
    #[track_caller]
    fn assert_flag_is_added(error: impl StdError + Send + Sync + 'static, ending: &str) {
        assert!(!error.to_string().contains("--"), "{error}");
        let message = message_of(&error.into());
        assert!(message.ends_with(ending), "{message}");
    }

    #[test]
    fn remedies_gain_their_flags() {
        let file = || "a".to_owned();
        assert_flag_is_added(
            Error::NotAStyle { file: file() },
            "a: this is no style; give a painting or a PAM to --pam",
        );
        assert_flag_is_added(Error::NoClips { file: file() }, "a: it has no animations; leave out --clip");

        let source = built_in("rembrandt").unwrap_err();
        assert_flag_is_added(Error::Style { file: file(), source }, "curly-fur, or give a painting to --pam");
        let source = Scene::from_toml("brush = 2").unwrap_err();
        assert_flag_is_added(Error::Scene { file: file(), source }, "name a model, and give this with --style");

        let description = "in a test".to_owned();
        assert_flag_is_added(GpuError::OverLimit { description }, "paint a smaller picture with --size");

        let no_pam = Error::Mismatch { file: file(), source: StyleMismatch::NoPam };
        assert!(message_of(&no_pam.into()).ends_with("whole model; give one with a --pam that has no PART="));
    }

    #[test]
    fn a_bad_setting_is_blamed_on_its_flag_unless_it_came_from_a_scene() {
        let source = Style::default().set(["brush=thick"]).unwrap_err();
        let cause = source.to_string();
        let error = Error::Setting { source }.into();
        assert_eq!(message_of(&error), format!("--set: {cause}"));
        assert_eq!(message_of_scene(&error), cause);
    }
}
