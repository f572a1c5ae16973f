//! Published sites in real Chromium.

use image::RgbaImage;
use impasto_benches::command::run;
use serde_json::json;

use crate::support::*;

/// The page is narrow, since a frame's cost follows its width over its height.
const SIZE: [u32; 2] = [120, 240];
/// The mean difference, out of 255, that two rasterisers may have. A turn of two degrees gives more.
const RASTERISER_TOLERANCE: f64 = 2.0;
const SCENE: &str = "
size = [120, 240]
camera = { target = [0, 1, 0], distance = 5.5, yaw = 0, pitch = 15 }
[[objects]]
file = 'ball.impasto'
";

/// Waits until the page has finished its painting, which must then look like the native player's.
#[track_caller]
fn assert_comes_to_show(browser: &Chromium, expected: &RgbaImage, when: &str) {
    let mut difference = f64::NAN;
    let is_shown = eventually(|| {
        browser.wait_for_state("resting");
        difference = mean_difference(&browser.screenshot(), expected);
        difference < RASTERISER_TOLERANCE
    });
    assert!(is_shown, "{when}, the page differs by {difference}; {}", browser.console_warnings());
}

/// A folder with the [`SCENE`] as `scene.toml`, which is published as `site`.
fn published_scene() -> TestDir {
    let dir = TestDir::with_asset();
    dir.write("scene.toml", SCENE);
    dir.run("publish scene.toml -o site");
    dir
}

fn open_without_bar(browser: &Chromium, host: &Host) {
    browser.open(&host.url);
    browser.hide("bar");
}

#[test]
fn a_site_paints_as_the_native_player_does_under_mouse_and_fingers() {
    let dir = published_scene();
    let native = |options: &str| dir.render_at(&format!("scene.toml {options}"), SIZE);
    let turned = native("--yaw 55");
    assert!(mean_difference(&turned, &native("--yaw 53")) > RASTERISER_TOLERANCE);

    let host = Host::start(&dir.path("site"), HostBehavior::Ranges);
    let browser = Chromium::with_webgpu(SIZE);
    open_without_bar(&browser, &host);
    let home = native("");
    assert_comes_to_show(&browser, &home, "at first");
    assert!(host.asset_request_count() > 1, "the asset comes in ranges");

    let [left, right] = [[30, 100], [90, 100]];
    browser.drag("mouse", &[Drag { from: right, to: left }]);
    assert_comes_to_show(&browser, &turned, "after a drag with the mouse");
    browser.drag("touch", &[Drag { from: left, to: right }]);
    assert_comes_to_show(&browser, &home, "after a drag back with a finger");
    browser.drag("touch", &[Drag { from: [60, 80], to: [60, 60] }, Drag { from: [60, 160], to: [60, 180] }]);
    assert_comes_to_show(&browser, &native("--zoom 1.5"), "after a pinch");

    // This style needs the regions, which have not been fetched.
    browser.eval(
        "Object.assign(document.getElementById('style'), { value: 'cartoon' }).dispatchEvent(new Event('change'))",
    );
    assert_comes_to_show(&browser, &native("--zoom 1.5 --style cartoon"), "in another style");
    assert_eq!(browser.console_warnings(), json!([]));
}

#[test]
fn a_scene_of_several_looks_before_a_photo_plays_in_a_frame_from_a_host_that_fails_once() {
    const MORE: &str = "pam = 'dusk.pam'\n[[objects]]\nfile = 'ball.impasto'\nstyle = 'mine.toml'\nposition = [0.5, 0, 1]\nscale = 0.6";
    const FRAME: &str =
        "<body style='margin: 0'><iframe src='./' width=120 height=240 style='border: 0; display: block'></iframe>";
    let dir = TestDir::with_pam();
    dir.save("land.png", &RgbaImage::from_fn(SIZE[0], SIZE[1], |x, y| land(1, x as f32, y as f32)));
    dir.write("mine.toml", "extends = 'hatching'\nsubject.importance = 'dusk.png'");
    dir.write("scene.toml", format!("footage = 'land.png'{SCENE}{MORE}"));
    dir.run("publish scene.toml -o site");
    dir.write("site/frame.html", FRAME);

    let host = Host::start(&dir.path("site"), HostBehavior::FailsOnce);
    let browser = Chromium::with_webgpu(SIZE);
    browser.open(&format!("{}frame.html", host.url));
    browser.enter_first_frame();
    browser.hide("bar");
    assert_comes_to_show(&browser, &dir.render_at("scene.toml", SIZE), "in a frame");
}

