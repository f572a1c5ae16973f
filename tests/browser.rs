//! Published sites in real Chromium.

use image::RgbaImage;
use serde_json::json;

use crate::chromium::Chromium;
use crate::host::{Host, Manner};
use crate::real_files::tiled_lions;
use crate::studio::{Studio, difference, eventually, view_of_land};

/// The mean difference, out of 255, that two rasterisers may have. A turn of two degrees gives more.
const ALIKE: f64 = 2.0;
const SCENE: &str = "
size = [320, 240]
camera = { target = [0, 1, 0], distance = 5.5, yaw = 0, pitch = 15 }
[[objects]]
file = 'ball.impasto'
";
const TITLE: &str = "</title><script>window.hurt=1</script><b>{poster}&amp;\"'";

fn wait_to_show(browser: &Chromium, expected: &RgbaImage, what: &str) {
    let seen = || difference(&browser.screenshot(), expected);
    assert!(eventually(|| seen() < ALIKE), "{what}: it differs by {}; {}", seen(), browser.complaints());
}

fn published(scene: &str) -> Studio {
    let studio = Studio::with_pam();
    studio.write("scene.toml", scene);
    studio.run("publish scene.toml -o site");
    studio
}

#[test]
fn a_site_paints_as_the_native_player_does_under_mouse_and_fingers() {
    let (studio, browser) = (published(SCENE), Chromium::start(true));
    let (home, turned) = (studio.render("scene.toml"), studio.render("scene.toml --yaw 55"));
    assert!(difference(&turned, &studio.render("scene.toml --yaw 53")) > ALIKE);
    for (manner, pointer) in [(Manner::Ranges, "mouse"), (Manner::Whole, "touch")] {
        let host = Host::start(&studio.path("site"), manner);
        browser.go(&host.url);
        browser.wait_for("resting");
        browser.hide_bar();
        wait_to_show(&browser, &home, "at first");
        browser.drag(pointer, &[[[200, 100], [140, 100]]]);
        wait_to_show(&browser, &turned, pointer);
        assert_eq!(host.asked.lock().unwrap().len() > 1, manner == Manner::Ranges);
        if manner == Manner::Whole {
            browser.drag("touch", &[[[120, 120], [100, 120]], [[200, 120], [220, 120]]]);
            wait_to_show(&browser, &studio.render("scene.toml --yaw 55 --zoom 1.5"), "after a pinch");
        } else {
            // This style needs the regions, which have not been fetched.
            browser.eval("Object.assign(document.getElementById('style'), { value: 'cartoon' }).dispatchEvent(new Event('change'))");
            wait_to_show(&browser, &studio.render("scene.toml --yaw 55 --style cartoon"), "in another style");
        }
        browser.wait_for("resting");
        assert_eq!(browser.complaints(), json!([]));
    }
}

#[test]
fn a_scene_of_several_looks_before_a_photo_plays_in_a_frame_from_a_fickle_host() {
    let studio = Studio::with_pam();
    studio.save("land.png", &view_of_land(1, 0.0));
    studio.write("mine.toml", "extends = 'hatching'\nsubject.importance = 'dusk.png'");
    let more = "pam = 'dusk.pam'\n[[objects]]\nfile = 'ball.impasto'\nstyle = 'mine.toml'\nposition = [1, 0, 0.5]\nscale = 0.6";
    studio.write("scene.toml", format!("footage = 'land.png'{SCENE}{more}"));
    studio.run("publish scene.toml -o site");
    studio.write(
        "site/frame.html",
        "<body style='margin: 0'><iframe src='./' width=320 height=240 style='border: 0; display: block'></iframe>",
    );
    let (host, browser) = (Host::start(&studio.path("site"), Manner::Fickle), Chromium::start(true));
    browser.go(&format!("{}frame.html", host.url));
    browser.post("/frame", json!({ "id": 0 }));
    browser.wait_for("resting");
    browser.hide_bar();
    wait_to_show(&browser, &studio.render("scene.toml"), "in a frame");
}

