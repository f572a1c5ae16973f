//! What to say to a user who has guessed a name. clap would offer the nearest spelling, which means something else.

use clap::error::{ContextKind, ContextValue};

const GUESSES: [(&[&str], &str); 7] = [
    (&["--painting", "--like", "--reference"], "--pam FILE paints like a painting"),
    (&["--start", "--from", "--seek"], "--time says where `render` starts"),
    (&["--end", "--to", "--length"], "--duration says how long `render` goes on"),
    (&["--width", "--height", "--resolution", "--paper"], "--size takes WxH in pixels, or 30x40cm, or A3"),
    (&["--brush", "--brush-size", "--stroke-size"], "--set brush=0.7 makes strokes finer, and brush=1.5 broader"),
    (&["paint", "convert", "export"], "`impasto render INPUT -o OUT` paints a picture or a video"),
    (&["view", "open", "show"], "`impasto play INPUT` opens a window"),
];

pub fn with_tip(mut error: clap::Error) -> clap::Error {
    let given =
        error.get(ContextKind::InvalidArg).or(error.get(ContextKind::InvalidSubcommand)).map(ToString::to_string);
    if let Some((_, tip)) = GUESSES.iter().find(|(guesses, _)| guesses.contains(&given.as_deref().unwrap_or_default()))
    {
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![(*tip).into()]));
    }
    error
}
