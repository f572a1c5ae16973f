//! Just enough of Matroska (RFC 9559) to hand ffmpeg raw frames, each with its own time.

use std::io::{self, Write};
use std::time::Duration;

const EBML: u32 = 0x1a45_dfa3;
const DOC_TYPE: u32 = 0x4282;
const SEGMENT: u32 = 0x1853_8067;
const INFO: u32 = 0x1549_a966;
const TIMESTAMP_SCALE: u32 = 0x2a_d7b1;
const TRACKS: u32 = 0x1654_ae6b;
const TRACK_ENTRY: u32 = 0xae;
const TRACK_NUMBER: u32 = 0xd7;
const TRACK_TYPE: u32 = 0x83;
const DEFAULT_DURATION: u32 = 0x23_e383;
const CODEC_ID: u32 = 0x86;
const VIDEO: u32 = 0xe0;
const PIXEL_WIDTH: u32 = 0xb0;
const PIXEL_HEIGHT: u32 = 0xba;
const FOURCC: u32 = 0x2e_b524;
const CLUSTER: u32 = 0x1f43_b675;
const TIMESTAMP: u32 = 0xe7;
const SIMPLE_BLOCK: u32 = 0xa3;
const UNKNOWN_LEN: u64 = (1 << 56) - 1;

fn opening(id: u32, len: u64) -> Vec<u8> {
    [&id.to_be_bytes()[id.leading_zeros() as usize / 8..], &(1 << 56 | len).to_be_bytes()].concat()
}

fn element(id: u32, body: &[u8]) -> Vec<u8> {
    [&opening(id, body.len() as u64), body].concat()
}

fn number(id: u32, value: u64) -> Vec<u8> {
    element(id, &value.to_be_bytes())
}

/// For RGBA frames of `size`, which are about a `step` apart.
pub fn head([width, height]: [u32; 2], step: Duration) -> Vec<u8> {
    let video = [number(PIXEL_WIDTH, width.into()), number(PIXEL_HEIGHT, height.into()), element(FOURCC, b"RGBA")];
    let track = [
        number(TRACK_NUMBER, 1),
        number(TRACK_TYPE, 1),
        number(DEFAULT_DURATION, step.as_nanos() as u64),
        element(CODEC_ID, b"V_UNCOMPRESSED"),
        element(VIDEO, &video.concat()),
    ];
    let parts = [
        element(EBML, &element(DOC_TYPE, b"matroska")),
        opening(SEGMENT, UNKNOWN_LEN),
        element(INFO, &number(TIMESTAMP_SCALE, 1000)),
        element(TRACKS, &element(TRACK_ENTRY, &track.concat())),
    ];
    parts.concat()
}

pub fn write_frame(out: &mut impl Write, time: Duration, pixels: &[u8]) -> io::Result<()> {
    // Track 1, no offset from the cluster's time, and a key frame.
    let block = [0x81, 0, 0, 0x80];
    let micros = ((time.as_nanos() + 500) / 1000) as u64;
    let inner =
        [number(TIMESTAMP, micros), opening(SIMPLE_BLOCK, (block.len() + pixels.len()) as u64), block.into()].concat();
    out.write_all(&[opening(CLUSTER, (inner.len() + pixels.len()) as u64), inner].concat())?;
    out.write_all(pixels)
}
