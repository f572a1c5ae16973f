//! `publish`, `serve` and painting from a URL, as far as they need no browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Command, Stdio};

use impasto_benches::command::{program, run};
use impasto_formats::scene::Scene;
use impasto_scene::{AssetSource, FileSource};

use crate::support::{Host, HostBehavior, REQUEST_TRIES, Running, TestDir};

#[test]
fn a_program_on_its_own_publishes_a_site_that_holds_all_its_files() {
    let dir = TestDir::with_pam();
    std::fs::copy(program("impasto"), dir.path("installed")).unwrap();
    dir.write("mine.toml", "pam.file = 'dusk.png'\nlight.azimuth = 50");
    let mut installed = Command::new(dir.path("installed"));
    installed.current_dir(dir.path("")).env_clear().env("IMPASTO_CACHE", dir.path("cache"));
    installed.envs(std::env::vars().filter(|(name, _)| name.starts_with("VK_") || name.starts_with("MESA_")));
    installed.args("publish ball.obj --points 9000 --style mine.toml --size 48x96 -o site".split(' '));
    run(&mut installed).unwrap();

    // The player's files are in the program itself, so no checkout can have been read for them.
    let program_bytes = dir.read("installed");
    let player_folder = dir.list("site").into_iter().find(|name| name.starts_with("player-")).unwrap();
    for name in dir.list(&format!("site/{player_folder}")) {
        let file = dir.read(&format!("site/{player_folder}/{name}"));
        assert!(program_bytes.windows(file.len()).any(|bytes| bytes[0] == file[0] && bytes == file), "{name}");
    }

    let expected = dir.thumbnail("ball.obj --points 9000 --style mine.toml");
    for source in ["ball.obj", "mine.toml", "dusk.png"] {
        std::fs::remove_file(dir.path(source)).unwrap();
    }
    assert!(dir.thumbnail("site") == expected);
    let host = Host::start(&dir.path("site"), HostBehavior::Ranges);
    assert!(dir.thumbnail(&host.url) == expected);
}

#[test]
fn a_site_paints_the_same_from_every_kind_of_host_and_tries_are_bounded() {
    use HostBehavior::*;
    let dir = TestDir::with_asset();
    dir.run("publish ball.impasto --style wash.toml --size 48x96 -o site");
    let expected = dir.thumbnail("site");
    for behavior in [Whole, FailsOnce, Gzipped, ShortRanges, DropsOnce] {
        let host = Host::start(&dir.path("site"), behavior);
        assert!(dir.thumbnail(&host.url) == expected, "{behavior:?}");
    }

    let down = Host::start(&dir.path("site"), Down);
    dir.assert_refuses(&[
        (&format!("render {} -o x.png", down.url), "503"),
        (&format!("render {}no.impasto -o x.png", down.url), "404"),
    ]);
    assert_eq!(down.asset_request_count(), REQUEST_TRIES);
}

#[test]
fn a_site_replaces_only_an_earlier_site() {
    let dir = TestDir::with_pam();
    dir.run("publish ball.impasto -o site --pam dusk.pam --size 16x48");
    // The user's own file, under a name like those that `publish` gives.
    dir.write("site/picture-2026122111170000.png", "mine");
    dir.run("publish ball.impasto -o site --size 16x48");
    let names = dir.list("site");
    let kinds: Vec<&str> = names.iter().map(|name| name.split('-').next().unwrap()).collect();
    assert_eq!(kinds, ["index.html", "model", "picture", "player", "poster", "scene.toml"]);

    dir.write("index.html", "mine");
    dir.assert_refuses(&[
        ("publish ball.impasto -o .", "index.html: this is not from `impasto publish`"),
        ("publish ball.impasto -o ball.obj", "this is a file"),
        ("publish site -o site", "this is an input too"),
        ("publish nothing.obj -o other", "nothing.obj"),
        ("serve nothing", "nothing: cannot be read"),
    ]);
}

/// The whole response of the server on a local `port`. The `headers` each end with a line break.
fn response_to(port: &str, request: &str, headers: &str) -> String {
    let mut stream = TcpStream::connect(format!("127.0.0.1:{port}")).unwrap();
    write!(stream, "{request} HTTP/1.0\r\n{headers}\r\n").unwrap();
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    response
}

#[test]
fn the_preview_serves_ranges_of_one_folder_to_this_machine() {
    let dir = TestDir::new();
    for name in ["index.html", "in/index.html", "a b.wasm", ".secret"] {
        dir.write(&format!("site/{name}"), "0123456789");
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(dir.path("ball.obj"), dir.path("site/link")).unwrap();
    let mut server = Running(dir.command("serve site --port 0").stdout(Stdio::piped()).spawn().unwrap());
    let url = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let port = url.strip_prefix("http://127.0.0.1:").unwrap().trim_end_matches('/');

    for (request, headers, status, expected) in [
        ("GET /", "", 200, "text/html"),
        ("GET /a%20b.wasm?v=1", "", 200, "application/wasm"),
        ("GET /in/", "Range: bytes=2-4\r\n", 206, "\r\n\r\n234"),
        ("GET /", "Range: bytes=-3\r\n", 206, "bytes 7-9/10"),
        ("GET /", "Range: bytes=8-99\r\n", 206, "bytes 8-9/10"),
        ("GET /", "Range: bytes=10-\r\n", 416, "bytes */10"),
        ("HEAD /", "", 200, "Content-Length: 10"),
        ("GET /in", "", 302, "Location: /in/"),
        ("GET /../ball.obj", "", 404, ""),
        ("GET /in/%2e%2e/%2e%2e/ball.obj", "", 404, ""),
        (&format!("GET /{}", dir.path("ball.obj").display()), "", 404, ""),
        ("GET /link", "", 404, ""),
        ("GET /.secret", "", 404, ""),
        ("PUT /", "", 405, ""),
        ("GET /", "Host: elsewhere.example\r\n", 403, ""),
    ] {
        let response = response_to(port, request, headers);
        assert!(response.contains(&format!(" {status} ")), "{request} {headers}: {response}");
        assert!(response.contains(expected), "{request} {headers}: {response}");
    }
    dir.assert_refuses(&[(&format!("serve site --port {port}"), "choose another with --port")]);
}

#[test]
fn an_asset_that_is_replaced_on_its_host_is_never_mixed_with_the_old_one() {
    let dir = TestDir::with_asset();
    let host = Host::start(&dir.path(""), HostBehavior::Ranges);
    let scene = Scene::of_model(&format!("{}ball.impasto", host.url));
    let mut asset = FileSource.asset(&scene.objects[0]).unwrap();

    dir.run("bake ball.obj -o ball.impasto --points 50000");
    let message = asset.verify().unwrap_err().to_string();
    assert!(message.contains("replaced on the server"), "{message}");
    assert!(asset.page(&asset.root()).is_ok(), "a page that had already arrived is still shown");
}
