//! Where an asset's bytes come from.

use std::io::{self, Read, Seek, SeekFrom};

/// Gives ranges of an asset's bytes. Anything that can read and seek is one, such as a file or a cursor over memory.
pub trait ByteSource: Send {
    /// The number of bytes.
    fn size(&mut self) -> io::Result<u64>;
    /// Fills `buffer` with the bytes from `offset` on.
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

impl<T: Read + Seek + Send> ByteSource for T {
    fn size(&mut self) -> io::Result<u64> {
        self.seek(SeekFrom::End(0))
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.seek(SeekFrom::Start(offset))?;
        self.read_exact(buffer)
    }
}
