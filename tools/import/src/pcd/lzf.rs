//! LZF (Marc Lehmann), decoded from any place that was passed before. The one crate for it is deprecated, and needs
//! all of the stream in memory.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{COPY_AGAIN, Problem};

/// The farthest that a copy reaches back.
const WINDOW: usize = 8192;
/// Three bytes can copy 264.
pub const RATIO_MAX: u64 = 88;

/// A place in the stream, with all that decoding needs to go on from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mark {
    byte: u64,
    /// How much has been decoded, and the end of that.
    written: u64,
    recent: Vec<u8>,
}

impl Mark {
    pub fn at_start(byte: u64) -> Self {
        Self { byte, written: 0, recent: Vec::new() }
    }

    /// Decodes a `range` that starts here or later, and moves to its end.
    pub fn read(&mut self, file: &mut BufReader<File>, range: Range<u64>) -> Result<Vec<u8>, Problem> {
        file.seek(SeekFrom::Start(self.byte))?;
        while self.written < range.end {
            let before = self.recent.len();
            self.step(file)?;
            self.written += (self.recent.len() - before) as u64;
            if self.written < range.start && self.recent.len() > 64 * WINDOW {
                self.forget();
            }
        }
        let at = |place: u64| self.recent.len() - (self.written - place) as usize;
        let bytes = self.recent[at(range.start)..at(range.end)].to_vec();
        self.byte = file.stream_position()?;
        self.forget();
        Ok(bytes)
    }

    fn forget(&mut self) {
        self.recent.drain(..self.recent.len().saturating_sub(WINDOW));
    }

    fn step(&mut self, file: &mut BufReader<File>) -> Result<(), Problem> {
        let mut next = || {
            let mut byte = [0];
            file.read_exact(&mut byte).map(|()| usize::from(byte[0]))
        };
        let (control, end) = (next()?, self.recent.len());
        if control < 32 {
            self.recent.resize(end + control + 1, 0);
            return Ok(file.read_exact(&mut self.recent[end..])?);
        }
        let len = 2 + if control >> 5 == 7 { 7 + next()? } else { control >> 5 };
        let start = end.checked_sub(((control & 31) << 8) + next()? + 1);
        let start = start.ok_or_else(|| Problem::new("its compressed data is damaged", COPY_AGAIN))?;
        // A copy may run into what it is writing.
        (start..start + len).for_each(|at| self.recent.push(self.recent[at]));
        Ok(())
    }
}
