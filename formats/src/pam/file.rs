//! Reads and writes a whole PAM: the header, the head, the map of dabs, then a map for each tone.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Dab, FORMAT_VERSION, Hand, MAGIC, Pam, PamError, TONES_MAX, Tone, map};
use crate::block::bytes::{take, take_u32};
use crate::block::{self, DamageCause};

/// The stroke widths that the format allows, in texels.
const STROKE_TEXELS: RangeInclusive<f32> = 1.0..=64.0;

/// The record in a PAM's first block.
#[derive(Serialize, Deserialize)]
struct Head {
    hand: Hand,
    tones: Vec<ToneHead>,
    sky: Vec<ToneHead>,
}

/// A [`Tone`] without its texels.
#[derive(Serialize, Deserialize)]
struct ToneHead {
    mean: [f32; 3],
    is_key: bool,
}

impl Head {
    fn decode(block: &[u8]) -> Result<Self, DamageCause> {
        let (head, []) = block::decode::<Self, 0>(block)?;
        if head.is_in_range() { Ok(head) } else { Err("a value is out of range") }
    }

    fn is_in_range(&self) -> bool {
        let is_stack = |tones: &[ToneHead]| (2..=TONES_MAX).contains(&tones.len());
        let is_fraction = |value: f32| (0.0..=1.0).contains(&value);
        let mut means = self.tones.iter().chain(&self.sky).flat_map(|tone| tone.mean);
        is_stack(&self.tones)
            && (self.sky.is_empty() || is_stack(&self.sky))
            && means.all(|component| component.abs() <= 1.0)
            && STROKE_TEXELS.contains(&self.hand.stroke_texels)
            && is_fraction(self.hand.stroke_share)
            && is_fraction(self.hand.body)
    }
}

impl Pam {
    /// Reads and checks a whole file.
    pub fn decode(bytes: &[u8]) -> Result<Self, PamError> {
        let damaged = |part: &str, cause| PamError::Damaged { part: part.into(), cause };
        let mut rest = bytes.strip_prefix(&MAGIC).ok_or(PamError::NotAPam)?;
        let version = take_u32(&mut rest).map_err(|cause| damaged("the head", cause))?;
        if version != FORMAT_VERSION {
            return Err(PamError::Version(version));
        }
        let head = take_block(&mut rest).and_then(Head::decode).map_err(|cause| damaged("the head", cause))?;

        let mut take_map = |part: &str, previous: &map::Map| {
            let decoded = take_block(&mut rest).and_then(|block| map::decode(block, previous));
            decoded.map_err(|cause| damaged(part, cause))
        };
        let mut previous = map::zeros();
        let dabs = take_map("the map of dabs", &previous)?.into_iter().map(dab_from_stored).collect();
        let mut tones = Vec::new();
        for (number, &ToneHead { mean, is_key }) in head.tones.iter().chain(&head.sky).enumerate() {
            let map = take_map(&format!("tone {number}"), &previous)?;
            tones.push(Tone { mean, is_key, texels: map.iter().copied().map(srgb_from_stored).collect() });
            previous = map;
        }
        let sky = tones.split_off(head.tones.len());
        Ok(Self { hand: head.hand, tones, sky, dabs })
    }

    /// Writes a whole file.
    #[cfg(feature = "write")]
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        bytes.extend(FORMAT_VERSION.to_le_bytes());

        let head_of = |tone: &Tone| ToneHead { mean: tone.mean, is_key: tone.is_key };
        let head = Head {
            hand: self.hand,
            tones: self.tones.iter().map(head_of).collect(),
            sky: self.sky.iter().map(head_of).collect(),
        };
        push_block(&mut bytes, &block::encode(&head, &[]));

        let mut previous = map::zeros();
        let dabs = self.dabs.iter().copied().map(stored_from_dab).collect();
        push_block(&mut bytes, &map::encode(&dabs, &previous));
        for tone in self.tones.iter().chain(&self.sky) {
            let map = tone.texels.iter().copied().map(stored_from_srgb).collect();
            push_block(&mut bytes, &map::encode(&map, &previous));
            previous = map;
        }
        bytes
    }
}

/// Each block of a PAM follows its length.
fn take_block<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8], DamageCause> {
    let len = take_u32(bytes)?;
    take(bytes, len as usize)
}

#[cfg(feature = "write")]
fn push_block(bytes: &mut Vec<u8>, block: &[u8]) {
    bytes.extend((block.len() as u32).to_le_bytes());
    bytes.extend(block);
}

fn dab_from_stored([right, down, rank, height]: [u8; 4]) -> Dab {
    Dab { to_middle: [right as i8, down as i8], rank, height }
}

#[cfg(feature = "write")]
fn stored_from_dab(Dab { to_middle: [right, down], rank, height }: Dab) -> [u8; 4] {
    [right as u8, down as u8, rank, height]
}

/// Red and blue are stored as differences from green, which are small, since the channels vary together.
fn srgb_from_stored([green, red_less_green, blue_less_green, _]: [u8; 4]) -> [u8; 3] {
    [red_less_green.wrapping_add(green), green, blue_less_green.wrapping_add(green)]
}

#[cfg(feature = "write")]
fn stored_from_srgb([red, green, blue]: [u8; 3]) -> [u8; 4] {
    [green, red.wrapping_sub(green), blue.wrapping_sub(green), 0]
}
