//! The routes of `impasto serve`: the files of one folder, whole or in ranges, for this machine alone.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use crate::support::{Server, TestDir};

struct Response {
    status: u16,
    head: String,
    body: String,
}

impl Response {
    fn header(&self, name: &str) -> Option<&str> {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(": "));
        headers.find(|(field, _)| field.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }
}

/// Sends a request such as `GET /`, with `headers` that each end in a line break.
fn request(server: &Server, method_and_path: &str, headers: &str) -> Response {
    let address = server.url.trim_start_matches("http://").trim_end_matches('/');
    let mut stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    write!(stream, "{method_and_path} HTTP/1.1\r\n{headers}Connection: close\r\n\r\n").unwrap();
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    let (head, body) = text.split_once("\r\n\r\n").unwrap();
    let status = head.split(' ').nth(1).unwrap().parse().unwrap();
    Response { status, head: head.into(), body: body.into() }
}

const LOCALHOST: &str = "Host: localhost\r\n";

fn get(server: &Server, path: &str) -> Response {
    request(server, &format!("GET {path}"), LOCALHOST)
}

#[test]
fn files_and_folders_are_served() {
    let dir = TestDir::new();
    dir.write("site/index.html", "top");
    dir.write("site/inner/index.html", "inner");
    dir.write("site/two words.impasto", "0123456789");
    let server = Server::start(&dir, "site");

    for (path, body) in [
        ("/", "top"),
        ("/index.html", "top"),
        ("/?style=oil", "top"),
        ("/inner/", "inner"),
        ("/two%20words.impasto", "0123456789"),
    ] {
        let response = get(&server, path);
        assert_eq!(response.status, 200, "{path}");
        assert_eq!(response.body, body, "{path}");
    }

    let folder = get(&server, "/inner");
    assert_eq!(folder.status, 302);
    assert_eq!(folder.header("Location"), Some("/inner/"));

    let head = request(&server, "HEAD /two%20words.impasto", "Host: 127.0.0.1\r\n");
    assert_eq!(head.header("Content-Length"), Some("10"));
    assert_eq!(head.header("Accept-Ranges"), Some("bytes"));
    assert_eq!(head.body, "");

    let range = request(&server, "GET /two%20words.impasto", &format!("{LOCALHOST}Range: bytes=2-4\r\n"));
    assert_eq!(range.status, 206);
    assert_eq!(range.header("Content-Range"), Some("bytes 2-4/10"));
    assert_eq!(range.body, "234");

    let past_the_end = request(&server, "GET /two%20words.impasto", &format!("{LOCALHOST}Range: bytes=20-\r\n"));
    assert_eq!(past_the_end.status, 416);
}

#[test]
fn files_keep_their_content_types() {
    let dir = TestDir::new();
    dir.write("site/index.html", "top");
    let server = Server::start(&dir, "site");
    for (extension, content_type) in [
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
        ("impasto", "application/octet-stream"),
    ] {
        dir.write(&format!("site/file.{extension}"), "contents");
        assert_eq!(get(&server, &format!("/file.{extension}")).header("Content-Type"), Some(content_type));
    }
}

#[test]
fn everything_else_is_refused() {
    let dir = TestDir::new();
    dir.write("site/index.html", "top");
    dir.write("site/.hidden", "hidden");
    dir.write("outside.txt", "outside");
    let server = Server::start(&dir, "site");
    for path in ["/missing", "/.hidden", "/../outside.txt"] {
        assert_eq!(get(&server, path).status, 404, "{path}");
    }
    assert_eq!(request(&server, "POST /", LOCALHOST).status, 405);
    assert_eq!(request(&server, "GET /", "Host: elsewhere.invalid\r\n").status, 403);
}
