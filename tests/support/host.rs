//! A web host on loopback, which serves a folder from a sub-path and records the requests for assets.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// The folder's path on the host. Sites are often published below the root, and names often have spaces.
const SUB_PATH: &str = "/some%20one/gallery/";
const SHORT_RANGE_BYTES: usize = 20_000;

/// How often a player asks for a range before it gives up.
pub const REQUEST_TRIES: usize = 4;

/// How a host answers a request for an asset. Other files are always served whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HostBehavior {
    /// It gives the range that was asked for.
    Ranges,
    /// It ignores ranges, and gives the whole file.
    Whole,
    /// It answers the first request for each range with an error.
    FailsOnce,
    /// It stores the asset compressed, and gives ranges of that.
    Gzipped,
    /// It gives only the start of a long range.
    ShortRanges,
    /// It drops the connection halfway through its first answer for each range.
    DropsOnce,
    /// It always answers with an error.
    Down,
}

struct AssetRequest {
    /// What followed `Range: bytes=`, or nothing.
    range: String,
    answered_bytes: usize,
}

struct Response {
    status: u16,
    /// Each ends with a line break.
    headers: String,
    body: Vec<u8>,
    /// Whether the connection ends after half of the body.
    is_dropped: bool,
}

impl Response {
    fn new(status: u16, body: Vec<u8>) -> Self {
        Self { status, headers: String::new(), body, is_dropped: false }
    }

    /// Keeps the part of the body that a `range` such as `0-99` names, up to `bytes_max`.
    fn narrow_to(&mut self, range: &str, bytes_max: usize) {
        let Some((first, last)) = range.split_once('-') else { return };
        let first: usize = first.parse().unwrap();
        let last = last.parse::<usize>().unwrap().min(self.body.len() - 1).min(first.saturating_add(bytes_max - 1));
        self.status = 206;
        self.headers += &format!("Content-Range: bytes {first}-{last}/{}\r\n", self.body.len());
        self.body = self.body[first..=last].to_vec();
    }

    fn compress(&mut self) {
        let mut compressed = Vec::new();
        flate2::read::GzEncoder::new(&self.body[..], Default::default()).read_to_end(&mut compressed).unwrap();
        self.body = compressed;
        self.headers += "Content-Encoding: gzip\r\n";
    }

    fn to_bytes(&self) -> Vec<u8> {
        let Self { status, headers, body, is_dropped } = self;
        let head =
            format!("HTTP/1.1 {status} -\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n", body.len());
        let sent_bytes = if *is_dropped { body.len() / 2 } else { body.len() };
        [head.as_bytes(), &body[..sent_bytes]].concat()
    }
}

fn content_type(name: &str) -> Option<&'static str> {
    match name.rsplit_once('.')?.1 {
        "js" => Some("text/javascript"),
        "html" => Some("text/html"),
        "css" => Some("text/css"),
        "wasm" => Some("application/wasm"),
        _ => None,
    }
}

/// What a [`Host`] shares with the threads that answer for it.
struct Server {
    folder: PathBuf,
    behavior: HostBehavior,
    asset_requests: Mutex<Vec<AssetRequest>>,
    is_closed: AtomicBool,
}

impl Server {
    fn accept_until_closed(self: Arc<Self>, listener: TcpListener) {
        for stream in listener.incoming().flatten() {
            if self.is_closed.load(Ordering::Relaxed) {
                return;
            }
            let server = Arc::clone(&self);
            std::thread::spawn(move || server.serve(stream));
        }
    }

    fn serve(&self, mut stream: TcpStream) {
        let lines = BufReader::new(&stream).lines().map_while(Result::ok);
        let request: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        let response = self.respond(&request).unwrap_or(Response::new(404, Vec::new()));
        // The client may have gone.
        _ = stream.write_all(&response.to_bytes());
    }

    /// The response to the lines of a request, or `None` if there is no such file.
    fn respond(&self, request: &[String]) -> Option<Response> {
        let name = request.first()?.split(' ').nth(1)?.strip_prefix(SUB_PATH)?;
        let name = if name.is_empty() { "index.html" } else { name };
        let mut response = Response::new(200, std::fs::read(self.folder.join(name)).ok()?);
        if let Some(content_type) = content_type(name) {
            response.headers += &format!("Content-Type: {content_type}\r\n");
        }
        if name.ends_with(".impasto") {
            let range = request.iter().find_map(|line| Some(line.to_lowercase().strip_prefix("range: bytes=")?.into()));
            self.apply_behavior(&mut response, range.unwrap_or_default());
        }
        Some(response)
    }

    /// Changes a response that holds a whole asset into this host's answer for a `range` of it.
    fn apply_behavior(&self, response: &mut Response, range: String) {
        let mut requests = self.asset_requests.lock().unwrap();
        let is_first_try = requests.iter().all(|earlier| earlier.range != range);
        match self.behavior {
            HostBehavior::Whole => {}
            HostBehavior::Down => *response = Response::new(503, Vec::new()),
            HostBehavior::FailsOnce if is_first_try => *response = Response::new(503, Vec::new()),
            HostBehavior::Ranges | HostBehavior::FailsOnce => response.narrow_to(&range, usize::MAX),
            HostBehavior::ShortRanges => response.narrow_to(&range, SHORT_RANGE_BYTES),
            HostBehavior::Gzipped => {
                response.compress();
                response.narrow_to(&range, usize::MAX);
            }
            HostBehavior::DropsOnce => {
                response.narrow_to(&range, usize::MAX);
                response.is_dropped = is_first_try;
            }
        }
        requests.push(AssetRequest { range, answered_bytes: response.body.len() });
    }
}

/// Serves until it is dropped.
pub struct Host {
    /// The URL of the folder, which ends with a slash.
    pub url: String,
    address: SocketAddr,
    server: Arc<Server>,
}

impl Host {
    pub fn start(folder: &Path, behavior: HostBehavior) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let server =
            Server { folder: folder.into(), behavior, asset_requests: Mutex::default(), is_closed: false.into() };
        let host = Self { url: format!("http://{address}{SUB_PATH}"), address, server: Arc::new(server) };
        let server = Arc::clone(&host.server);
        std::thread::spawn(move || server.accept_until_closed(listener));
        host
    }

    pub fn asset_request_count(&self) -> usize {
        self.server.asset_requests.lock().unwrap().len()
    }

    /// The bytes in all the answers for assets so far.
    pub fn asset_bytes(&self) -> usize {
        self.server.asset_requests.lock().unwrap().iter().map(|request| request.answered_bytes).sum()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.server.is_closed.store(true, Ordering::Relaxed);
        // One more connection wakes the listening thread, which then sees the flag.
        _ = TcpStream::connect(self.address);
    }
}
