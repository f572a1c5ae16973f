//! The built-in styles, and their layers. Users' files and settings name a layer by its name or by its number.

use impasto_formats::style::{BUILT_IN, Style, built_in};

use crate::support::TestDir;

/// Each style's name, and the names of its layers from first to last.
const STYLES: &[(&str, &[&str])] = &[
    ("oil", &["backdrop", "shadow", "base", "form", "accents", "drawing"]),
    ("impressionist", &["air", "touches", "accents"]),
    ("pointillist", &["air", "dots", "opposites", "drawing"]),
    ("glaze", &["dark", "border", "ground", "body", "drawing", "highlights"]),
    ("gouache", &["field", "fill", "borders", "outline"]),
    ("watercolor", &["air", "glazes", "darks", "pencil"]),
    ("ink-wash", &["mist", "texture", "puddles", "folds", "outline", "moss"]),
    ("indian-ink", &["shadow", "strokes", "blacks", "colours", "outline"]),
    ("hatching", &["shadow", "lines", "outline"]),
    ("halftone", &["screen", "dots", "outline"]),
    ("pencil", &["shadow", "shading", "form", "colours", "edges"]),
    ("sketch", &["shadow", "slant", "straight", "tries", "first", "second"]),
    ("one-tone", &["shadow", "dots", "outline"]),
    ("two-tone", &["shadow", "darks", "lights", "outline"]),
    ("cartoon", &["colours", "creases", "outline"]),
    ("medical", &["rounding", "stipple", "weak", "strong"]),
    ("fur", &["under", "coat", "fringe"]),
    ("curly-fur", &["under", "curls", "small"]),
];

/// Layers may be added, but only after the released ones, whose numbers must not change.
fn assert_starts_with_layers(style: &Style, released: &[&str], name: &str) {
    let layers: Vec<&str> = style.layers.iter().map(|layer| layer.name.as_str()).collect();
    assert!(layers.starts_with(released), "{name} has the layers {layers:?}");
}

#[test]
fn every_style_keeps_its_layers_in_order() {
    assert_eq!(BUILT_IN[0].0, "oil", "the first style is the default");
    for (name, layers) in STYLES {
        let style = Style::from_toml(built_in(name).unwrap()).unwrap();
        assert_starts_with_layers(&style, layers, name);
    }
}

#[test]
fn a_pam_brings_the_same_layers() {
    let style = Style::from_toml("pam.file = 'a.pam'").unwrap();
    assert_starts_with_layers(&style, &["backdrop", "coarse", "fine"], "a style with a PAM");
}

#[test]
fn the_command_lists_and_prints_every_style() {
    let dir = TestDir::new();
    let listing = dir.impasto(&["styles"]);
    for (name, layers) in STYLES {
        assert!(listing.lines().any(|line| line.split(' ').next() == Some(name)), "{name} is not listed");
        let printed = Style::from_toml(&dir.impasto(&["styles", name])).unwrap();
        assert_starts_with_layers(&printed, layers, name);
    }
}
