//! The released interface of `impasto-formats`: style.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::str::FromStr;

use impasto_formats::style::{
    BUILT_IN, Backdrop, Brushwork, Canvas, Choice, Color, Direction, EDGE_LAYERS_MAX, Emphasis, LAYERS_MAX, Layer,
    Light, Mark, Motion, PARTS_MAX, Paint, Palette, Part, Relief, Source, Style, StyleError, Subject, Support, Wash,
    built_in,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: usize = LAYERS_MAX;
const _: usize = EDGE_LAYERS_MAX;
const _: usize = PARTS_MAX;
const _: &[(&str, &str)] = BUILT_IN;
const _: fn(&str) -> Result<&'static str, StyleError> = built_in;

closed_struct!(Color { 0: [u8; 3] });
implements!(Color: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
implements!(Color: FromStr<Err = StyleError>, TryFrom<String, Error = StyleError>);
implements!(String: From<Color>);

open_enum!(Direction { Field, Region, Gradient, Normal, Level });
implements!(Direction: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Layer {
        name: String,
        on: Support,
        from: Source,
        spacing: f32,
        probability: f32,
        fixed: bool,
        abstraction: f32,
        detail: f32,
        gradient: [f32; 2],
        curvature: f32,
        tone: [f32; 2],
        swell: f32,
        edge: [f32; 2],
        silhouette: f32,
        highlight: [f32; 2],
        importance: f32,
        depth_fade: f32,
        trail: f32,
        mark: Mark,
        image: String,
        length: f32,
        width: f32,
        scale: f32,
        tolerance: f32,
        spill: bool,
        thickness: f32,
        opacity: f32,
        grain: f32,
        direction: Direction,
        angle: f32,
        follow_edges: f32,
        follow_light: f32,
        curve: f32,
        color: Paint,
        hue: [f32; 2],
        saturation: [f32; 2],
        lightness: [f32; 2],
        shading: f32,
        specular: f32,
        shininess: f32,
        vary_angle: f32,
        vary_place: f32,
        vary_size: f32,
        vary_lightness: f32,
        vary_hue: f32,
        noise_size: f32,
        noise_angle: f32,
        noise_color: f32,
        noise_width: f32,
        noise_place: f32,
    }
}
implements!(Layer: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&Layer) -> bool = Layer::uses_edges;
const _: fn(&Layer) -> bool = Layer::uses_regions;

open_enum! {
    Mark {
        Brush,
        Flat,
        Dab,
        Wash,
        Ink,
        Hair,
        Curl,
        Pen,
        Dot,
        Image,
        Hatching,
        Halftone,
        Tsun,
        Tam,
        Pam,
    }
}
implements!(Mark: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(Mark) -> bool = Mark::is_tam;

open_enum!(Paint { Picture, Surface, Region, Flat(Color) });
implements!(Paint: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
implements!(Paint: TryFrom<String, Error = StyleError>);
implements!(String: From<Paint>);

open_enum!(Source { Seeds, Contours, Edges, Borders, Screen });
implements!(Source: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(Source) -> bool = Source::is_line;

open_enum!(Support { Subject, Backdrop, Footage });
implements!(Support: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

open_struct!(Emphasis { point: [f32; 2], radius: f32, around: f32, background: f32 });
implements!(Emphasis: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct!(Motion { fade: f32, turn: f32, lag: f32 });
implements!(Motion: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Brushwork {
        file: String,
        scale: f32,
        luminance: f32,
        chroma: f32,
        boost: f32,
        palette: f32,
        looseness: f32,
        outline: f32,
        flow: f32,
        twinkle: f32,
    }
}
implements!(Brushwork: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Part {
        name: String,
        pam: String,
        scale: f32,
        angle: f32,
        palette: f32,
        flow: f32,
        twinkle: f32,
    }
}
implements!(Part: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Backdrop {
        ground: bool,
        mottle: f32,
        vignette: f32,
        extent: f32,
        palette: Choice,
        deep: Palette,
        pale: Palette,
        night: Palette,
    }
}
implements!(Backdrop: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct!(Canvas { color: Color, weave: f32, tooth: f32, thread: f32 });
implements!(Canvas: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_enum!(Choice { Auto, Deep, Pale, Night });
implements!(Choice: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Light {
        azimuth: f32,
        fixed: bool,
        elevation: f32,
        key: Color,
        fill: Color,
        bounce: Color,
        shadows: f32,
        contours: f32,
        relight_scans: f32,
        flatness: f32,
        steps: f32,
    }
}
implements!(Light: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct!(Palette { sky: Color, glow: Color, ground: Color });
implements!(Palette: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct!(Relief { depth: f32, gloss: f32 });
implements!(Relief: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Subject {
        color: Color,
        chroma: f32,
        lift: f32,
        mottle: f32,
        abstraction: f32,
        importance: String,
    }
}
implements!(Subject: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct!(Wash { subject: f32, backdrop: f32, blur: f32, edges: f32, grain: f32, reserve: f32 });
implements!(Wash: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Style {
        brush: f32,
        transition: bool,
        coherence: bool,
        budget: f32,
        canvas: Canvas,
        relief: Relief,
        light: Light,
        subject: Subject,
        wash: Wash,
        backdrop: Backdrop,
        motion: Motion,
        emphasis: Emphasis,
        pam: Brushwork,
        parts: Vec<Part>,
        layers: Vec<Layer>,
    }
}
implements!(Style: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&str) -> Result<Style, StyleError> = Style::from_toml;
const _: fn(&Style) -> Result<(), StyleError> = Style::validate;
const _: fn(&Style) -> Vec<&str> = Style::pam_files;
const _: fn(&Style) -> Vec<&str> = Style::image_files;
const _: fn(&Style) -> bool = Style::is_animated;
const _: fn(&Style) -> String = Style::to_toml;

implements!(StyleError: Debug, Display, Error, Send, Sync);

fn set<'a>(style: &mut Style, settings: impl IntoIterator<Item = &'a str>) -> Result<(), StyleError> {
    style.set(settings)
}

fn files_mut(style: &mut Style) -> impl Iterator<Item = &mut String> + Send + Sync {
    style.files_mut()
}