#[test]
fn a_page_that_cannot_paint_shows_its_poster_and_says_why() {
    /// A title that would run a script, or break the page, if it were not escaped.
    const TITLE: &str = "</title><script>window.hurt=1</script><b>{poster}&amp;\"'";
    /// Makes the page's short timers, which pace its tries, end at once, and counts what it still waits for.
    const COUNT_PENDING: &str = "window.pending = 0;
        const [realTimeout, realFetch] = [setTimeout, fetch];
        window.setTimeout = (then, ms) => ms > 10000 ? realTimeout(then, ms)
            : (pending++, realTimeout(() => { then(); realTimeout(() => pending--); }));
        window.fetch = (...request) => (pending++, realFetch(...request).finally(() => realTimeout(() => pending--, 100)));";
    let dir = TestDir::with_asset();
    dir.write("scene.toml", SCENE);
    run(dir.command("publish scene.toml -o site --title").arg(TITLE)).unwrap();
    let native = dir.render_at("scene.toml", SIZE);
    let host = Host::start(&dir.path("site"), HostBehavior::Down);

    for (start_browser, reason, request_count) in
        [(Chromium::without_gpu as fn(_) -> _, "WebGPU", 0), (Chromium::with_webgpu, "503", REQUEST_TRIES)]
    {
        let browser = start_browser(SIZE);
        browser.run_before_each_page(COUNT_PENDING);
        open_without_bar(&browser, &host);
        browser.wait_for_state("poster");
        assert!(browser.message().contains(reason), "{}", browser.message());
        let titles = browser.eval("[document.title, document.getElementById('title').textContent, window.hurt ?? 0]");
        assert_eq!(titles, json!([TITLE, TITLE, 0]));

        browser.hide("message");
        // The poster is a JPEG.
        assert!(mean_difference(&browser.screenshot(), &native) < 4.0);
        assert!(eventually(|| browser.eval("window.pending") == 0), "the page goes on trying");
        assert_eq!(host.asset_request_count(), request_count);
    }
}

/// A browser's compiler is stricter than the native one.
#[test]
fn every_shader_compiles_with_its_switches_off_and_on() {
    const COMPILE: &str = "(async (shaders) => {
        const device = await (await navigator.gpu.requestAdapter()).requestDevice();
        const messagesOf = async ([name, code]) => {
            const { messages } = await device.createShaderModule({ code }).getCompilationInfo();
            return messages.map(({ lineNum, message }) => `${name}: ${message}: ${code.split('\\n')[lineNum - 1]}`);
        };
        return (await Promise.all(shaders.map(messagesOf))).flat();
    })(arguments[0])";
    let variants = impasto_shaders::variants();
    assert!(!variants.is_empty());
    // WebGPU is offered only to a page from a secure origin, such as loopback.
    let dir = TestDir::new();
    dir.write("index.html", "");
    let host = Host::start(&dir.path(""), HostBehavior::Ranges);
    let browser = Chromium::with_webgpu(SIZE);
    browser.open(&host.url);
    assert_eq!(browser.eval_with(COMPILE, json!(variants)), json!([]));
}

#[test]
fn a_published_video_plays_and_pauses() {
    let dir = TestDir::new();
    // One red frame, and then blue ones.
    dir.ffmpeg("-f lavfi -i color=red:s=60x120:r=10:d=2,drawbox=c=blue:t=fill:enable='gte(n,1)' clip.webm");
    dir.run("publish clip.webm -o site");
    let host = Host::start(&dir.path("site"), HostBehavior::Ranges);
    let browser = Chromium::with_webgpu(SIZE);
    open_without_bar(&browser, &host);
    browser.wait_for_state("painting");
    // The poster is red, so only the playing video can show blue.
    assert!(eventually(|| is_blue(color_near(&browser.screenshot(), 0.5, 0.5))));
    browser.eval("document.getElementById('play').click()");
    browser.wait_for_state("resting");
}

#[test]
#[ignore = "needs ../shared"]
fn ten_million_points_show_their_first_picture_within_a_megabyte() {
    /// The page gets no more frames once it shows one, and so asks for no more pages.
    const STOP_AFTER_FIRST_FRAME: &str = "const realRequest = requestAnimationFrame;
        requestAnimationFrame = (frame) => document.body.dataset.state === 'loading' && realRequest(frame);";
    let dir = TestDir::new();
    write_tiled_lions(30, &dir.path("lions.las"));
    dir.run("publish lions.las -o site --size 320x240");
    let host = Host::start(&dir.path("site"), HostBehavior::Ranges);
    let browser = Chromium::with_webgpu(USUAL_SIZE);
    browser.run_before_each_page(STOP_AFTER_FIRST_FRAME);
    open_without_bar(&browser, &host);
    browser.wait_for_state("painting");

    let bytes = host.asset_bytes();
    let difference = mean_difference(&browser.screenshot(), &dir.render("site/scene.toml"));
    println!("The first picture took {bytes} bytes of the asset, and differs from the last by {difference:.1}.");
    assert!(bytes < 1_000_000);
    assert!(difference < 10.0);
}

#[test]
fn hosts_may_ignore_compress_shorten_or_drop_a_range_and_one_with_no_cors_is_named() {
    use HostBehavior::*;
    let dir = TestDir::with_asset();
    // This view colours the ball by the level of its pages, so a page that never came would show.
    let scene = format!("view = 'levels'{SCENE}");
    dir.write("scene.toml", &scene);
    dir.run("publish scene.toml -o site");
    let expected = dir.render_at("scene.toml", SIZE);
    let browser = Chromium::with_webgpu(SIZE);
    for behavior in [Whole, Gzipped, ShortRanges, DropsOnce] {
        let host = Host::start(&dir.path("site"), behavior);
        open_without_bar(&browser, &host);
        assert_comes_to_show(&browser, &expected, &format!("from a host that is {behavior:?}"));
        if behavior == Whole {
            assert_eq!(host.asset_request_count(), 1, "a whole asset is asked for only once");
        }
    }

    let host = Host::start(&dir.path("site"), Ranges);
    let other_origin = Host::start(&dir.path(""), Ranges);
    dir.write("site/scene.toml", scene.replace("ball", &format!("{}ball", other_origin.url)));
    browser.open(&host.url);
    browser.wait_for_state("poster");
    assert!(browser.message().contains("CORS"), "{}", browser.message());
}
