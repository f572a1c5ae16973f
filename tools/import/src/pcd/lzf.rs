//! LZF (Marc Lehmann), decoded from any checkpoint that an earlier pass left. The one crate for LZF is deprecated, and
//! needs all of the stream in memory.
//!
//! The stream is a series of tokens, each of which starts with a control byte:
//!
//! - `000LLLLL`: `L + 1` literal bytes follow.
//! - `LLLDDDDD`: copy `L + 2` bytes of earlier output. If `L` is 7, the next byte is added to it. The byte after that
//!   is the low byte of `D`, and the copy starts `D + 1` bytes back.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::error::{COPY_AGAIN, Problem};

/// The farthest that a copy reaches back.
const WINDOW_LEN: usize = 8192;
/// While output is being skipped, it is dropped once this much has gathered. Dropping it more often would be slow.
const SKIPPED_LEN_MAX: usize = 64 * WINDOW_LEN;
/// The best compression ratio: three bytes can copy 264.
pub const RATIO_MAX: u64 = 88;

/// The state of a decoder between two tokens. A clone is a checkpoint from which decoding can go on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Decoder {
    /// Where the next token is in the file.
    file_offset: u64,
    /// How many bytes have been decoded in all.
    output_len: u64,
    /// The last of those bytes: at least as many as a copy can reach.
    recent_output: Vec<u8>,
}

impl Decoder {
    /// A decoder for the stream that starts at `file_offset`.
    pub fn new(file_offset: u64) -> Self {
        Self { file_offset, output_len: 0, recent_output: Vec::new() }
    }

    /// Decodes a `range` of the output, which must not start before the end of the previous one.
    pub fn read(&mut self, file: &mut BufReader<File>, range: Range<u64>) -> Result<Vec<u8>, Problem> {
        file.seek(SeekFrom::Start(self.file_offset))?;
        while self.output_len < range.end {
            let len_before = self.recent_output.len();
            self.decode_token(file)?;
            self.output_len += (self.recent_output.len() - len_before) as u64;
            if self.output_len < range.start && self.recent_output.len() > SKIPPED_LEN_MAX {
                self.keep_only_window();
            }
        }
        let index_in_recent = |offset: u64| self.recent_output.len() - (self.output_len - offset) as usize;
        let bytes = self.recent_output[index_in_recent(range.start)..index_in_recent(range.end)].to_vec();
        self.file_offset = file.stream_position()?;
        self.keep_only_window();
        Ok(bytes)
    }

    pub fn skip_to(&mut self, file: &mut BufReader<File>, output_offset: u64) -> Result<(), Problem> {
        self.read(file, output_offset..output_offset)?;
        Ok(())
    }

    fn keep_only_window(&mut self) {
        self.recent_output.drain(..self.recent_output.len().saturating_sub(WINDOW_LEN));
    }

    fn decode_token(&mut self, file: &mut BufReader<File>) -> Result<(), Problem> {
        let output = &mut self.recent_output;
        let end = output.len();
        let control = read_byte(file)?;
        let high_bits = control >> 5;
        let low_bits = control & 31;
        if high_bits == 0 {
            output.resize(end + low_bits + 1, 0);
            file.read_exact(&mut output[end..])?;
            return Ok(());
        }
        let extra_len = if high_bits == 7 { read_byte(file)? } else { 0 };
        let len = high_bits + extra_len + 2;
        let distance = (low_bits << 8) + read_byte(file)? + 1;
        let Some(start) = end.checked_sub(distance) else {
            return Err(Problem::new("its compressed data is damaged", COPY_AGAIN));
        };
        // A copy may overlap what it is writing, so it goes byte by byte.
        for index in start..start + len {
            output.push(output[index]);
        }
        Ok(())
    }
}

#[inline]
fn read_byte(file: &mut BufReader<File>) -> io::Result<usize> {
    let mut byte = [0];
    file.read_exact(&mut byte)?;
    Ok(usize::from(byte[0]))
}
