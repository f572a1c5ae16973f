//! The `.pam` file: a painterly art map (Yan et al. 2008), as a stack of tones from dark to light.

use serde::{Deserialize, Serialize};

use crate::block::{self, Damage};

/// The first bytes of every PAM.
pub const MAGIC: [u8; 8] = *b"IMPAM\0\r\n";
/// The version that this build reads and writes.
pub const FORMAT_VERSION: u32 = 1;
/// The texels along each side of a map. Maps tile, and their strokes run down the columns.
pub const SIDE: usize = 384;
/// The most tones in a PAM, and the most in its sky.
pub const TONES_MAX: usize = 24;

const TEXELS: usize = SIDE * SIDE;
/// A block's columns count in 16 bits, so each channel of a map is stored in this many.
const BANDS: usize = 3;
const COLUMNS: usize = 4 * BANDS;

/// Why a PAM cannot be read. The caller knows the file's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PamError {
    /// The magic bytes are missing.
    #[error("this is not a painterly art map; make one with `impasto learn`")]
    NotAPam,
    /// The file is in a format version that this build does not know.
    #[error("the PAM has format version {0}, but this program reads version {FORMAT_VERSION}; update Impasto")]
    Version(u32),
    /// A checksum or a structural check failed.
    #[error("{part} is damaged ({cause}); copy or learn the PAM again")]
    Damaged {
        /// The head, or which map.
        part: String,
        /// The check that failed.
        cause: &'static str,
    },
}

/// The brushwork of one painting.
#[derive(Clone, Debug, PartialEq)]
pub struct Pam {
    /// How its strokes measure.
    pub hand: Hand,
    /// From 2 to [`TONES_MAX`] maps, darkest first.
    pub tones: Vec<Tone>,
    /// The same for what lies behind the painting's subject. Empty for a print.
    pub sky: Vec<Tone>,
    /// The stroke-shaped cell that each texel lies in, which all tones share.
    pub dabs: Vec<Dab>,
}

/// What is known of a painter's strokes as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hand {
    /// A stroke's width, in texels.
    pub stroke_texels: f32,
    /// The same width, as a share of the painting's size.
    pub stroke_share: f32,
    /// From 0 for ink, which lies flat, to 1 for paint.
    pub body: f32,
}

impl Hand {
    /// The size that suits a texel, in heights of the picture.
    ///
    /// Strokes are broader than in their painting, since a model is simpler than its subject was. But they
    /// stay visible, and finer than a model's features.
    pub fn texel(&self) -> f32 {
        (1.35 * self.stroke_share).clamp(0.0026, 0.0135) / self.stroke_texels
    }
}

/// The brushwork at one lightness.
#[derive(Clone, Debug, PartialEq)]
pub struct Tone {
    /// The mean of its texels, in YUV.
    pub mean: [f32; 3],
    /// Whether it was made from the painting, rather than between two that were.
    pub is_key: bool,
    /// sRGB, row by row.
    pub texels: Vec<[u8; 3]>,
}

/// A texel's place in its dab.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dab {
    /// The texels from here to the dab's middle: right, then down.
    pub to_middle: [i8; 2],
    /// A dab lies over those of lower rank.
    pub rank: u8,
    /// How high its paint stands here.
    pub height: u8,
}

/// For the tones and then the sky, each map's mean and whether it is a key.
type Head = (Hand, [Vec<([f32; 3], bool)>; 2]);
type Map = Vec<[u8; 4]>;

impl Pam {
    /// Reads and checks a whole file.
    pub fn decode(bytes: &[u8]) -> Result<Self, PamError> {
        let mut rest = bytes.strip_prefix(&MAGIC).ok_or(PamError::NotAPam)?;
        let damaged = |part: &str, cause| PamError::Damaged { part: part.into(), cause };
        match block::take_u32(&mut rest).map_err(|cause| damaged("the head", cause))? {
            FORMAT_VERSION => {}
            version => return Err(PamError::Version(version)),
        }
        let (hand, [means, sky_means]) =
            next_block(&mut rest).and_then(decode_head).map_err(|cause| damaged("the head", cause))?;
        let mut next_map = |part: &str, below: &Map| {
            next_block(&mut rest).and_then(|block| decode_map(block, below)).map_err(|cause| damaged(part, cause))
        };
        let mut below = vec![[0; 4]; TEXELS];
        let dab = |[right, down, rank, height]: [u8; 4]| Dab { to_middle: [right as i8, down as i8], rank, height };
        let dabs = next_map("the map of dabs", &below)?.into_iter().map(dab).collect();
        let mut tones = Vec::new();
        for (number, (mean, is_key)) in means.iter().chain(&sky_means).copied().enumerate() {
            below = next_map(&format!("tone {number}"), &below)?;
            let srgb = |&[green, red, blue, _]: &[u8; 4]| [red.wrapping_add(green), green, blue.wrapping_add(green)];
            tones.push(Tone { mean, is_key, texels: below.iter().map(srgb).collect() });
        }
        Ok(Self { hand, sky: tones.split_off(means.len()), tones, dabs })
    }

