//! The binary sections of an E57 file: checksummed pages that hold packets, each with some bytes of every field.
//!
//! As in the standard, a physical offset counts every byte of the file, and a logical one leaves out the checksums.
//! Offsets here are logical unless they are called physical.

use std::fs::File;
use std::io::{BufReader, Read};
use std::ops::Range;
use std::path::Path;

use crate::error::{COPY_AGAIN, Problem};
use crate::files::open_regular_file;
use crate::scalar::Scalar;

const PAGE_LEN: usize = 1024;
const CHECKSUM_LEN: u64 = 4;
const PAYLOAD_LEN: u64 = PAGE_LEN as u64 - CHECKSUM_LEN;
/// A section's header gives the section's length, and the physical offset of its first packet.
const SECTION_HEADER_LEN: usize = 32;
const SECTION_LEN_OFFSET: usize = 8;
const FIRST_PACKET_OFFSET: usize = 16;
/// Every packet starts with its type, a byte of flags, and its length less one in 16 bits.
const PACKET_HEADER_LEN: usize = 4;
const DATA_PACKET: u8 = 1;

pub fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("its E57 data is damaged or cut short ({error})"), COPY_AGAIN)
}

fn logical_from_physical(physical: u64) -> u64 {
    physical - physical / PAGE_LEN as u64 * CHECKSUM_LEN
}

/// Reads a file by logical offsets, and checks each page that it touches.
pub struct PagedFile {
    file: BufReader<File>,
    logical_len: u64,
    /// The latest page that was read.
    page: [u8; PAGE_LEN],
    /// The index of the page after that one, which is where `file` stands.
    next_page: u64,
}

/// Where a packet's contents are.
pub struct Packet {
    /// The bytes of each field's stream. An index packet or an empty packet has no streams.
    pub streams: Vec<Range<u64>>,
    pub end: u64,
}

impl PagedFile {
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let file = open_regular_file(path)?;
        let logical_len = logical_from_physical(file.metadata()?.len());
        Ok(Self { file: BufReader::new(file), logical_len, page: [0; PAGE_LEN], next_page: 0 })
    }

    /// Appends a `range` of the file to `bytes`.
    pub fn append(&mut self, range: Range<u64>, bytes: &mut Vec<u8>) -> Result<(), Problem> {
        if range.end > self.logical_len {
            return Err(Problem::truncated());
        }
        let mut offset = range.start;
        while offset < range.end {
            self.load_page(offset / PAYLOAD_LEN)?;
            let start_in_page = offset % PAYLOAD_LEN;
            let len = (PAYLOAD_LEN - start_in_page).min(range.end - offset);
            bytes.extend(&self.page[start_in_page as usize..(start_in_page + len) as usize]);
            offset += len;
        }
        Ok(())
    }

    fn read(&mut self, offset: u64, len: usize) -> Result<Vec<u8>, Problem> {
        let mut bytes = Vec::new();
        self.append(offset..offset.saturating_add(len as u64), &mut bytes)?;
        Ok(bytes)
    }

    fn load_page(&mut self, index: u64) -> Result<(), Problem> {
        if index + 1 == self.next_page {
            return Ok(());
        }
        self.file.seek_relative((index as i64 - self.next_page as i64) * PAGE_LEN as i64)?;
        self.file.read_exact(&mut self.page)?;
        self.next_page = index + 1;
        let (payload, checksum) = self.page.split_at(PAYLOAD_LEN as usize);
        if crc32c::crc32c(payload).to_be_bytes() != checksum {
            return Err(damaged(format!("page {index} has the wrong checksum")));
        }
        Ok(())
    }

    /// The range that holds the packets of the section at `physical_offset`.
    pub fn packets_of_section(&mut self, physical_offset: u64) -> Result<Range<u64>, Problem> {
        let start = logical_from_physical(physical_offset);
        let header = self.read(start, SECTION_HEADER_LEN)?;
        let section_len = Scalar::U64.read(&header[SECTION_LEN_OFFSET..]) as u64;
        let first_packet = Scalar::U64.read(&header[FIRST_PACKET_OFFSET..]) as u64;
        Ok(logical_from_physical(first_packet)..start.saturating_add(section_len).min(self.logical_len))
    }

    /// Reads the header of the packet at `start`. A data packet must have `stream_count` streams.
    pub fn packet_at(&mut self, start: u64, stream_count: usize) -> Result<Packet, Problem> {
        let header = self.read(start, PACKET_HEADER_LEN)?;
        let end = start + Scalar::U16.read(&header[2..]) as u64 + 1;
        if header[0] != DATA_PACKET {
            return Ok(Packet { streams: Vec::new(), end });
        }
        // The count of streams follows, and then the length of each, all in 16 bits.
        let table_start = start + PACKET_HEADER_LEN as u64;
        let table = self.read(table_start, 2 * (1 + stream_count))?;
        let stated_count = Scalar::U16.read(&table) as usize;
        let mut streams = Vec::with_capacity(stream_count);
        let mut stream_start = table_start + table.len() as u64;
        for stream_len in table[2..].chunks(2) {
            let stream_end = stream_start + Scalar::U16.read(stream_len) as u64;
            streams.push(stream_start..stream_end);
            stream_start = stream_end;
        }
        if stated_count != stream_count || stream_start > end {
            return Err(damaged("a packet does not hold its fields"));
        }
        Ok(Packet { streams, end })
    }
}
