//! The loader of a browser, which has no thread to wait on. A source there starts a fetch and answers `WouldBlock`
//! until that has come.

use std::io::ErrorKind;
use std::sync::Arc;

use impasto_formats::asset::AssetError;

use super::decode::{Edits, LoadResult, PageRequest};
use crate::animation::Skin;
use crate::model::Model;

/// The most pages that are asked for, and that are decoded, between two frames.
const ASKED_MAX: usize = 64;
const READY_MAX: usize = 32;

pub struct Loader {
    model: Model,
    skin: Option<Skin>,
    ready: Vec<LoadResult>,
}

impl Loader {
    pub fn start(model: Model) -> Self {
        Self { skin: model.animation.clone().map(Skin::new), model, ready: Vec::new() }
    }

    pub fn want(&mut self, pages: &[Arc<PageRequest>], edits: &Arc<Edits>) {
        for request in pages.iter().take(ASKED_MAX) {
            if self.ready.len() == READY_MAX {
                break;
            }
            match request.load(&self.model, edits, self.skin.as_ref()) {
                Err(AssetError::Io(error)) if error.kind() == ErrorKind::WouldBlock => {}
                page => self.ready.push((request.key(), page)),
            }
        }
    }

    pub fn take(&mut self) -> Vec<LoadResult> {
        std::mem::take(&mut self.ready)
    }

    pub fn wait_and_take(&mut self) -> Vec<LoadResult> {
        self.take()
    }
}
