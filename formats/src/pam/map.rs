//! Stores one map of a PAM as a block of its differences from the map before.

use super::SIDE;
use crate::block::{self, DamageCause, zigzag};

/// A map as it is stored: row by row, four bytes to a texel.
pub type Map = Vec<[u8; CHANNELS]>;

pub const TEXELS: usize = SIDE * SIDE;
const CHANNELS: usize = 4;
/// A block's column holds at most 65,535 values, so each channel is stored as this many bands of rows.
const BANDS: usize = 3;
const BAND_TEXELS: usize = TEXELS / BANDS;
const COLUMNS: usize = CHANNELS * BANDS;

/// Stands in for the previous map where there is none.
pub fn zeros() -> Map {
    vec![[0; CHANNELS]; TEXELS]
}

/// Predicts that a texel differs from the `previous` map by as much as the texel above it did.
fn predict(map: &Map, previous: &Map, texel: usize, channel: usize) -> u8 {
    let change_above = match texel.checked_sub(SIDE) {
        Some(above) => map[above][channel].wrapping_sub(previous[above][channel]),
        None => 0,
    };
    previous[texel][channel].wrapping_add(change_above)
}

pub fn decode(block: &[u8], previous: &Map) -> Result<Map, DamageCause> {
    let ((), columns) = block::decode::<(), COLUMNS>(block)?;
    if columns.iter().any(|column| column.len() != BAND_TEXELS) {
        return Err("it has the wrong size");
    }
    let mut map = zeros();
    for (channel, bands) in columns.chunks(BANDS).enumerate() {
        for (texel, &code) in bands.iter().flatten().enumerate() {
            let residual = zigzag::decode(code) as u8;
            map[texel][channel] = predict(&map, previous, texel, channel).wrapping_add(residual);
        }
    }
    Ok(map)
}

#[cfg(feature = "write")]
pub fn encode(map: &Map, previous: &Map) -> Vec<u8> {
    let mut columns = Vec::with_capacity(COLUMNS);
    for channel in 0..CHANNELS {
        let code_at = |texel: usize| {
            let residual = map[texel][channel].wrapping_sub(predict(map, previous, texel, channel)) as i8;
            zigzag::encode(residual.into())
        };
        for band in 0..BANDS {
            let texels = band * BAND_TEXELS..(band + 1) * BAND_TEXELS;
            columns.push(texels.map(code_at).collect());
        }
    }
    block::encode(&(), &columns)
}