    /// The whole file.
    #[cfg(feature = "write")]
    pub fn encode(&self) -> Vec<u8> {
        let head: Head = (
            self.hand,
            [&self.tones, &self.sky].map(|tones| tones.iter().map(|tone| (tone.mean, tone.is_key)).collect()),
        );
        let dab = |dab: &Dab| [dab.to_middle[0] as u8, dab.to_middle[1] as u8, dab.rank, dab.height];
        let mut below = vec![[0; 4]; TEXELS];
        let mut blocks =
            vec![block::seal(&head, &block::pack(&[])), encode_map(&self.dabs.iter().map(dab).collect(), &below)];
        for tone in self.tones.iter().chain(&self.sky) {
            let coded = |&[red, green, blue]: &[u8; 3]| [green, red.wrapping_sub(green), blue.wrapping_sub(green), 0];
            let map = tone.texels.iter().map(coded).collect();
            blocks.push(encode_map(&map, &below));
            below = map;
        }
        let mut bytes = [&MAGIC[..], &FORMAT_VERSION.to_le_bytes()].concat();
        for block in blocks {
            bytes.extend((block.len() as u32).to_le_bytes());
            bytes.extend(block);
        }
        bytes
    }
}

fn next_block<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8], Damage> {
    let len = block::take_u32(rest)?;
    block::take(rest, len as usize)
}

fn decode_head(block: &[u8]) -> Result<Head, Damage> {
    let ((hand, means), []) = block::open::<Head, 0>(block)?;
    let is_sound = means.iter().all(|tones| tones.len() != 1 && tones.len() <= TONES_MAX)
        && !means[0].is_empty()
        && means.iter().flatten().flat_map(|(mean, _)| mean).all(|value| value.abs() <= 1.0)
        && (1.0..=64.0).contains(&hand.stroke_texels)
        && [hand.stroke_share, hand.body].iter().all(|share| (0.0..=1.0).contains(share));
    if is_sound { Ok((hand, means)) } else { Err("a value is out of range") }
}

/// A texel is expected to differ from the one above it as it did in the tone below.
fn predicted(map: &[[u8; 4]], below: &Map, texel: usize, channel: usize) -> u8 {
    let change = texel.checked_sub(SIDE).map_or(0, |above| map[above][channel].wrapping_sub(below[above][channel]));
    below[texel][channel].wrapping_add(change)
}

fn decode_map(block: &[u8], below: &Map) -> Result<Map, Damage> {
    let ((), columns) = block::open::<(), COLUMNS>(block)?;
    if columns.iter().any(|column| column.len() != TEXELS / BANDS) {
        return Err("it has the wrong size");
    }
    let mut map = vec![[0; 4]; TEXELS];
    for (channel, bands) in columns.chunks(BANDS).enumerate() {
        for (texel, &code) in bands.iter().flatten().enumerate() {
            map[texel][channel] = predicted(&map, below, texel, channel).wrapping_add(block::unzigzag(code) as u8);
        }
    }
    Ok(map)
}

#[cfg(feature = "write")]
fn encode_map(map: &Map, below: &Map) -> Vec<u8> {
    let column = |column: usize| {
        let (channel, first) = (column / BANDS, column % BANDS * TEXELS / BANDS);
        let residual = |texel: usize| map[texel][channel].wrapping_sub(predicted(map, below, texel, channel)) as i8;
        (first..first + TEXELS / BANDS).map(|texel| block::zigzag(residual(texel).into())).collect()
    };
    block::seal(&(), &block::pack(&(0..COLUMNS).map(column).collect::<Vec<_>>()))
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use proptest::test_runner::{Config as ProptestConfig, RngSeed};

    use super::*;
    use crate::hash::derive;

    /// Its texels change after each `run` of them.
    fn any_pam(first: u32, run: u32) -> Pam {
        let bytes = |seed| (0..TEXELS as u32).map(move |texel| derive(seed ^ first, texel / run).to_le_bytes());
        let tone = |seed: u32| Tone {
            mean: [0.3 * seed as f32, 0.1, -0.1],
            is_key: seed != 1,
            texels: bytes(seed).map(|[red, green, blue, _]| [red, green, blue]).collect(),
        };
        let dab = |[x, y, rank, height]: [u8; 4]| Dab { to_middle: [x as i8, y as i8], rank, height };
        let hand = Hand { stroke_texels: 9.0, stroke_share: 0.01, body: 1.0 };
        Pam {
            hand,
            tones: (0..3).map(tone).collect(),
            sky: (1..3).map(tone).collect(),
            dabs: bytes(9).map(dab).collect(),
        }
    }

    proptest::proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 12, ..Default::default() })]

        #[test]
        fn a_pam_comes_back_exactly(seed: u32, run in 1..500u32) {
            assert!(Pam::decode(&any_pam(seed, run).encode()).unwrap() == any_pam(seed, run));
        }
    }

    #[test]
    fn every_truncation_and_bit_flip_is_an_error() {
        let flat = any_pam(0, u32::MAX);
        let bytes = Pam { tones: flat.tones[..2].to_vec(), sky: Vec::new(), ..flat }.encode();
        for at in 0..bytes.len() {
            assert!(Pam::decode(&bytes[..at]).is_err(), "cut at {at}");
            for bit in 0..8 {
                let mut flipped = bytes.clone();
                flipped[at] ^= 1 << bit;
                assert!(Pam::decode(&flipped).is_err(), "flipped at {at}");
            }
        }
    }

    #[test]
    fn a_newer_file_and_one_of_a_single_tone_are_refused() {
        let newer = [&MAGIC[..], &[2, 0, 0, 0]].concat();
        assert!(Pam::decode(&newer).unwrap_err().to_string().contains("update Impasto"));
        let one_tone = Pam { tones: any_pam(0, 50).tones[..1].to_vec(), ..any_pam(0, 50) };
        assert!(Pam::decode(&one_tone.encode()).is_err());
    }
}
