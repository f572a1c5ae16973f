//! The released interface of `impasto-render`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::sync::Arc;
use std::time::Duration;

use impasto_formats::asset::{Asset, AssetError, Manifest};
use impasto_formats::pam::Pam;
use impasto_formats::scene::Lamp;
use impasto_formats::style::{Color, Style, StyleError};
use impasto_render::{
    Background, Camera, Hit, Image, Look, MODELS_MAX, Model, ModelId, Pages, Painter, Placement, Progress, Shot, Stage,
    Stats, StyleMismatch, Touches, View, read_pixels, wgpu,
};

const _: usize = MODELS_MAX;
const _: fn(&wgpu::Device, &wgpu::Queue, &wgpu::Texture) -> Option<Vec<u8>> = read_pixels;

open_struct!(Camera { target: [f64; 3], distance: f64, yaw: f64, pitch: f64, zoom: f64 });
implements!(Camera: Clone, Copy, Debug, PartialEq, Send, Sync);
const _: fn(&Stage, f64, Option<f64>, Option<f64>, f64) -> Camera = Camera::framing;
const _: fn() -> Camera = Camera::facing_footage;
const _: fn(&mut Camera, f64, f64) = Camera::pan;
const _: fn(&mut Camera, [f64; 3], f64) = Camera::fly;
const _: fn(&mut Camera, f64, f64) = Camera::look;
const _: fn(&Camera) -> f64 = Camera::degrees_per_height;

implements!(Image: Clone, Debug, Send, Sync);
const _: fn([u32; 2], &[u8]) -> Option<Image> = Image::new;
const _: fn(&Image) -> [u32; 2] = Image::size;
const _: fn(&Image) -> &[u8] = Image::rgba;

implements!(Model: Clone, PartialEq, Send, Sync, From<Asset>);
const _: fn(&Model, usize) -> Result<Model, AssetError> = Model::playing;
const _: fn(&Model) -> &Manifest = Model::manifest;
const _: fn(&Model) -> Option<Duration> = Model::duration;

open_struct!(Hit { model: ModelId, copy: usize, point: [f32; 3], picture_height: f32 });
implements!(Hit: Clone, Copy, Debug, PartialEq, Send, Sync);

implements!(ModelId: Clone, Copy, Debug, PartialEq, Eq, Hash, Send, Sync);

open_struct!(Pages { drawn: usize, missing: usize });
implements!(Pages: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);

implements!(Painter: Send, Sync);
const _: fn(&mut Painter, &Shot, &wgpu::Texture) -> Result<Progress, AssetError> = Painter::paint;
const _: fn(&Painter) -> bool = Painter::is_animated;
const _: fn(&Painter) -> Option<Stats> = Painter::stats;
const _: fn(&Painter, [f32; 2]) -> Option<Hit> = Painter::pick;
const _: fn(&wgpu::Device, &wgpu::Queue, wgpu::TextureFormat, &Look) -> Result<Painter, StyleMismatch> = Painter::new;
const _: fn(&mut Painter, ModelId, &[Placement]) = Painter::place;
const _: fn(&mut Painter, ModelId, &Look) -> Result<(), StyleMismatch> = Painter::restyle;
const _: fn(&mut Painter, &Look) -> Result<(), StyleMismatch> = Painter::restyle_backdrop;
const _: fn(&mut Painter, ModelId, &Touches) = Painter::retouch;
const _: fn(&mut Painter, &[Lamp]) = Painter::set_lamps;
const _: fn(&mut Painter, Stage) = Painter::set_stage;
const _: fn(&Painter) -> Stage = Painter::stage;
const _: fn(&mut Painter, &Image) = Painter::show;
const _: fn(&Painter) -> u64 = Painter::bytes_read;
const _: fn(&Painter) -> Pages = Painter::pages;
const _: fn(&Painter) -> f64 = Painter::clearance;

open_enum!(Progress { Waiting, Changing, Final });
implements!(Progress: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);

open_struct!(Stats { strokes_by_layer: Vec<u32>, is_crowded: bool, is_cut: bool });
implements!(Stats: Clone, Debug, Default, Send, Sync);

closed_struct!(Placement { position: [f64; 3], rotation: [f64; 4], scale: f64 });
implements!(Placement: Clone, Copy, Debug, Default, PartialEq, Send, Sync);

implements!(Stage: Clone, Debug, PartialEq, Send, Sync);
const _: fn([f64; 3], [f64; 3]) -> Stage = Stage::between;
const _: fn(Stage, f64) -> Stage = Stage::with_floor;
const _: fn(&Stage) -> ([f64; 3], f64) = Stage::ball;

open_struct!(Touches { comb: Vec<[f32; 7]>, importance: Vec<[f32; 5]> });
implements!(Touches: Clone, Debug, Default, PartialEq, Send, Sync);

open_struct!(Look { style: Style, pams: Vec<Arc<Pam>>, images: Vec<Arc<Image>> });
implements!(Look: Clone, Debug, Default, PartialEq, Send, Sync, From<Style>);

open_enum! {
    StyleMismatch {
        NoPart { name: String, choices: String },
        HiddenPart(String),
        NoPam,
        Unloaded,
        Style(StyleError),
        TooMany,
        Asset(AssetError),
    }
}
implements!(StyleMismatch: Debug, Display, Error, Send, Sync, From<StyleError>, From<AssetError>);

open_struct! {
    Shot {
        camera: Camera,
        view: View,
        background: Background,
        elapsed: Option<Duration>,
        time: Duration,
        resolution: f32,
    }
}
implements!(Shot: Clone, Copy, Debug, PartialEq, Send, Sync);
const _: fn(Camera) -> Shot = Shot::new;

open_enum!(View { Painting, Normals, Curvature, Direction, J, Regions, Levels, Importance });
implements!(View: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);

open_enum!(Background { Painted, Flat(Color), None });
implements!(Background: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);

/// The crate exports the `formats` whose types it takes.
const _: fn(impasto_render::formats::style::Style) -> Style = std::convert::identity;

fn add(painter: &mut Painter, model: impl Into<Model>, look: &Look) -> Result<ModelId, StyleMismatch> {
    painter.add(model, look)
}

fn picture(
    painter: &mut Painter,
    shot: &Shot,
    size: [u32; 2],
    samples: u32,
    done: impl FnMut(usize),
) -> Result<Option<Vec<u8>>, AssetError> {
    painter.picture(shot, size, samples, done)
}

fn stage_around<'a>(models: impl IntoIterator<Item = (&'a Manifest, Placement)>) -> Stage {
    Stage::around(models)
}

fn stage_of_a_borrowed_manifest(manifest: &Manifest) -> Stage {
    Stage::from(manifest)
}
