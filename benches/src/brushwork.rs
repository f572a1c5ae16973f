//! Whether a painterly art map is well made, and whether its strokes survive being painted with.

use std::path::Path;

use anyhow::{Context, Result};
use image::imageops::crop_imm;
use impasto_formats::pam::{Pam, SIDE, Tone};

use crate::command::{impasto, run};
pub use crate::intensity::{Intensity, change, detail, fine_contrast, mean, of_picture, of_tone, pearson};

/// A map's structure is what a Gaussian blur of this many texels removes, which takes in whole strokes.
const STRUCTURE_SIGMA_TEXELS: f32 = 8.0;

/// What [`measure`] finds of one painting.
#[derive(Debug)]
pub struct Measures {
    /// See [`least_rise`].
    pub least_rise: f32,
    /// See [`wrap`].
    pub wrap: f32,
    /// The [`correlation`] of the PAM's key maps, then that of key maps that were each synthesised independently.
    pub correlations: [f32; 2],
    /// See [`contrast_kept`].
    pub contrast_kept: f32,
}

/// Learns a PAM from a painting with no options, and measures the PAM.
pub fn measure(painting: &Path) -> Result<(Pam, Measures)> {
    let picture = impasto_import::read_picture(painting)?;
    let mut options = impasto_pam::Options::default();
    let pam = impasto_pam::learn(&picture, &options, &())?.pam;
    options.is_incoherent = true;
    let incoherent_pam = impasto_pam::learn(&picture, &options, &())?.pam;
    let measures = Measures {
        least_rise: least_rise(&pam),
        wrap: wrap(&pam),
        correlations: [correlation(&pam), correlation(&incoherent_pam)],
        contrast_kept: contrast_kept(&pam)?,
    };
    Ok((pam, measures))
}

/// The least step in mean intensity from a tone to the next, out of 255. It is positive if the tones are in order.
pub fn least_rise(pam: &Pam) -> f32 {
    let mut least = f32::MAX;
    for tones in [&pam.tones, &pam.sky] {
        let means: Vec<f32> = tones.iter().map(|tone| mean(of_tone(tone).into_raw())).collect();
        for pair in means.windows(2) {
            least = least.min(pair[1] - pair[0]);
        }
    }
    255.0 * least
}

/// How much the seams show when the maps are tiled: the mean difference across a seam, over that between neighbours
/// within a map. It is of the worse axis, and is 1 for a seam that does not show.
pub fn wrap(pam: &Pam) -> f32 {
    const LAST: u32 = SIDE as u32 - 1;
    let maps: Vec<Intensity> = pam.tones.iter().chain(&pam.sky).map(of_tone).collect();
    let ratio = |step: [i32; 2], seam_difference: fn(&Intensity, u32) -> f32| {
        let across_seam = maps.iter().flat_map(|map| (0..=LAST).map(move |along| seam_difference(map, along).abs()));
        let within_map = maps.iter().map(|map| change(map, step));
        mean(across_seam) / mean(within_map)
    };
    let left_to_right = ratio([1, 0], |map, y| map[(0, y)][0] - map[(LAST, y)][0]);
    let top_to_bottom = ratio([0, 1], |map, x| map[(x, 0)][0] - map[(x, LAST)][0]);
    left_to_right.max(top_to_bottom)
}

/// The mean magnitude of Pearson's correlation between the structures of neighbouring key maps.
pub fn correlation(pam: &Pam) -> f32 {
    let key_maps = pam.tones.iter().filter(|tone| tone.is_key);
    let structures: Vec<_> = key_maps.map(|key_map| detail(&of_tone(key_map), STRUCTURE_SIGMA_TEXELS)).collect();
    mean(structures.windows(2).map(|pair| pearson(&pair[0], &pair[1]).abs()))
}

/// The fine contrast of a flat lit plane that is painted with `pam`, over that of the tone nearest to it in intensity.
pub fn contrast_kept(pam: &Pam) -> Result<f32> {
    let plane = paint_plane(pam)?;
    let plane_intensity = mean(plane.iter().copied());
    let distance = |tone: &Tone| (tone.mean[0] - plane_intensity).abs();
    let nearest =
        pam.tones.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).context("the map has no tones")?;
    Ok(fine_contrast(&plane) / fine_contrast(&of_tone(nearest)))
}

/// A square from the middle of a painted plane, at one texel to a pixel. Everything that would add contrast is off:
/// relief, canvas and boost.
fn paint_plane(pam: &Pam) -> Result<Intensity> {
    const SIDE_PX: u32 = 400;
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    std::fs::write(folder.join("plane.obj"), "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n")?;
    std::fs::write(folder.join("map.pam"), pam.encode())?;
    // A texel is a fixed fraction of the picture's height, so at this height it is one pixel.
    let height = pam.hand.texel().recip().round() as u32;
    let arguments = format!(
        "render plane.obj -o plane.png --points 20000 --pam map.pam --yaw 0 --pitch 0 --zoom 3 --background none \
         --size {SIDE_PX}x{height} --set relief.depth=0 --set canvas.weave=0 --set pam.boost=0"
    );
    run(impasto(folder).args(arguments.split_whitespace()))?;
    let picture = image::open(folder.join("plane.png"))?.into_rgba8();
    let top = height.saturating_sub(SIDE_PX) / 2;
    Ok(of_picture(&crop_imm(&picture, 0, top, SIDE_PX, SIDE_PX).to_image()))
}
