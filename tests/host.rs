//! A web host on loopback, which serves a folder from a sub-path and counts what it is asked for.

use std::path::Path;
use std::sync::{Arc, Mutex};

use tiny_http::{Header, Response, Server};

const SUB_PATH: &str = "/some one/gallery/";

/// How it answers for an asset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Manner {
    Ranges,
    /// It ignores ranges.
    Whole,
    /// By ranges, but each fails the first time.
    Fickle,
    /// Always with an error.
    Down,
}

pub struct Host {
    pub url: String,
    /// The range of each request for an asset, and the bytes in its answer.
    pub asked: Arc<Mutex<Vec<(String, usize)>>>,
    server: Arc<Server>,
}

impl Host {
    pub fn start(folder: &Path, manner: Manner) -> Self {
        let (server, folder) = (Arc::new(Server::http("127.0.0.1:0").unwrap()), folder.to_owned());
        let sub_path = SUB_PATH.replace(' ', "%20");
        let host = Self { url: format!("http://{}{sub_path}", server.server_addr()), asked: Arc::default(), server };
        let (server, asked) = (Arc::clone(&host.server), Arc::clone(&host.asked));
        std::thread::spawn(move || {
            for request in server.incoming_requests() {
                let name =
                    request.url().strip_prefix(&sub_path).map(|name| if name.is_empty() { "index.html" } else { name });
                let Some((name, mut bytes)) =
                    name.and_then(|name| Some((name, std::fs::read(folder.join(name)).ok()?)))
                else {
                    _ = request.respond(Response::empty(404));
                    continue;
                };
                let range =
                    request.headers().iter().find(|own| own.field.equiv("Range")).map(|own| own.value.to_string());
                let (mut status, mut headers, range) = (200, Vec::new(), range.unwrap_or_default());
                let kinds = [
                    (".js", "text/javascript"),
                    (".html", "text/html"),
                    (".css", "text/css"),
                    (".wasm", "application/wasm"),
                ];
                headers.extend(
                    kinds.iter().filter(|own| name.ends_with(own.0)).map(|own| format!("Content-Type: {}", own.1)),
                );
                if name.ends_with(".impasto") {
                    let mut asked = asked.lock().unwrap();
                    if manner == Manner::Down
                        || (manner == Manner::Fickle && asked.iter().all(|(own, _)| *own != range))
                    {
                        (status, bytes) = (503, Vec::new());
                    } else if manner != Manner::Whole {
                        let (first, last) = range.trim_start_matches("bytes=").split_once('-').unwrap();
                        let (first, last) =
                            (first.parse().unwrap(), last.parse::<usize>().unwrap().min(bytes.len() - 1));
                        headers.push(format!("Content-Range: bytes {first}-{last}/{}", bytes.len()));
                        (status, bytes) = (206, bytes[first..=last].to_vec());
                    }
                    asked.push((range, bytes.len()));
                }
                let headers = headers.iter().map(|header| header.parse::<Header>().unwrap());
                let response = headers.fold(Response::from_data(bytes).with_status_code(status), Response::with_header);
                std::thread::spawn(move || request.respond(response));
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
        self.server.unblock();
    }
}
