//! The released interface of `impasto-formats`: pam.

use std::error::Error;
use std::fmt::{Debug, Display};

use impasto_formats::pam::{Dab, FORMAT_VERSION, Hand, MAGIC, Pam, PamError, SIDE, TONES_MAX, Tone};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: [u8; 8] = MAGIC;
const _: u32 = FORMAT_VERSION;
const _: usize = SIDE;
const _: usize = TONES_MAX;

open_enum!(PamError { NotAPam, Version(u32), Damaged { part: String, cause: &'static str } });
implements!(PamError: Debug, Display, Error, Send, Sync);

closed_struct!(Pam { hand: Hand, tones: Vec<Tone>, sky: Vec<Tone>, dabs: Vec<Dab> });
implements!(Pam: Clone, Debug, PartialEq, Send, Sync);
const _: fn(&[u8]) -> Result<Pam, PamError> = Pam::decode;
const _: fn(&Pam) -> Vec<u8> = Pam::encode;

closed_struct!(Hand { stroke_texels: f32, stroke_share: f32, body: f32 });
implements!(Hand: Clone, Copy, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&Hand) -> f32 = Hand::texel;

closed_struct!(Tone { mean: [f32; 3], is_key: bool, texels: Vec<[u8; 3]> });
implements!(Tone: Clone, Debug, PartialEq, Send, Sync);

closed_struct!(Dab { to_middle: [i8; 2], rank: u8, height: u8 });
implements!(Dab: Clone, Copy, Debug, Default, PartialEq, Send, Sync);
