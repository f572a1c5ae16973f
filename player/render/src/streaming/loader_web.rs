//! The loader of a browser, which has no thread to wait on. It has the same methods as `loader.rs`.
//!
//! A source in a browser starts a fetch, and answers `WouldBlock` until the bytes have come. So this loader tries the
//! wanted pages again every frame.

use std::io::ErrorKind;
use std::sync::Arc;

use impasto_formats::asset::AssetError;

use super::decode::{Edits, LoadResult, load_page};
use super::request::PageRequest;
use crate::animation::SkinBinder;
use crate::model::Model;

/// The most pages that are tried, and that are decoded, between two frames.
const TRIED_MAX: usize = 64;
const READY_MAX: usize = 32;

pub struct Loader {
    model: Model,
    binder: Option<SkinBinder>,
    ready: Vec<LoadResult>,
}

impl Loader {
    pub fn start(model: Model) -> Self {
        Self { binder: model.animation.clone().map(SkinBinder::new), model, ready: Vec::new() }
    }

    pub fn want(&mut self, requests: &[Arc<PageRequest>], edits: &Arc<Edits>) {
        for request in requests.iter().take(TRIED_MAX) {
            if self.ready.len() == READY_MAX {
                break;
            }
            match load_page(request, &self.model, edits, self.binder.as_ref()) {
                Err(AssetError::Io(error)) if error.kind() == ErrorKind::WouldBlock => {}
                page => self.ready.push((request.key(), page)),
            }
        }
    }

    pub fn take(&mut self) -> Vec<LoadResult> {
        std::mem::take(&mut self.ready)
    }

    /// Nothing can be waited for here, so an empty result may also mean that pages are still being fetched.
    pub fn wait_and_take(&mut self) -> Vec<LoadResult> {
        self.take()
    }
}
