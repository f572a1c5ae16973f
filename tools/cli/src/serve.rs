//! `impasto serve`: one folder, to this machine alone, with ranges.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::net::{Ipv4Addr, TcpListener};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use impasto_player::unreadable;
use percent_encoding::percent_decode_str;
use tiny_http::{Header, Method, Request, Response, ResponseBox, Server};

use crate::progress::warn;
use crate::range::range_in;

const USUAL_PORTS: Range<u16> = 8000..8020;
const TYPES: [(&str, &str); 11] = [
    ("html", "text/html; charset=utf-8"),
    ("js", "text/javascript"),
    ("css", "text/css"),
    ("wasm", "application/wasm"),
    ("toml", "text/plain; charset=utf-8"),
    ("txt", "text/plain; charset=utf-8"),
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("svg", "image/svg+xml"),
    ("mp4", "video/mp4"),
    ("webm", "video/webm"),
];

fn header(name: &str, value: &str) -> Header {
    Header::from_bytes(name, value).expect("our headers are ASCII")
}

fn refusal(status: u16, text: &str) -> ResponseBox {
    Response::from_string(format!("{text}\n")).with_status_code(status).boxed()
}

/// Neither `..` nor a link leads out of `root`, and hidden files such as `.git` are not shown.
fn within(root: &Path, url_path: &str) -> Option<PathBuf> {
    let decoded = percent_decode_str(url_path).decode_utf8().ok()?;
    let relative = Path::new(decoded.trim_start_matches('/'));
    let is_plain =
        |step: Component| matches!(step, Component::Normal(name) if !name.as_encoded_bytes().starts_with(b"."));
    let path = root.join(Some(relative).filter(|own| own.components().all(is_plain))?).canonicalize().ok()?;
    path.strip_prefix(root).ok()?.components().all(is_plain).then_some(path)
}

fn answer(root: &Path, request: &Request) -> Option<ResponseBox> {
    let field = |name| request.headers().iter().find(|own| own.field.equiv(name)).map(|own| own.value.as_str());
    // Against DNS rebinding: a page elsewhere can point its own name at this machine, and so read the folder.
    let host = field("Host").map_or("localhost", |host| host.rsplit_once(':').map_or(host, |(name, _)| name));
    if !["localhost", "127.0.0.1"].iter().any(|own| own.eq_ignore_ascii_case(host)) {
        return Some(refusal(403, "This preview answers only to localhost."));
    }
    if ![Method::Get, Method::Head].contains(request.method()) {
        return Some(refusal(405, "Files can only be read.").with_header(header("Allow", "GET, HEAD")));
    }
    let url_path = request.url().split(['?', '#']).next()?;
    let mut path = within(root, url_path)?;
    if path.is_dir() && !url_path.ends_with('/') {
        let location =
            Header::from_bytes("Location", format!("/{}/", url_path.trim_start_matches(['/', '\\']))).ok()?;
        return Some(refusal(302, "It is a folder.").with_header(location));
    } else if path.is_dir() {
        path = within(root, &format!("{url_path}index.html"))?;
    }
    let mut file = File::open(Some(&path).filter(|path| path.is_file())?).ok()?;
    let (len, kind) = (
        file.metadata().ok()?.len(),
        TYPES.iter().find(|(ending, _)| path.extension().is_some_and(|own| own == *ending)),
    );
    let kind = kind.map_or("application/octet-stream", |(_, kind)| kind);
    let mut headers =
        vec![header("Content-Type", kind), header("Accept-Ranges", "bytes"), header("Cache-Control", "no-cache")];
    let (status, range) = match field("Range").and_then(|text| range_in(text, len)) {
        None => (200, 0..len),
        Some(range) if range.is_empty() => {
            return Some(
                refusal(416, "The file is shorter.").with_header(header("Content-Range", &format!("bytes */{len}"))),
            );
        }
        Some(range) => {
            headers.push(header("Content-Range", &format!("bytes {}-{}/{len}", range.start, range.end - 1)));
            (206, range)
        }
    };
    let (count, _) = (range.end - range.start, file.seek(SeekFrom::Start(range.start)).ok()?);
    Some(
        Response::new(status.into(), headers, file.take(count), usize::try_from(count).ok(), None)
            .with_chunked_threshold(usize::MAX)
            .boxed(),
    )
}

pub fn run(folder: &Path, port: Option<u16>) -> Result<()> {
    let root = folder.canonicalize().map_err(unreadable).with_context(|| folder.display().to_string())?;
    ensure!(root.is_dir(), "{}: this is not a folder; name one from `impasto publish`", folder.display());
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let listener = match port {
        Some(port) => {
            bind(port).map_err(|error| anyhow!("port {port} cannot be used ({error}); choose another with --port"))?
        }
        None => USUAL_PORTS.into_iter().find_map(|port| bind(port).ok()).map_or_else(|| bind(0), Ok)?,
    };
    if !root.join("index.html").is_file() {
        warn(&[format!("{}: it has no index.html; `impasto publish` writes one", folder.display())]);
    }
    crate::say(&format!("http://{}/", listener.local_addr()?))?;
    eprintln!("Open that in a browser. Ctrl-C stops it.");
    let server = Server::from_listener(listener, None).map_err(|error| anyhow!(error))?;
    std::thread::scope(|scope| {
        for request in server.incoming_requests() {
            // A browser may leave a large file half read, and must not hold up the rest.
            scope.spawn(|| {
                let response = answer(&root, &request).unwrap_or_else(|| refusal(404, "There is no such file."));
                _ = request.respond(response);
            });
        }
    });
    Ok(())
}
