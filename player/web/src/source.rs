//! The site's files, as `page/files.js` fetches them. A file that has not come yet is pending, and is asked for again.

use std::io::{self, Read};

use impasto_formats::asset::{Asset, ByteSource};
use impasto_formats::scene::Object;
use impasto_scene::{AssetSource, Error, Result};
use wasm_bindgen::prelude::*;
use web_sys::js_sys;

// Each of these returns `None` while the bytes are on their way.
#[wasm_bindgen(raw_module = "./files.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = wholeFile)]
    fn whole_file(file: &str) -> Result<Option<Vec<u8>>, js_sys::Error>;
    #[wasm_bindgen(catch, js_name = assetSize)]
    fn asset_size(file: &str) -> Result<Option<f64>, js_sys::Error>;
    #[wasm_bindgen(catch, js_name = assetRange)]
    fn asset_range(file: &str, offset: f64, len: usize) -> Result<Option<Vec<u8>>, js_sys::Error>;
}

/// Opens the files of the site that holds this page.
pub struct SiteSource;

impl AssetSource for SiteSource {
    fn bytes(&self, file: &str) -> Result<Vec<u8>> {
        match whole_file(file) {
            Ok(Some(bytes)) => Ok(bytes),
            Ok(None) => Err(Error::Pending),
            Err(error) => Err(Error::other(format!("{file} cannot be fetched: {}", String::from(error.message())))),
        }
    }

    fn asset(&self, object: &Object) -> Result<Asset> {
        let file = object.file.clone();
        Asset::open(FetchedAsset { file: file.clone() }).map_err(|source| Error::Asset { file, source })
    }
}

/// The bytes of an asset, which are fetched by ranges.
struct FetchedAsset {
    file: String,
}

impl ByteSource for FetchedAsset {
    /// The script gives infinity if the host does not state the size, which becomes `u64::MAX`.
    fn size(&mut self) -> io::Result<u64> {
        Ok(to_io_result(asset_size(&self.file))? as u64)
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let bytes = to_io_result(asset_range(&self.file, offset as f64, buffer.len()))?;
        bytes.as_slice().read_exact(buffer)
    }
}

fn to_io_result<T>(answer: Result<Option<T>, js_sys::Error>) -> io::Result<T> {
    match answer {
        Ok(Some(value)) => Ok(value),
        Ok(None) => Err(io::ErrorKind::WouldBlock.into()),
        Err(error) => Err(io::Error::other(String::from(error.message()))),
    }
}
