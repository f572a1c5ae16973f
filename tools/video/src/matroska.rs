//! Just enough of Matroska (RFC 9559) to hand ffmpeg raw frames, each with its own time.

use std::io::{self, Write};
use std::time::Duration;

// Element IDs, under the names that the specification gives them.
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

/// Marks a length as eight bytes long, which leaves 56 bits for its value.
const EIGHT_BYTE_LEN: u64 = 1 << 56;
/// The length of an element that runs to the end of the stream.
const UNKNOWN_LEN: u64 = EIGHT_BYTE_LEN - 1;
const TRACK_TYPE_VIDEO: u64 = 1;
/// Timestamps are in microseconds.
const NANOS_PER_TIMESTAMP: u64 = 1000;
/// Track 1, no offset from the cluster's time, and a key frame.
const BLOCK_HEADER: [u8; 4] = [0x81, 0, 0, 0x80];

/// The ID and the length that come before an element's body.
fn element_header(id: u32, body_len: u64) -> Vec<u8> {
    let leading_zero_bytes = id.leading_zeros() as usize / 8;
    let mut header = id.to_be_bytes()[leading_zero_bytes..].to_vec();
    header.extend((EIGHT_BYTE_LEN | body_len).to_be_bytes());
    header
}

fn element(id: u32, body: &[u8]) -> Vec<u8> {
    [&element_header(id, body.len() as u64), body].concat()
}

fn integer_element(id: u32, value: u64) -> Vec<u8> {
    element(id, &value.to_be_bytes())
}

/// All that comes before the frames of a stream of RGBA pictures, which are usually `frame_duration` apart.
pub fn stream_header([width, height]: [u32; 2], frame_duration: Duration) -> Vec<u8> {
    let video = [
        integer_element(PIXEL_WIDTH, width.into()),
        integer_element(PIXEL_HEIGHT, height.into()),
        element(FOURCC, b"RGBA"),
    ];
    let track = [
        integer_element(TRACK_NUMBER, 1),
        integer_element(TRACK_TYPE, TRACK_TYPE_VIDEO),
        integer_element(DEFAULT_DURATION, frame_duration.as_nanos() as u64),
        element(CODEC_ID, b"V_UNCOMPRESSED"),
        element(VIDEO, &video.concat()),
    ];
    let header = [
        element(EBML, &element(DOC_TYPE, b"matroska")),
        element_header(SEGMENT, UNKNOWN_LEN),
        element(INFO, &integer_element(TIMESTAMP_SCALE, NANOS_PER_TIMESTAMP)),
        element(TRACKS, &element(TRACK_ENTRY, &track.concat())),
    ];
    header.concat()
}

/// Writes one frame as a cluster of one block. The pixels are not copied.
pub fn write_frame(out: &mut impl Write, time: Duration, pixels: &[u8]) -> io::Result<()> {
    let unit = u128::from(NANOS_PER_TIMESTAMP);
    let timestamp = ((time.as_nanos() + unit / 2) / unit) as u64;
    let block_len = (BLOCK_HEADER.len() + pixels.len()) as u64;
    let before_pixels =
        [integer_element(TIMESTAMP, timestamp), element_header(SIMPLE_BLOCK, block_len), BLOCK_HEADER.into()].concat();
    let cluster_len = (before_pixels.len() + pixels.len()) as u64;
    out.write_all(&[element_header(CLUSTER, cluster_len), before_pixels].concat())?;
    out.write_all(pixels)
}
