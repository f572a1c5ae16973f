//! The released interface of `impasto-pam`.

use std::error::Error;
use std::fmt::{Debug, Display};

use image::{GrayImage, RgbaImage};
use impasto_bake::Progress;
use impasto_formats::pam::Pam;
use impasto_pam::{LearnError, Learned, Options, learn};

const _: fn(&RgbaImage, &Options, &dyn Progress) -> Result<Learned, LearnError> = learn;

open_struct! {
    Options {
        scribbles: Option<GrayImage>,
        direction: Option<f32>,
        stroke_width: Option<f32>,
    }
}
implements!(Options: Clone, Debug, Default, Send, Sync);

open_enum!(LearnError { Tiny(u32, u32), Flat, Transparent, ScribblesMiss });
implements!(LearnError: Debug, Display, Error, Send, Sync);

open_struct!(Learned { pam: Pam, stroke_width: f32 });
implements!(Learned: Send, Sync);
const _: fn(&Learned, &RgbaImage) -> RgbaImage = Learned::sheet;
