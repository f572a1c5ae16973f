//! The colours by which a style can name a part of a model: a word such as "blue", or a colour such as "#4070c0".

use impasto_formats::color::oklab_from_srgb;
use impasto_formats::style::Color;
use nalgebra::Vector3;

/// A colour is picked by eye, so it matches within this distance in Oklab.
const TOLERANCE: f32 = 0.17;
/// The weights of Oklab's axes in that distance. Light and shade move a colour's lightness more than its hue.
const AXIS_WEIGHTS: Vector3<f32> = Vector3::new(0.6, 1.3, 1.3);
/// Below this chroma in Oklab, a colour is black, grey or white.
const NEUTRAL_CHROMA: f32 = 0.035;

/// Each word for a strong colour, with the hue in Oklab, in degrees, at which it ends.
const HUE_WORDS: [(&str, f32); 9] = [
    ("pink", 5.0),
    ("red", 42.0),
    ("orange", 82.0),
    ("yellow", 117.0),
    ("green", 175.0),
    ("cyan", 215.0),
    ("blue", 290.0),
    ("purple", 345.0),
    ("pink", 361.0),
];
const OTHER_WORDS: [&str; 4] = ["black", "grey", "white", "brown"];

#[derive(Clone, Copy)]
pub enum ColorName {
    Word(&'static str),
    Near([u8; 3]),
}

impl ColorName {
    /// `None` if `name` is no colour.
    pub fn parse(name: &str) -> Option<Self> {
        let name = name.to_lowercase().replace("gray", "grey").replace("magenta", "purple");
        let mut words = HUE_WORDS.iter().map(|(word, _)| *word).chain(OTHER_WORDS);
        if let Some(word) = words.find(|word| *word == name) {
            return Some(Self::Word(word));
        }
        name.parse::<Color>().ok().map(|color| Self::Near(color.0))
    }

    pub fn matches(self, color: [u8; 3]) -> bool {
        match self {
            Self::Word(word) => word_for(color) == word,
            Self::Near(named) => {
                let difference = Vector3::from(oklab_from_srgb(named)) - Vector3::from(oklab_from_srgb(color));
                difference.component_mul(&AXIS_WEIGHTS).norm() < TOLERANCE
            }
        }
    }
}

pub fn word_for(color: [u8; 3]) -> &'static str {
    let [lightness, a, b] = oklab_from_srgb(color);
    if a.hypot(b) < NEUTRAL_CHROMA {
        return match lightness {
            ..0.3 => "black",
            0.85.. => "white",
            _ => "grey",
        };
    }
    let hue = b.atan2(a).to_degrees().rem_euclid(360.0);
    let hue_word = HUE_WORDS.iter().find(|(_, end)| hue < *end).map_or("pink", |(word, _)| *word);
    match hue_word {
        "red" if lightness >= 0.75 => "pink",
        "orange" | "yellow" if lightness < 0.55 => "brown",
        _ => hue_word,
    }
}

#[test]
fn colours_go_by_the_words_that_people_use() {
    for (color, word) in [
        ([110, 170, 235], "blue"),
        ([0, 0, 255], "blue"),
        ([240, 140, 20], "orange"),
        ([110, 70, 30], "brown"),
        ([255, 255, 0], "yellow"),
        ([70, 110, 40], "green"),
        ([250, 180, 180], "pink"),
        ([128; 3], "grey"),
    ] {
        assert_eq!(word_for(color), word);
    }
}
