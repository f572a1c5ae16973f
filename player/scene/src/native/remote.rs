//! A file on the web, read by ranges. From a host that ignores ranges, it is read in order as far as it is needed.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use impasto_formats::asset::ByteSource;
use ureq::http::StatusCode;

use super::http::{Response, compression, decoded_body, get, header, permanent_error, with_retries};

/// The file is fetched in blocks, since neighbouring pages are wanted together and a round trip costs more than this.
const BLOCK_BYTES: u64 = 64 << 10;
/// How many earlier blocks are kept beside the newest.
const CACHED_BLOCKS_MAX: usize = 64;

/// Part of the file. A block is short where the file ends.
struct Block {
    start: u64,
    bytes: Vec<u8>,
}

/// A local copy of the start of a file, from a host that sends only whole files.
struct Spool {
    file: File,
    len: u64,
    /// The rest of the response, or `None` once reading it has failed.
    body: Option<Box<dyn Read + Send>>,
}

impl Spool {
    /// Whether this spool holds the file up to `end`, or can still download it.
    fn can_reach(&self, end: u64) -> bool {
        self.body.is_some() || self.len >= end
    }

    /// Downloads as far as the end of the block at `start`, and returns the block.
    fn read_block(&mut self, start: u64) -> io::Result<Vec<u8>> {
        // The body is put back only on success, so that after a failure the next attempt makes a new request.
        if let Some(mut body) = self.body.take() {
            let missing_bytes = (start + BLOCK_BYTES).saturating_sub(self.len);
            self.file.seek(SeekFrom::End(0))?;
            self.len += io::copy(&mut body.by_ref().take(missing_bytes), &mut self.file)?;
            self.body = Some(body);
        }
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(start))?;
        (&self.file).take(BLOCK_BYTES).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// The bytes of an asset at a URL.
#[derive(Default)]
pub struct RemoteFile {
    url: String,
    /// The length of the file, once the host has told it.
    size: Option<u64>,
    /// The blocks that were fetched last, newest first.
    blocks: VecDeque<Block>,
    spool: Option<Spool>,
    /// The error that used up a block's retries. No more requests are made after it.
    failure: Option<String>,
}

impl RemoteFile {
    pub fn new(url: &str) -> Self {
        Self { url: url.into(), ..Self::default() }
    }

    /// The block at `start`, from the cache or else from the host.
    fn block(&mut self, start: u64) -> io::Result<&[u8]> {
        if let Some(index) = self.blocks.iter().position(|block| block.start == start) {
            return Ok(&self.blocks[index].bytes);
        }
        if let Some(failure) = &self.failure {
            return Err(io::Error::other(failure.clone()));
        }
        match with_retries(|| self.fetch_block(start)) {
            Ok(bytes) => {
                self.blocks.truncate(CACHED_BLOCKS_MAX);
                self.blocks.push_front(Block { start, bytes });
                Ok(&self.blocks[0].bytes)
            }
            Err(error) => {
                self.failure = Some(error.to_string());
                Err(error)
            }
        }
    }

    /// Makes one attempt to fetch the block at `start`.
    fn fetch_block(&mut self, start: u64) -> io::Result<Vec<u8>> {
        let end = start + BLOCK_BYTES;
        if let Some(spool) = &mut self.spool
            && spool.can_reach(end)
        {
            return spool.read_block(start);
        }

        // A server may send less of a range than was asked for (RFC 9110, §14.2), so a block may take many requests.
        let mut bytes = Vec::new();
        loop {
            let offset = start + bytes.len() as u64;
            let response = get(&self.url, Some(offset..end))?;
            if response.status() != StatusCode::PARTIAL_CONTENT {
                return self.start_spool(response)?.read_block(start);
            }
            // A range of a compressed file counts its compressed bytes, and is of no use.
            if compression(&response).is_some() {
                let whole_file = get(&self.url, None)?;
                return self.start_spool(whole_file)?.read_block(start);
            }
            self.check_range(&response, offset)?;
            let received = decoded_body(response)?.take(end - offset).read_to_end(&mut bytes)? as u64;
            let block_end = self.size.unwrap_or(0).min(end);
            if received == 0 || offset + received >= block_end {
                return Ok(bytes);
            }
        }
    }

    /// Checks that a partial response starts at `offset`, and belongs to the same file as the earlier ones.
    fn check_range(&mut self, response: &Response, offset: u64) -> io::Result<()> {
        // The header reads "bytes FIRST-LAST/SIZE".
        let content_range = header(response, "Content-Range").unwrap_or_default();
        if !content_range.starts_with(&format!("bytes {offset}-")) {
            return Err(permanent_error("the server sent another range"));
        }
        self.check_size(content_range.rsplit('/').next())
    }

    /// Starts a new spool from a response that holds the whole file.
    fn start_spool(&mut self, response: Response) -> io::Result<&mut Spool> {
        if compression(&response).is_none() {
            self.check_size(header(&response, "Content-Length"))?;
        }
        let file = tempfile::tempfile()?;
        let body = decoded_body(response)?;
        Ok(self.spool.insert(Spool { file, len: 0, body: Some(body) }))
    }

    /// Notes the size that a header states. A new size means a new file, whose pages must never meet the old ones.
    fn check_size(&mut self, stated_size: Option<&str>) -> io::Result<()> {
        let Some(size) = stated_size.and_then(|text| text.parse().ok()) else { return Ok(()) };
        if self.size.is_some_and(|known_size| known_size != size) {
            return Err(permanent_error("it was replaced on the server, and must be opened again"));
        }
        self.size = Some(size);
        Ok(())
    }
}

impl ByteSource for RemoteFile {
    /// A file that is longer than a block, and whose host states no size, counts as endless.
    fn size(&mut self) -> io::Result<u64> {
        let first_block_len = self.block(0)?.len() as u64;
        Ok(self.size.unwrap_or(if first_block_len < BLOCK_BYTES { first_block_len } else { u64::MAX }))
    }

    fn read_at(&mut self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        while !buffer.is_empty() {
            let offset_in_block = offset % BLOCK_BYTES;
            let block = self.block(offset - offset_in_block)?;
            let mut available = block.get(offset_in_block as usize..).unwrap_or_default();
            let copied = available.read(buffer)?;
            if copied == 0 {
                return Err(io::Error::other("it ends too soon"));
            }
            offset += copied as u64;
            buffer = &mut buffer[copied..];
        }
        Ok(())
    }
}
