//! Chromium, driven through WebDriver, with software for its GPU.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::MetadataExt;
use std::process::{Command, Stdio};

use base64::Engine;
use image::RgbaImage;
use serde_json::{Value, json};

use super::process::{Running, eventually};

/// With these flags the browser opens no window and contacts no host of its own accord.
const QUIET_FLAGS: &str = "--headless --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --disable-dev-shm-usage";
const WEBGPU_FLAGS: &str = "--enable-unsafe-webgpu --use-webgpu-adapter=swiftshader --enable-features=Vulkan \
    --use-vulkan=swiftshader --use-angle=swiftshader --disable-gpu-watchdog";
const SCRIPT_TIMEOUT_MS: u32 = 300_000;

/// A pointer that goes down at one pixel of the page, moves to another, and goes up.
pub struct Drag {
    pub from: [u32; 2],
    pub to: [u32; 2],
}

pub struct Chromium {
    /// What the path of each WebDriver command is added to.
    session_url: String,
    agent: ureq::Agent,
    _driver: Running,
}

/// Starts chromedriver on a free port, and returns that port too.
fn start_driver() -> (Running, u16) {
    let child = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
    let mut driver = Running(child.expect("chromedriver; run ./dev test"));
    let mut lines = BufReader::new(driver.0.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
    let port = lines.find_map(|line| line.split_once("successfully on port ")?.1.trim_end_matches('.').parse().ok());
    (driver, port.expect("chromedriver names its port"))
}

impl Chromium {
    /// A browser whose pages have `size` pixels.
    pub fn with_webgpu(size: [u32; 2]) -> Self {
        Self::start(WEBGPU_FLAGS, size)
    }

    pub fn without_gpu(size: [u32; 2]) -> Self {
        Self::start("--disable-gpu", size)
    }

    fn start(gpu_flags: &str, [width, height]: [u32; 2]) -> Self {
        let (driver, port) = start_driver();
        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        let mut browser = Self { session_url: format!("http://127.0.0.1:{port}/session"), agent, _driver: driver };

        let mut flags: Vec<&str> = QUIET_FLAGS.split_whitespace().chain(gpu_flags.split_whitespace()).collect();
        // Chromium does not start as root with its sandbox.
        if std::fs::metadata("/proc/self").unwrap().uid() == 0 {
            flags.push("--no-sandbox");
        }
        let capabilities = json!({
            "goog:chromeOptions": { "args": flags },
            "goog:loggingPrefs": { "browser": "WARNING" },
            "timeouts": { "script": SCRIPT_TIMEOUT_MS },
        });
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": capabilities } }));
        browser.session_url += &format!("/{}", session["sessionId"].as_str().unwrap());

        let metrics = json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        browser.devtools("Emulation.setDeviceMetricsOverride", metrics);
        browser
    }

    /// Sends a WebDriver command, which must succeed, and returns its value.
    fn post(&self, path: &str, body: Value) -> Value {
        let mut response = self.agent.post(format!("{}{path}", self.session_url)).send(body.to_string()).unwrap();
        let answer: Value = serde_json::from_reader(response.body_mut().as_reader()).unwrap();
        assert!(response.status().is_success(), "{path}: {answer}");
        answer["value"].clone()
    }

    /// Sends a command of the Chrome DevTools Protocol.
    fn devtools(&self, command: &str, parameters: Value) -> Value {
        self.post("/goog/cdp/execute", json!({ "cmd": command, "params": parameters }))
    }

    /// Runs a script in every page that is opened from now on, before the page's own scripts.
    pub fn run_before_each_page(&self, script: &str) {
        self.devtools("Page.addScriptToEvaluateOnNewDocument", json!({ "source": script }));
    }

    pub fn open(&self, url: &str) {
        self.post("/url", json!({ "url": url }));
    }

    /// Sends later scripts to the page's first `<iframe>`.
    pub fn enter_first_frame(&self) {
        self.post("/frame", json!({ "id": 0 }));
    }

    /// The value of a JavaScript expression, or of the promise that it gives. The `argument` is its `arguments[0]`.
    pub fn eval_with(&self, expression: &str, argument: Value) -> Value {
        self.post("/execute/sync", json!({ "script": format!("return {expression}"), "args": [argument] }))
    }

    pub fn eval(&self, expression: &str) -> Value {
        self.eval_with(expression, Value::Null)
    }

    /// What the player's page tells its visitor.
    pub fn message(&self) -> String {
        self.eval("document.getElementById('message').textContent").as_str().unwrap().into()
    }

    /// The console's warnings and errors since this was last called.
    pub fn console_warnings(&self) -> Value {
        self.post("/se/log", json!({ "type": "browser" }))
    }

    /// Waits until the player's page is `painting`, `resting` or showing its `poster`.
    pub fn wait_for_state(&self, wanted: &str) {
        let mut state = Value::Null;
        // A page never leaves its poster, so there is no use in waiting on after that.
        let has_settled = eventually(|| {
            state = self.eval("document.body.dataset.state");
            state == wanted || state == "poster"
        });
        assert!(
            has_settled && state == wanted,
            "the page is {state}, and not {wanted}: {} {}",
            self.message(),
            self.console_warnings()
        );
    }

    /// Makes all the `drags` at once, with pointers whose type is `mouse` or `touch`.
    pub fn drag(&self, pointer_type: &str, drags: &[Drag]) {
        let move_to = |[x, y]: [u32; 2]| json!({ "type": "pointerMove", "x": x, "y": y });
        let mut pointers = Vec::new();
        for (number, drag) in drags.iter().enumerate() {
            pointers.push(json!({
                "type": "pointer",
                "id": format!("{pointer_type} {number}"),
                "parameters": { "pointerType": pointer_type },
                "actions": [
                    move_to(drag.from),
                    { "type": "pointerDown", "button": 0 },
                    move_to(drag.to),
                    { "type": "pointerUp", "button": 0 },
                ],
            }));
        }
        self.post("/actions", json!({ "actions": pointers }));
    }

    /// Hides an element, such as the `bar` of buttons that lies over the painting.
    pub fn hide(&self, id: &str) {
        self.eval(&format!("document.getElementById('{id}').hidden = true"));
    }

    pub fn screenshot(&self) -> RgbaImage {
        let answer = self.devtools("Page.captureScreenshot", json!({}));
        let png = base64::prelude::BASE64_STANDARD.decode(answer["data"].as_str().unwrap()).unwrap();
        image::load_from_memory(&png).unwrap().into_rgba8()
    }
}

impl Drop for Chromium {
    /// Ending the session closes the browser, which would outlive its driver.
    fn drop(&mut self) {
        _ = self.agent.delete(&self.session_url).call();
    }
}
