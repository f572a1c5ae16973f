use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use super::map::TEXELS;
use super::{Dab, Hand, MAGIC, Pam, Tone};
use crate::hash::derive;

/// A PAM of random maps, whose texels come in equal runs of `run_len`.
fn random_pam(seed: u32, run_len: u32) -> Pam {
    let random_map = |map: u32| (0..TEXELS as u32).map(move |texel| derive(map ^ seed, texel / run_len).to_le_bytes());
    let tone = |number: u32| Tone {
        mean: [0.3 * number as f32, 0.1, -0.1],
        is_key: number != 1,
        texels: random_map(number).map(|[red, green, blue, _]| [red, green, blue]).collect(),
    };
    let dab = |[right, down, rank, height]: [u8; 4]| Dab { to_middle: [right as i8, down as i8], rank, height };
    Pam {
        hand: Hand { stroke_texels: 9.0, stroke_share: 0.01, body: 1.0 },
        tones: (0..3).map(tone).collect(),
        sky: (1..3).map(tone).collect(),
        dabs: random_map(9).map(dab).collect(),
    }
}

proptest::proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 12,
        ..Default::default()
    })]

    #[test]
    fn a_pam_comes_back_exactly(seed: u32, run_len in 1..500u32) {
        let pam = random_pam(seed, run_len);
        // `assert_eq!` would print every texel.
        assert!(Pam::decode(&pam.encode()).unwrap() == pam);
    }
}

#[test]
fn every_truncation_and_bit_flip_is_an_error() {
    // Two flat tones and no sky make the smallest file.
    let mut pam = random_pam(0, u32::MAX);
    pam.tones.truncate(2);
    pam.sky.clear();
    let bytes = pam.encode();
    for offset in 0..bytes.len() {
        assert!(Pam::decode(&bytes[..offset]).is_err(), "truncated at {offset}");
        for bit in 0..8 {
            let mut flipped = bytes.clone();
            flipped[offset] ^= 1 << bit;
            assert!(Pam::decode(&flipped).is_err(), "flipped at {offset}");
        }
    }
}

#[test]
fn a_newer_file_is_refused() {
    let newer = [&MAGIC[..], &2u32.to_le_bytes()].concat();
    assert!(Pam::decode(&newer).unwrap_err().to_string().contains("update Impasto"));
}

#[test]
fn a_single_tone_is_refused() {
    let mut pam = random_pam(0, 50);
    pam.tones.truncate(1);
    assert!(Pam::decode(&pam.encode()).is_err());
}
