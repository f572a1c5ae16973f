//! The site's files, as `page/files.js` fetches them. What has not yet come is `pending`, and is asked for again.

use std::io;

use anyhow::{Context, Result};
use impasto_formats::asset::{Asset, ByteSource};
use impasto_formats::scene::Object;
use impasto_player::{Library, pending};
use wasm_bindgen::prelude::*;
use web_sys::js_sys;

#[wasm_bindgen(raw_module = "./files.js")]
extern "C" {
    #[wasm_bindgen(catch)]
    fn whole(file: &str) -> Result<Option<Vec<u8>>, js_sys::Error>;
    #[wasm_bindgen(catch)]
    fn size(file: &str) -> Result<Option<f64>, js_sys::Error>;
    #[wasm_bindgen(catch)]
    fn range(file: &str, offset: f64, len: usize) -> Result<Option<Vec<u8>>, js_sys::Error>;
}

fn arrived<T>(answer: Result<Option<T>, js_sys::Error>) -> io::Result<T> {
    answer.map_err(|error| io::Error::other(String::from(error.message())))?.ok_or_else(pending)
}

struct Ranges(String);

impl ByteSource for Ranges {
    fn size(&mut self) -> io::Result<u64> {
        Ok(arrived(size(&self.0))? as u64)
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        io::Read::read_exact(&mut arrived(range(&self.0, offset as f64, buffer.len()))?.as_slice(), buffer)
    }
}

pub struct Fetched;

impl Library for Fetched {
    fn bytes(&self, file: &str) -> Result<Vec<u8>> {
        arrived(whole(file)).with_context(|| format!("{file} cannot be fetched"))
    }

    fn asset(&self, Object { file, .. }: &Object) -> Result<Asset> {
        Asset::open(Ranges(file.clone())).with_context(|| file.clone())
    }
}
