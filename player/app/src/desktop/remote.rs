//! A file on the web, read by ranges. From a host that ignores those, it is read in order as far as it is needed.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use anyhow::{Result, anyhow};
use flate2::read::MultiGzDecoder;
use impasto_formats::asset::ByteSource;
use ureq::http::Response;
use ureq::tls::{TlsConfig, TlsProvider};
use ureq::{Agent, Body};

/// Neighbouring pages are wanted together, and a round trip costs more than these bytes.
const BLOCK: u64 = 64 << 10;
const BLOCKS_KEPT: usize = 64;
/// The pause before each try after the first.
const PAUSES: [Duration; 3] = [Duration::from_millis(300), Duration::from_secs(1), Duration::from_secs(3)];
const PATIENCE: Duration = Duration::from_secs(15);
/// A whole asset may be one body, which is left waiting until more of it is needed.
const BODY_PATIENCE: Duration = Duration::from_secs(60);

static AGENT: LazyLock<Agent> = LazyLock::new(|| {
    #[expect(deprecated, reason = "the other provider takes minutes to build, and only public pictures are fetched")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().provider(TlsProvider::Rustls).unversioned_rustls_crypto_provider(provider).build();
    let config = Agent::config_builder().tls_config(tls).timeout_connect(Some(PATIENCE));
    config.timeout_recv_response(Some(PATIENCE)).timeout_recv_body(Some(BODY_PATIENCE)).build().into()
});

fn get(url: &str, range: Option<String>) -> io::Result<Response<Body>> {
    let request = range.into_iter().fold(AGENT.get(url), |request, range| request.header("Range", range));
    request.call().map_err(|error| match error {
        ureq::Error::StatusCode(code @ (408 | 429 | 500..)) => io::Error::other(format!("the server answered {code}")),
        ureq::Error::StatusCode(code) => refusal(format!("the server answered {code}")),
        ureq::Error::BadUri(_) | ureq::Error::Http(_) => refusal("this is not a valid address"),
        error => io::Error::other(error.to_string()),
    })
}

fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

/// Hosts that store a file compressed send it so, whatever was asked for.
fn coding(response: &Response<Body>) -> Option<&str> {
    header(response, "Content-Encoding").filter(|coding| !coding.eq_ignore_ascii_case("identity"))
}

fn decoded(response: Response<Body>) -> io::Result<Box<dyn Read + Send>> {
    match coding(&response).map(str::to_ascii_lowercase).as_deref() {
        None => Ok(Box::new(response.into_body().into_reader())),
        Some("gzip" | "x-gzip") => Ok(Box::new(MultiGzDecoder::new(response.into_body().into_reader()))),
        Some(_) => Err(refusal("the server compresses it with something other than gzip")),
    }
}

fn refusal(cause: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, cause.into())
}

/// What is `InvalidInput` would fail again.
fn retried<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let mut outcome = attempt();
    for pause in &PAUSES {
        if outcome.as_ref().is_err_and(|error| error.kind() != ErrorKind::InvalidInput) {
            std::thread::sleep(*pause);
            outcome = attempt();
        }
    }
    outcome
}

/// The start of a file from a host that ignores ranges.
struct Spool {
    file: File,
    len: u64,
    rest: Option<Box<dyn Read + Send>>,
}

#[derive(Default)]
pub struct Remote {
    url: String,
    size: Option<u64>,
    blocks: VecDeque<(u64, Vec<u8>)>,
    spool: Option<Spool>,
    /// Once the tries are used up, it asks no more.
    failure: Option<String>,
}

impl Remote {
    pub fn new(url: &str) -> Self {
        Self { url: url.into(), ..Self::default() }
    }

    /// Up to `len_max` bytes of a small file.
    pub fn whole(url: &str, len_max: u64) -> Result<Vec<u8>> {
        let attempt = || {
            let mut bytes = Vec::new();
            decoded(get(url, None)?)?.take(len_max).read_to_end(&mut bytes).map(|_| bytes)
        };
        retried(attempt).map_err(|error| anyhow!("cannot be fetched ({error}); check the address and your connection"))
    }

    /// Pages of two editions must never meet.
    fn note_size(&mut self, size: Option<u64>) -> io::Result<()> {
        if self.size.zip(size).is_some_and(|(before, now)| before != now) {
            return Err(refusal("it was replaced on the server, and must be opened again"));
        }
        self.size = self.size.or(size);
        Ok(())
    }

    /// A block is short where the file ends.
    fn fetch(&mut self, start: u64) -> io::Result<Vec<u8>> {
        let mut block = Vec::new();
        while self.spool.as_ref().is_none_or(|spool| spool.rest.is_none() && spool.len < start + BLOCK) {
            let first = start + block.len() as u64;
            let mut response = get(&self.url, Some(format!("bytes={first}-{}", start + BLOCK - 1)))?;
            if response.status() == 206 && coding(&response).is_none() {
                let range =
                    header(&response, "Content-Range").filter(|own| own.starts_with(&format!("bytes {first}-")));
                let size = range.ok_or(refusal("the server sent another range"))?.rsplit('/').next();
                self.note_size(size.and_then(|size| size.parse().ok()))?;
                let len = decoded(response)?.take(start + BLOCK - first).read_to_end(&mut block)?;
                // A server may send less of a range than was asked for (RFC 9110, §14.2).
                if len == 0 || first + len as u64 >= self.size.unwrap_or(0).min(start + BLOCK) {
                    return Ok(block);
                }
                continue;
            }
            // A range of a compressed file counts its compressed bytes, and is of no use.
            if response.status() == 206 {
                response = get(&self.url, None)?;
            }
            let size = header(&response, "Content-Length").filter(|_| coding(&response).is_none());
            self.note_size(size.and_then(|size| size.parse().ok()))?;
            self.spool = Some(Spool { file: tempfile::tempfile()?, len: 0, rest: Some(decoded(response)?) });
        }
        block.clear();
        let Some(Spool { file, len, rest }) = &mut self.spool else { return Ok(block) };
        // If this fails, the next try starts afresh.
        if let Some(mut body) = rest.take() {
            file.seek(SeekFrom::End(0))?;
            *len += io::copy(&mut (&mut body).take((start + BLOCK).saturating_sub(*len)), file)?;
            *rest = Some(body);
        }
        file.seek(SeekFrom::Start(start))?;
        file.take(BLOCK).read_to_end(&mut block).map(|_| block)
    }

    fn block(&mut self, start: u64) -> io::Result<&[u8]> {
        if !self.blocks.iter().any(|(own, _)| *own == start) {
            self.failure.iter().try_for_each(|failure| Err(io::Error::other(failure.clone())))?;
            let block = retried(|| self.fetch(start)).inspect_err(|error| self.failure = Some(error.to_string()))?;
            self.blocks.truncate(BLOCKS_KEPT);
            self.blocks.push_front((start, block));
        }
        Ok(self.blocks.iter().find(|(own, _)| *own == start).map_or(&[], |(_, block)| block))
    }
}

impl ByteSource for Remote {
    fn size(&mut self) -> io::Result<u64> {
        let first = self.block(0)?.len() as u64;
        Ok(self.size.unwrap_or(if first < BLOCK { first } else { u64::MAX }))
    }

    fn read_at(&mut self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        while !buffer.is_empty() {
            let mut rest = self.block(offset / BLOCK * BLOCK)?.get((offset % BLOCK) as usize..).unwrap_or_default();
            match rest.read(buffer)? {
                0 => return Err(io::Error::other("it ends too soon")),
                len => (offset, buffer) = (offset + len as u64, &mut buffer[len..]),
            }
        }
        Ok(())
    }
}
