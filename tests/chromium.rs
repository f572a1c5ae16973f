//! Chromium, driven through WebDriver, with software for its GPU.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use base64::Engine;
use image::RgbaImage;
use serde_json::{Value, json};

use crate::studio::{Running, eventually};

const QUIET: &str = "--headless --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --disable-dev-shm-usage";
const WEBGPU: &str = "--enable-unsafe-webgpu --use-webgpu-adapter=swiftshader --enable-features=Vulkan \
    --use-vulkan=swiftshader --use-angle=swiftshader --disable-gpu-watchdog";

pub struct Chromium {
    session: String,
    agent: ureq::Agent,
    _driver: Running,
}

impl Chromium {
    /// Its pages are 320 by 240.
    pub fn start(has_webgpu: bool) -> Self {
        let driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
        let mut driver = Running(driver.expect("chromedriver; run ./dev test"));
        let mut lines = BufReader::new(driver.0.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let port =
            lines.find_map(|line| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned()));
        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        let mut browser =
            Self { session: format!("http://127.0.0.1:{}/session", port.unwrap()), agent, _driver: driver };

        let is_root = std::os::unix::fs::MetadataExt::uid(&std::fs::metadata("/proc/self").unwrap()) == 0;
        let flags =
            [QUIET, if has_webgpu { WEBGPU } else { "--disable-gpu" }, if is_root { "--no-sandbox" } else { "" }]
                .join(" ");
        let wanted = json!({
            "goog:chromeOptions": { "args": flags.split_whitespace().collect::<Vec<_>>() },
            "goog:loggingPrefs": { "browser": "WARNING" },
            "timeouts": { "script": 300_000 },
        });
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        let metrics = json!({ "width": 320, "height": 240, "deviceScaleFactor": 1, "mobile": false });
        browser.devtools("Emulation.setDeviceMetricsOverride", metrics);
        browser
    }

    pub fn post(&self, path: &str, body: Value) -> Value {
        let mut response = self.agent.post(format!("{}{path}", self.session)).send(body.to_string()).unwrap();
        let answer: Value = serde_json::from_reader(response.body_mut().as_reader()).unwrap();
        assert!(response.status().is_success(), "{path}: {answer}");
        answer["value"].clone()
    }

    pub fn devtools(&self, command: &str, parameters: Value) -> Value {
        self.post("/goog/cdp/execute", json!({ "cmd": command, "params": parameters }))
    }

    pub fn go(&self, url: &str) {
        self.post("/url", json!({ "url": url }));
    }

    pub fn eval(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({ "script": format!("return {expression}"), "args": [] }))
    }

    pub fn message(&self) -> String {
        self.eval("document.getElementById('message').textContent").as_str().unwrap().into()
    }

    /// What the console has warned of since this was last asked.
    pub fn complaints(&self) -> Value {
        self.post("/se/log", json!({ "type": "browser" }))
    }

    pub fn wait_for(&self, state: &str) {
        let now = || self.eval("document.body.dataset.state");
        eventually(|| now() == state || now() == "poster");
        assert!(now() == state, "it is {}, and not {state}: {} {}", now(), self.message(), self.complaints());
    }

    /// Each of `paths` is a pointer of a `kind` that goes down at its first point, and up at its last.
    pub fn drag(&self, kind: &str, paths: &[[[u32; 2]; 2]]) {
        let to = |[x, y]: [u32; 2]| json!({ "type": "pointerMove", "x": x, "y": y });
        let pointer = |(number, [from, until]): (usize, &[[u32; 2]; 2])| {
            let steps = [
                to(*from),
                json!({ "type": "pointerDown", "button": 0 }),
                to(*until),
                json!({ "type": "pointerUp", "button": 0 }),
            ];
            json!({ "type": "pointer", "id": format!("{kind} {number}"), "parameters": { "pointerType": kind }, "actions": steps })
        };
        self.post("/actions", json!({ "actions": paths.iter().enumerate().map(pointer).collect::<Vec<_>>() }));
    }

    /// Hides the page's buttons, which lie over the painting.
    pub fn hide_bar(&self) {
        self.eval("document.getElementById('bar').hidden = true");
    }

    pub fn screenshot(&self) -> RgbaImage {
        let shot = self.devtools("Page.captureScreenshot", json!({}));
        let bytes = base64::prelude::BASE64_STANDARD.decode(shot["data"].as_str().unwrap()).unwrap();
        image::load_from_memory(&bytes).unwrap().into_rgba8()
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        _ = self.agent.delete(&self.session).call();
    }
}
