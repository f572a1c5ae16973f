//! Tips for a user who has guessed the name of an option or a command. clap would offer the nearest spelling, which
//! means something else.

use clap::error::{ContextKind, ContextValue};

struct Tip {
    guesses: &'static [&'static str],
    text: &'static str,
}

const TIPS: [Tip; 7] = [
    Tip { guesses: &["--painting", "--like", "--reference"], text: "--pam FILE paints like a painting" },
    Tip { guesses: &["--start", "--from", "--seek"], text: "--time says where `render` starts" },
    Tip { guesses: &["--end", "--to", "--length"], text: "--duration says how long `render` goes on" },
    Tip {
        guesses: &["--width", "--height", "--resolution", "--paper"],
        text: "--size takes WxH in pixels, or 30x40cm, or A3",
    },
    Tip {
        guesses: &["--brush", "--brush-size", "--stroke-size"],
        text: "--set brush=0.7 makes strokes finer, and brush=1.5 broader",
    },
    Tip { guesses: &["paint", "convert", "export"], text: "`impasto render INPUT -o OUT` paints a picture or a video" },
    Tip { guesses: &["view", "open", "show"], text: "`impasto play INPUT` opens a window" },
];

/// Replaces clap's suggestion with our tip, if the unknown word in `error` is a common guess.
pub fn with_tip(mut error: clap::Error) -> clap::Error {
    let unknown_word = error.get(ContextKind::InvalidArg).or(error.get(ContextKind::InvalidSubcommand));
    let unknown_word = unknown_word.map(ToString::to_string).unwrap_or_default();
    if let Some(tip) = TIPS.iter().find(|tip| tip.guesses.contains(&unknown_word.as_str())) {
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.text.into()]));
    }
    error
}
