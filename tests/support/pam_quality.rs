//! What every learned painterly art map must be like.

use image::imageops::crop_imm;
use impasto_benches::brushwork::{Intensity, contrast_kept, detail, least_rise, mean, of_tone, pearson};
use impasto_formats::pam::{Pam, SIDE};

/// Painting with a map may blur away no more of its fine contrast than this leaves.
const CONTRAST_KEPT_MIN: f32 = 0.85;
/// What a blur of this many texels removes takes in whole strokes.
const STROKE_SIGMA: f32 = 8.0;

/// The mean difference between two rows of all the `maps`, or with `is_transposed` between two columns.
fn line_difference(maps: &[Intensity], [first, second]: [u32; 2], is_transposed: bool) -> f32 {
    let texel = |map: &Intensity, line: u32, along: u32| {
        if is_transposed { map[(line, along)][0] } else { map[(along, line)][0] }
    };
    let differences = maps.iter().flat_map(|map| {
        (0..SIDE as u32).map(move |along| (texel(map, first, along) - texel(map, second, along)).abs())
    });
    mean(differences)
}

/// A map tiles if its seam could be any other place in it: the step from its last line round to its first must be no
/// larger than the largest step between neighbouring lines within it. No fixed ratio to the mean step would do, since
/// one of an engraving's lines may run along the seam, as others run elsewhere.
fn assert_tiles(pam: &Pam, name: &str) {
    let maps: Vec<Intensity> = pam.tones.iter().chain(&pam.sky).map(of_tone).collect();
    let last = SIDE as u32 - 1;
    for is_transposed in [false, true] {
        let step = |lines: [u32; 2]| line_difference(&maps, lines, is_transposed);
        let seam = step([last, 0]);
        let largest_within = (0..last).map(|line| step([line, line + 1])).fold(0.0, f32::max);
        assert!(seam <= largest_within, "{name}: the seam's step is {seam}, and no other is above {largest_within}");

        // Lines that are far apart are as unrelated as the edges of a map that does not tile.
        let unrelated = mean((0..last / 2).step_by(8).map(|line| step([line, line + last / 2])));
        assert!(unrelated > largest_within, "{name}: a seam of {unrelated} would pass, under {largest_within}");
    }
}

/// Neighbouring key maps must have their strokes in the same places, or else blending them would blur the strokes.
/// Chance is measured between different halves of the same maps.
fn assert_keys_are_coherent(pam: &Pam, name: &str) {
    let half_side = SIDE as u32 / 2;
    let strokes_of_half = |map: &Intensity, half: u32| {
        detail(&crop_imm(map, 0, half * half_side, SIDE as u32, half_side).to_image(), STROKE_SIGMA)
    };
    let keys = pam.tones.iter().filter(|tone| tone.is_key).map(of_tone);
    let halves: Vec<[Vec<f32>; 2]> = keys.map(|map| [0, 1].map(|half| strokes_of_half(&map, half))).collect();
    let correlation = |pairings: [[usize; 2]; 2]| {
        let each = halves
            .windows(2)
            .flat_map(|keys| pairings.map(|[first, second]| pearson(&keys[0][first], &keys[1][second])));
        mean(each.map(f32::abs))
    };
    let in_place = correlation([[0, 0], [1, 1]]);
    let by_chance = correlation([[0, 1], [1, 0]]);
    assert!(in_place >= 2.0 * by_chance, "{name}: its keys correlate by {in_place}, and by chance by {by_chance}");
}

/// The map's tones rise, it tiles, its keys are coherent, and painting with it keeps its contrast.
pub fn assert_well_made(pam: &Pam, name: &str) {
    assert!(least_rise(pam) > 0.0, "{name}: a tone is no lighter than the one before");
    assert_tiles(pam, name);
    assert_keys_are_coherent(pam, name);
    let contrast = contrast_kept(pam).unwrap();
    assert!(contrast >= CONTRAST_KEPT_MIN, "{name}: painting keeps {contrast} of its contrast");
}
