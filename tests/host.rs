//! A web host on loopback, which serves a folder from a sub-path and counts what it is asked for.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

const SUB_PATH: &str = "/some one/gallery/";

/// How it answers for an asset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Manner {
    Ranges,
    /// It ignores ranges.
    Whole,
    /// By ranges, but each fails the first time.
    Fickle,
    /// It stores the asset compressed, and gives ranges of that.
    Gzipped,
    /// With no more than 20,000 bytes of any range.
    Stingy,
    /// By ranges, but the connection drops within each the first time.
    Dropping,
    /// Always with an error.
    Down,
}

/// The range of each request for an asset, and the bytes in its answer.
type Asked = Mutex<Vec<(String, usize)>>;

pub struct Host {
    pub url: String,
    pub asked: Arc<Asked>,
    address: std::net::SocketAddr,
    is_closed: Arc<AtomicBool>,
}

/// Its status, its headers and its body, and how much of that to send.
fn answer(folder: &Path, manner: Manner, asked: &Asked, request: &str) -> Option<(u16, String, Vec<u8>, usize)> {
    let name = request.split(' ').nth(1)?.strip_prefix(&SUB_PATH.replace(' ', "%20"))?;
    let name = if name.is_empty() { "index.html" } else { name };
    let mut bytes = std::fs::read(folder.join(name)).ok()?;
    let kinds =
        [(".js", "text/javascript"), (".html", "text/html"), (".css", "text/css"), (".wasm", "application/wasm")];
    let mut headers: String =
        kinds.iter().filter(|own| name.ends_with(own.0)).map(|own| format!("Content-Type: {}\r\n", own.1)).collect();
    if !name.ends_with(".impasto") {
        return Some((200, headers, bytes, usize::MAX));
    }
    let range = request
        .to_lowercase()
        .lines()
        .find_map(|line| line.strip_prefix("range: bytes=").map(str::to_owned))
        .unwrap_or_default();
    let (mut status, mut asked) = (200, asked.lock().unwrap());
    let is_new = asked.iter().all(|(own, _)| *own != range);
    if manner == Manner::Gzipped {
        flate2::read::GzEncoder::new(&std::mem::take(&mut bytes)[..], Default::default())
            .read_to_end(&mut bytes)
            .unwrap();
        headers += "Content-Encoding: gzip\r\n";
    }
    if manner == Manner::Down || (manner == Manner::Fickle && is_new) {
        (status, bytes) = (503, Vec::new());
    } else if let Some((first, last)) = range.split_once('-').filter(|_| manner != Manner::Whole) {
        let (first, most) =
            (first.parse::<usize>().unwrap(), if manner == Manner::Stingy { 20_000 } else { bytes.len() });
        let last = last.parse::<usize>().unwrap().min(bytes.len() - 1).min(first + most - 1);
        headers += &format!("Content-Range: bytes {first}-{last}/{}\r\n", bytes.len());
        (status, bytes) = (206, bytes[first..=last].to_vec());
    }
    asked.push((range, bytes.len()));
    let sent = bytes.len() / if manner == Manner::Dropping && is_new { 2 } else { 1 };
    Some((status, headers, bytes, sent))
}

impl Host {
    pub fn start(folder: &Path, manner: Manner) -> Self {
        let (listener, folder) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::<Path>::from(folder));
        let address = listener.local_addr().unwrap();
        let url = format!("http://{address}{}", SUB_PATH.replace(' ', "%20"));
        let host = Self { url, asked: Arc::default(), address, is_closed: Arc::default() };
        let (asked, is_closed) = (Arc::clone(&host.asked), Arc::clone(&host.is_closed));
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten().take_while(|_| !is_closed.load(Ordering::Relaxed)) {
                let (folder, asked) = (Arc::clone(&folder), Arc::clone(&asked));
                std::thread::spawn(move || {
                    let lines = std::io::BufRead::lines(std::io::BufReader::new(&stream)).map_while(Result::ok);
                    let request = lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
                    let (status, headers, body, sent) =
                        answer(&folder, manner, &asked, &request).unwrap_or((404, String::new(), Vec::new(), 0));
                    let head = format!(
                        "HTTP/1.1 {status} -\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n",
                        body.len()
                    );
                    stream.write_all(&[head.as_bytes(), &body[..sent.min(body.len())]].concat())
                });
            }
        });
        host
    }

    pub fn asset_bytes(&self) -> usize {
        self.asked.lock().unwrap().iter().map(|(_, bytes)| bytes).sum()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.is_closed.store(true, Ordering::Relaxed);
        _ = TcpStream::connect(self.address);
    }
}
