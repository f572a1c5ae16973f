//! `publish` and `serve`, as far as they need no browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Command, Stdio};

use impasto_benches::command::{program, run};

use crate::host::{Host, Manner};
use crate::studio::{Running, Studio, difference};

fn listing(studio: &Studio, folder: &str) -> Vec<String> {
    let mut names: Vec<_> = studio
        .path(folder)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_program_on_its_own_publishes_a_site_that_holds_all_its_files() {
    let studio = Studio::with_pam();
    std::fs::copy(program("impasto"), studio.path("installed")).unwrap();
    studio.write("mine.toml", "pam.file = 'dusk.png'\nlight.azimuth = 50");
    let mut installed = Command::new(studio.path("installed"));
    installed.current_dir(studio.path("")).env_clear().env("IMPASTO_CACHE", studio.path("cache"));
    installed.envs(std::env::vars().filter(|(name, _)| name.starts_with("VK_")));
    run(installed.args("publish ball.obj --points 9000 --style mine.toml --size 320x240 -o site".split(' '))).unwrap();

    // The player is in the program itself, so no checkout can have been read for it.
    let (names, own) = (listing(&studio, "site"), std::fs::read(studio.path("installed")).unwrap());
    let player = format!("site/{}", names.iter().find(|name| name.starts_with("player-")).unwrap());
    for name in listing(&studio, &player) {
        let bytes = std::fs::read(studio.path(&format!("{player}/{name}"))).unwrap();
        assert!((0..own.len()).any(|at| own[at..].starts_with(&bytes)), "{name}");
    }
    let expected = studio.render("ball.obj --points 9000 --style mine.toml");
    ["ball.obj", "mine.toml", "dusk.png"].iter().for_each(|file| std::fs::remove_file(studio.path(file)).unwrap());
    assert!(studio.render("site") == expected);
    for manner in [Manner::Ranges, Manner::Whole, Manner::Fickle, Manner::Gzipped, Manner::Stingy, Manner::Dropping] {
        assert!(
            difference(&studio.render(&Host::start(&studio.path("site"), manner).url), &expected) == 0.0,
            "{manner:?}"
        );
    }
    let down = Host::start(&studio.path("site"), Manner::Down);
    studio.assert_refuses(&[
        (&format!("render {} -o x.png", down.url), "503"),
        (&format!("render {}no.impasto -o x.png", down.url), "404"),
    ]);
    assert_eq!(down.asked.lock().unwrap().len(), 4);
}

#[test]
fn a_site_replaces_only_an_earlier_site() {
    let studio = Studio::with_pam();
    studio.run("publish ball.impasto -o site --pam dusk.pam --size 64x48");
    studio.write("site/picture-2026122111170000.png", "mine");
    studio.run("publish ball.impasto -o site --size 64x48");
    let kinds: Vec<_> =
        listing(&studio, "site").iter().map(|name| name.split('-').next().unwrap().to_owned()).collect();
    assert_eq!(kinds, ["index.html", "model", "picture", "player", "poster", "scene.toml"]);
    studio.write("index.html", "mine");
    studio.assert_refuses(&[
        ("publish ball.impasto -o .", "index.html: this is not from `impasto publish`"),
        ("publish ball.impasto -o ball.obj", "this is a file"),
        ("publish site -o site", "this is an input too"),
        ("publish nothing.obj -o other", "nothing.obj"),
        ("serve nothing", "nothing: cannot be read"),
    ]);
}

#[test]
fn the_preview_serves_ranges_of_one_folder_to_this_machine() {
    let studio = Studio::new();
    std::fs::create_dir_all(studio.path("site/in")).unwrap();
    for name in ["index.html", "in/index.html", "a b.wasm", ".secret"] {
        studio.write(&format!("site/{name}"), "0123456789");
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(studio.path("ball.obj"), studio.path("site/link")).unwrap();
    let mut server = Running(studio.command("serve site --port 0").stdout(Stdio::piped()).spawn().unwrap());
    let url = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let port = url.strip_prefix("http://127.0.0.1:").unwrap().trim_end_matches('/');
    for (request, header, status, expected) in [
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
        (&format!("GET /{}", studio.path("ball.obj").display()), "", 404, ""),
        ("GET /link", "", 404, ""),
        ("GET /.secret", "", 404, ""),
        ("PUT /", "", 405, ""),
        ("GET /", "Host: elsewhere.example\r\n", 403, ""),
    ] {
        let (mut stream, mut answer) = (TcpStream::connect(format!("127.0.0.1:{port}")).unwrap(), String::new());
        write!(stream, "{request} HTTP/1.0\r\n{header}\r\n").unwrap();
        stream.read_to_string(&mut answer).unwrap();
        assert!(answer.contains(&format!(" {status} ")) && answer.contains(expected), "{request} {header}: {answer}");
    }
    studio.assert_refuses(&[(&format!("serve site --port {port}"), "choose another with --port")]);
}

#[test]
fn an_asset_that_is_replaced_on_its_host_is_never_mixed_with_the_old_one() {
    use impasto_player::Library;
    let studio = Studio::with_asset();
    let host = Host::start(&studio.path(""), Manner::Ranges);
    let scene = impasto_formats::scene::Scene::of_model(&format!("{}ball.impasto", host.url));
    let mut asset = impasto_player::Files.asset(&scene.objects[0]).unwrap();
    studio.run("bake ball.obj -o ball.impasto --points 50000");
    assert!(asset.verify().unwrap_err().to_string().contains("replaced on the server"));
    assert!(asset.page(&asset.root()).is_ok(), "what has come is still shown");
}
