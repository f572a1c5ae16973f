//! What a decoding ffmpeg writes: pictures, and a line of its log for each.

use std::io::{BufRead, Read};

pub const SIDE_MAX: u32 = 8192;

/// The time and the shown size in a line of the `showinfo` filter.
pub fn stamp(line: &str) -> Option<(Option<i64>, [u32; 2])> {
    let fields = line.strip_prefix("[Parsed_showinfo_")?.split_once("] n:")?.1;
    let field = |name: &str| fields.split_once(name)?.1.split_whitespace().next();
    let pair = |name, between| {
        let (first, second) = field(name)?.split_once(between)?;
        Some([first.parse::<f64>().ok()?, second.parse::<f64>().ok()?])
    };
    let stretch = pair(" sar:", '/').map(|[over, under]| over / under).filter(|ratio| ratio.is_normal());
    let [width, height] = pair(" s:", 'x').unwrap_or([1.0; 2]);
    let size = [width * stretch.unwrap_or(1.0), height].map(|side| (side.round() as u32).max(1));
    Some((field(" pts:").and_then(|ticks| ticks.parse().ok()), size))
}

/// One picture in Netpbm's PAM format, which is a few lines of text and then the pixels.
pub fn picture(pipe: &mut impl BufRead) -> Option<([u32; 2], Vec<u8>)> {
    let mut size = [0; 2];
    for line in pipe.by_ref().take(256).lines().map_while(Result::ok).take_while(|line| line != "ENDHDR") {
        match line.split_once(' ') {
            Some(("WIDTH", side)) => size[0] = side.parse().ok()?,
            Some(("HEIGHT", side)) => size[1] = side.parse().ok()?,
            _ => {}
        }
    }
    let mut pixels =
        size.iter().all(|side| (1..=SIDE_MAX).contains(side)).then(|| vec![0; 4 * (size[0] * size[1]) as usize])?;
    pipe.read_exact(&mut pixels).ok().map(|()| (size, pixels))
}

#[test]
fn only_the_filter_s_own_lines_give_times() {
    let fields = "[info] n:   1 pts:   4800 pts_time:0.04 duration: 512 fmt:yuv420p sar:4/3 s:1440x1080 i:P";
    assert_eq!(stamp(&format!("[Parsed_showinfo_1 @ 0x55] {fields}")), Some((Some(4800), [1920, 1080])));
    assert_eq!(stamp(&format!("[info]     title : [Parsed_showinfo_1 @ 0x55] {fields}")), None);
    assert_eq!(stamp("[Parsed_showinfo_1 @ 0x55] [info] n: 0 pts:NOPTS sar:0/1 s:7x5"), Some((None, [7, 5])));
}
