//! The binary sections of an E57 file: checksummed pages that hold packets, each with some bytes of every field.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use super::damaged;
use crate::scalar::Scalar;
use crate::{Problem, open_plain};

const PAGE_LEN: usize = 1024;
/// The rest is its checksum.
const PAYLOAD_LEN: u64 = 1020;
const DATA_PACKET: u8 = 1;

/// An offset in the file as one among its payloads alone, which is how [`Pages`] counts.
pub fn logical(physical: u64) -> u64 {
    physical - physical / PAGE_LEN as u64 * 4
}

pub struct Pages {
    file: BufReader<File>,
    /// The number of the page after the one in hand.
    next: u64,
    page: [u8; PAGE_LEN],
    pub len: u64,
}

/// A packet, by where its streams are.
pub struct Packet {
    /// The start and the length of each stream. An index or a gap has none.
    pub streams: Vec<(u64, usize)>,
    pub end: u64,
}

impl Pages {
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let file = open_plain(path)?;
        Ok(Self { len: logical(file.metadata()?.len()), file: BufReader::new(file), next: 0, page: [0; PAGE_LEN] })
    }

    /// Adds `len` bytes from `offset` on.
    pub fn read(&mut self, mut offset: u64, len: usize, bytes: &mut Vec<u8>) -> Result<(), Problem> {
        let end = offset.checked_add(len as u64).filter(|&end| end <= self.len).ok_or_else(Problem::truncated)?;
        while offset < end {
            let (number, start) = (offset / PAYLOAD_LEN, offset % PAYLOAD_LEN);
            if number + 1 != self.next {
                self.file.seek_relative((number as i64 - self.next as i64) * PAGE_LEN as i64)?;
                self.file.read_exact(&mut self.page)?;
                self.next = number + 1;
                let (payload, checksum) = self.page.split_at(PAYLOAD_LEN as usize);
                if crc32c::crc32c(payload).to_be_bytes() != checksum {
                    return Err(damaged(format!("page {number} has the wrong checksum")));
                }
            }
            let len = (PAYLOAD_LEN - start).min(end - offset);
            bytes.extend(&self.page[start as usize..(start + len) as usize]);
            offset += len;
        }
        Ok(())
    }

    /// Where the packets of the section at a `physical` offset start and end.
    pub fn section(&mut self, physical: u64) -> Result<[u64; 2], Problem> {
        let (start, mut head) = (logical(physical), Vec::new());
        self.read(start, 32, &mut head)?;
        let [len, first] = [8, 16].map(|at| Scalar::U64.read(&head[at..]) as u64);
        Ok([logical(first), start.saturating_add(len).min(self.len)])
    }

    /// Data packets have this many `streams`.
    pub fn packet(&mut self, start: u64, streams: usize) -> Result<Packet, Problem> {
        let mut head = Vec::new();
        self.read(start, 4, &mut head)?;
        let end = start + Scalar::U16.read(&head[2..]) as u64 + 1;
        if head[0] != DATA_PACKET {
            return Ok(Packet { streams: Vec::new(), end });
        }
        self.read(start + 4, 2 + 2 * streams, &mut head)?;
        let (mut lens, mut next) =
            (head[4..].chunks(2).map(|own| Scalar::U16.read(own) as usize), start + head.len() as u64);
        let count = lens.next();
        let stream = |len: usize| {
            next += len as u64;
            (next - len as u64, len)
        };
        let packet = Packet { streams: lens.map(stream).collect(), end };
        if count == Some(streams) && next <= end {
            Ok(packet)
        } else {
            Err(damaged("a packet does not hold its fields"))
        }
    }
}