#[test]
fn a_page_that_cannot_paint_shows_its_poster_and_says_why() {
    let studio = published(SCENE);
    impasto_benches::command::run(studio.command("publish scene.toml -o site --title").arg(TITLE)).unwrap();
    let host = Host::start(&studio.path("site"), Manner::Down);
    for (has_webgpu, why) in [(false, "WebGPU"), (true, "503")] {
        let browser = Chromium::start(has_webgpu);
        browser.go(&host.url);
        browser.wait_for("poster");
        assert!(browser.message().contains(why), "{}", browser.message());
        let texts = browser.eval("[document.title, document.getElementById('title').textContent, window.hurt ?? 0]");
        assert_eq!(texts, json!([TITLE, TITLE, 0]));
        browser.eval("document.getElementById('message').hidden = true");
        browser.hide_bar();
        assert!(difference(&browser.screenshot(), &studio.render("scene.toml")) < 4.0);
        std::thread::sleep(std::time::Duration::from_secs(4 * u64::from(has_webgpu)));
        assert_eq!(host.asked.lock().unwrap().len(), 4 * usize::from(has_webgpu), "tries are bounded");
    }
}

/// A browser's compiler is stricter than the native one.
#[test]
fn every_shader_compiles_with_its_switches_off_and_on() {
    let (studio, browser) = (Studio::new(), Chromium::start(true));
    studio.write("index.html", "");
    let host = Host::start(&studio.path(""), Manner::Ranges);
    browser.go(&host.url);
    let both = |name: &'static str| {
        let source = impasto_shaders::source(name);
        let switches =
            source.lines().filter_map(|line| Some((line.strip_prefix("override ")?.split(':').next()?, 1.0)));
        [&[][..], &switches.collect::<Vec<_>>()].map(|switches| (name, impasto_shaders::specialised(name, switches)))
    };
    let script = "return (async (shaders) => {
        const device = await (await navigator.gpu.requestAdapter()).requestDevice();
        const said = async ([name, code]) => (await device.createShaderModule({ code }).getCompilationInfo()).messages
            .map(({ lineNum, message }) => `${name}: ${message}: ${code.split('\\n')[lineNum - 1]}`);
        return (await Promise.all(shaders.map(said))).flat();
    })(arguments[0])";
    let shaders: Vec<_> = impasto_shaders::names().flat_map(both).collect();
    assert_eq!(browser.post("/execute/sync", json!({ "script": script, "args": [shaders] })), json!([]));
}

#[test]
fn a_published_video_plays_and_pauses() {
    let studio = Studio::new();
    studio.ffmpeg("-f lavfi -i testsrc2=size=160x120:rate=10:duration=2 clip.webm");
    studio.run("publish clip.webm -o site");
    let (host, browser) = (Host::start(&studio.path("site"), Manner::Ranges), Chromium::start(true));
    browser.go(&host.url);
    browser.wait_for("painting");
    let first = browser.screenshot();
    assert!(eventually(|| difference(&browser.screenshot(), &first) > 3.0));
    browser.eval("document.getElementById('play').click()");
    browser.wait_for("resting");
}

#[test]
#[ignore = "needs ../shared"]
fn ten_million_points_show_their_first_picture_within_a_megabyte() {
    let studio = Studio::new();
    tiled_lions(&studio, 30, "lions.las");
    studio.run("publish lions.las -o site --size 320x240");
    let (host, browser) = (Host::start(&studio.path("site"), Manner::Ranges), Chromium::start(true));
    // The page gets no more frames once it shows one, and so asks for no more.
    let hold = "const ask = requestAnimationFrame;
        requestAnimationFrame = (frame) => document.body.dataset.state === 'loading' && ask(frame);";
    browser.devtools("Page.addScriptToEvaluateOnNewDocument", json!({ "source": hold }));
    browser.go(&host.url);
    browser.wait_for("painting");
    browser.hide_bar();
    let (bytes, gap) = (host.asset_bytes(), difference(&browser.screenshot(), &studio.render("site/scene.toml")));
    println!("The first picture took {bytes} bytes of the asset, and differs from the last by {gap:.1}.");
    assert!(bytes < 1_000_000 && gap < 10.0, "{bytes} {gap}");
}

#[test]
fn hosts_may_compress_shorten_or_drop_a_range_and_one_with_no_cors_is_named() {
    let (studio, browser) = (published(SCENE), Chromium::start(true));
    let expected = studio.render("scene.toml");
    for manner in [Manner::Gzipped, Manner::Stingy, Manner::Dropping] {
        let host = Host::start(&studio.path("site"), manner);
        browser.go(&host.url);
        browser.hide_bar();
        wait_to_show(&browser, &expected, &format!("{manner:?}"));
    }
    let [host, elsewhere] = ["site", ""].map(|folder| Host::start(&studio.path(folder), Manner::Ranges));
    studio.write("site/scene.toml", SCENE.replace("ball", &format!("{}ball", elsewhere.url)));
    browser.go(&host.url);
    browser.wait_for("poster");
    assert!(browser.message().contains("CORS"), "{}", browser.message());
}
