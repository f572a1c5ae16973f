//! Parses what a decoding ffmpeg writes: pictures on its standard output, and a line of its log for each.
//!
//! A fuzz target includes this file by its path, so it imports nothing from the crate.

use std::io::{BufRead, Read};

/// The most pixels along a side of a decoded picture.
pub const SIDE_MAX: u32 = 8192;
const PAM_HEADER_BYTES_MAX: u64 = 256;

/// What ffmpeg's `showinfo` filter logs of a frame.
#[derive(Debug, PartialEq)]
pub struct FrameInfo {
    /// The presentation time, if the frame has one.
    pub ticks: Option<i64>,
    /// The width and height as shown, in square pixels.
    pub size: [u32; 2],
}

/// `None` for a line that is not the `showinfo` filter's report of a frame.
pub fn parse_frame_info(line: &str) -> Option<FrameInfo> {
    let (_, fields) = line.strip_prefix("[Parsed_showinfo_")?.split_once("] n:")?;
    let field = |label: &str| {
        let (_, rest) = fields.split_once(label)?;
        rest.split_whitespace().next()
    };
    let pair = |label: &str, separator: char| {
        let (first, second) = field(label)?.split_once(separator)?;
        Some([first.parse::<f64>().ok()?, second.parse::<f64>().ok()?])
    };
    let pixel_aspect = pair(" sar:", '/').map(|[width, height]| width / height);
    let pixel_aspect = pixel_aspect.filter(|ratio| ratio.is_normal()).unwrap_or(1.0);
    let [width, height] = pair(" s:", 'x').unwrap_or([1.0; 2]);
    Some(FrameInfo {
        ticks: field(" pts:").and_then(|ticks| ticks.parse().ok()),
        size: [width * pixel_aspect, height].map(|side| (side.round() as u32).max(1)),
    })
}

/// Reads the size and RGBA pixels of one picture, or gives `None` at the end of the stream.
///
/// The format is Netpbm's Portable Arbitrary Map, which is a few lines of text and then the pixels. It has nothing to
/// do with a painterly art map.
pub fn read_picture(pipe: &mut impl BufRead) -> Option<([u32; 2], Vec<u8>)> {
    let mut width = 0;
    let mut height = 0;
    for line in pipe.by_ref().take(PAM_HEADER_BYTES_MAX).lines().map_while(Result::ok) {
        if line == "ENDHDR" {
            break;
        }
        match line.split_once(' ') {
            Some(("WIDTH", value)) => width = value.parse().ok()?,
            Some(("HEIGHT", value)) => height = value.parse().ok()?,
            _ => {}
        }
    }
    let sides = 1..=SIDE_MAX;
    if !sides.contains(&width) || !sides.contains(&height) {
        return None;
    }
    let mut pixels = vec![0; 4 * (width * height) as usize];
    pipe.read_exact(&mut pixels).ok()?;
    Some(([width, height], pixels))
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIELDS: &str = "[info] n:   1 pts:   4800 pts_time:0.04 duration: 512 fmt:yuv420p sar:4/3 s:1440x1080 i:P";

    #[test]
    fn a_frame_s_size_is_in_square_pixels() {
        let info = parse_frame_info(&format!("[Parsed_showinfo_1 @ 0x55] {FIELDS}"));
        assert_eq!(info, Some(FrameInfo { ticks: Some(4800), size: [1920, 1080] }));
    }

    #[test]
    fn a_title_that_imitates_the_filter_is_ignored() {
        assert_eq!(parse_frame_info(&format!("[info]     title : [Parsed_showinfo_1 @ 0x55] {FIELDS}")), None);
    }

    #[test]
    fn a_frame_may_lack_its_time_and_pixel_aspect() {
        let info = parse_frame_info("[Parsed_showinfo_1 @ 0x55] [info] n: 0 pts:NOPTS sar:0/1 s:7x5");
        assert_eq!(info, Some(FrameInfo { ticks: None, size: [7, 5] }));
    }
}
