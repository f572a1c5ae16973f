//! Sends the log, which has the details of any GPU error, to the browser's console.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn console_error(message: &str);
}

/// Prints what Impasto's own crates log, and nothing of their dependencies'.
struct ConsoleLogger;

impl log::Log for ConsoleLogger {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with("impasto")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            console_error(&record.args().to_string());
        }
    }

    fn flush(&self) {}
}

pub fn install_logger() {
    if log::set_logger(&ConsoleLogger).is_ok() {
        log::set_max_level(log::LevelFilter::Error);
    }
}
