//! `impasto serve`: serves one folder over HTTP, with ranges, to this machine alone.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::net::{Ipv4Addr, TcpListener};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use percent_encoding::percent_decode_str;
use tiny_http::{Header, Method, Request, Response, ResponseBox, Server};

use crate::console::{print_line, print_warning};
use crate::range::range_in;

const DEFAULT_PORTS: Range<u16> = 8000..8020;
/// Binding to this port lets the system choose a free one.
const ANY_PORT: u16 = 0;
const LOCAL_HOSTS: [&str; 2] = ["localhost", "127.0.0.1"];

const OK: u16 = 200;
const PARTIAL_CONTENT: u16 = 206;
const FOUND: u16 = 302;
const FORBIDDEN: u16 = 403;
const NOT_FOUND: u16 = 404;
const METHOD_NOT_ALLOWED: u16 = 405;
const RANGE_NOT_SATISFIABLE: u16 = 416;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// With 0, any port that is free [default: the first free one from 8000]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

pub fn run(Arguments { folder, port }: &Arguments) -> Result<()> {
    let name = folder.display();
    let root = folder
        .canonicalize()
        .map_err(|error| anyhow!("{name}: cannot be read: {error}; check the name and your permissions"))?;
    ensure!(root.is_dir(), "{name}: this is not a folder; name one from `impasto publish`");
    let listener = listen(*port)?;
    if !root.join("index.html").is_file() {
        print_warning(&format!("{name}: it has no index.html; `impasto publish` writes one"));
    }
    print_line(&format!("http://{}/", listener.local_addr()?))?;
    eprintln!("Open that in a browser. Ctrl-C stops it.");

    let server = Server::from_listener(listener, None).map_err(|error| anyhow!(error))?;
    std::thread::scope(|scope| {
        for request in server.incoming_requests() {
            // Each request has a thread, since a browser may leave a large file half read.
            scope.spawn(|| {
                let response = respond_to(&request, &root);
                let response = response.unwrap_or_else(|| text_response(NOT_FOUND, "There is no such file."));
                _ = request.respond(response);
            });
        }
    });
    Ok(())
}

/// Listens on the loopback address: on `port`, or else on the first default port that is free, or else on any.
fn listen(port: Option<u16>) -> Result<TcpListener> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    if let Some(port) = port {
        return bind(port).map_err(|error| anyhow!("port {port} cannot be used ({error}); choose another with --port"));
    }
    for port in DEFAULT_PORTS {
        if let Ok(listener) = bind(port) {
            return Ok(listener);
        }
    }
    Ok(bind(ANY_PORT)?)
}

/// The response to a request for a file under `root`, or `None` if there is no such file.
fn respond_to(request: &Request, root: &Path) -> Option<ResponseBox> {
    if !is_addressed_to_localhost(request) {
        return Some(text_response(FORBIDDEN, "This preview answers only to localhost."));
    }
    if ![Method::Get, Method::Head].contains(request.method()) {
        let response = text_response(METHOD_NOT_ALLOWED, "Files can only be read.");
        return Some(response.with_header(header("Allow", "GET, HEAD")));
    }
    let url_path = request.url().split(['?', '#']).next()?;
    let mut path = resolve(root, url_path)?;
    if path.is_dir() {
        if !url_path.ends_with('/') {
            return redirect_to_folder(url_path);
        }
        path = resolve(root, &format!("{url_path}index.html"))?;
    }
    file_response(&path, header_value(request, "Range"))
}

/// Guards against DNS rebinding, in which a page elsewhere points its own name at this machine to read the folder.
fn is_addressed_to_localhost(request: &Request) -> bool {
    let Some(host_and_port) = header_value(request, "Host") else { return true };
    let host = host_and_port.rsplit_once(':').map_or(host_and_port, |(host, _)| host);
    LOCAL_HOSTS.iter().any(|local| local.eq_ignore_ascii_case(host))
}

/// The file or folder that `url_path` names. Neither `..` nor a link leads out of `root`, and hidden files such as
/// `.git` are not served.
fn resolve(root: &Path, url_path: &str) -> Option<PathBuf> {
    let decoded = percent_decode_str(url_path).decode_utf8().ok()?;
    let relative = Path::new(decoded.trim_start_matches('/'));
    if !has_only_visible_names(relative) {
        return None;
    }
    let path = root.join(relative).canonicalize().ok()?;
    has_only_visible_names(path.strip_prefix(root).ok()?).then_some(path)
}

fn has_only_visible_names(path: &Path) -> bool {
    path.components().all(|component| match component {
        Component::Normal(name) => !name.as_encoded_bytes().starts_with(b"."),
        _ => false,
    })
}

fn redirect_to_folder(url_path: &str) -> Option<ResponseBox> {
    // A location that starts with two slashes would name another host.
    let location = format!("/{}/", url_path.trim_start_matches(['/', '\\']));
    let location = Header::from_bytes("Location", location).ok()?;
    Some(text_response(FOUND, "It is a folder.").with_header(location))
}

fn file_response(path: &Path, range_header: Option<&str>) -> Option<ResponseBox> {
    if !path.is_file() {
        return None;
    }
    let mut file = File::open(path).ok()?;
    let file_len = file.metadata().ok()?.len();
    let mut headers = vec![
        header("Content-Type", content_type(path)),
        header("Accept-Ranges", "bytes"),
        header("Cache-Control", "no-cache"),
    ];
    let (status, range) = match range_header.and_then(|text| range_in(text, file_len)) {
        None => (OK, 0..file_len),
        Some(range) if range.is_empty() => {
            let response = text_response(RANGE_NOT_SATISFIABLE, "The file is shorter.");
            return Some(response.with_header(header("Content-Range", &format!("bytes */{file_len}"))));
        }
        Some(range) => {
            headers.push(header("Content-Range", &format!("bytes {}-{}/{file_len}", range.start, range.end - 1)));
            (PARTIAL_CONTENT, range)
        }
    };
    file.seek(SeekFrom::Start(range.start)).ok()?;
    let body_len = range.end - range.start;
    let response = Response::new(status.into(), headers, file.take(body_len), usize::try_from(body_len).ok(), None);
    // A chunked response would have no Content-Length.
    Some(response.with_chunked_threshold(usize::MAX).boxed())
}

fn content_type(path: &Path) -> &'static str {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("wasm") => "application/wasm",
        Some("toml" | "txt") => "text/plain; charset=utf-8",
        Some("png") => "image/png",
        Some("jpg") => "image/jpeg",
        Some("svg") => "image/svg+xml",
        Some("mp4") => "video/mp4",
        Some("webm") => "video/webm",
        _ => "application/octet-stream",
    }
}

fn header_value<'a>(request: &'a Request, name: &'static str) -> Option<&'a str> {
    let header = request.headers().iter().find(|header| header.field.equiv(name))?;
    Some(header.value.as_str())
}

fn header(name: &str, value: &str) -> Header {
    Header::from_bytes(name, value).expect("our headers are ASCII")
}

fn text_response(status: u16, text: &str) -> ResponseBox {
    Response::from_string(format!("{text}\n")).with_status_code(status).boxed()
}
