//! The loader of a browser, which has no thread to wait on. A source there starts a fetch and answers `WouldBlock`
//! until that has come.

use std::io::ErrorKind;
use std::sync::Arc;

use impasto_formats::asset::AssetError;

use super::link::{Edits, Estate};
use super::{Arrival, key};
use crate::Model;
use crate::animation::Skin;

/// The most pages that are asked for, and that are decoded, between two frames.
const ASKED_MAX: usize = 64;
const READY_MAX: usize = 32;

pub struct Loader {
    model: Model,
    skin: Option<Skin>,
    ready: Vec<Arrival>,
}

impl Loader {
    pub fn start(model: Model) -> Self {
        Self { skin: model.animation.clone().map(Skin::new), model, ready: Vec::new() }
    }

    pub fn want(&mut self, pages: &[Arc<Estate>], edits: &Arc<Edits>) {
        for estate in pages.iter().take(ASKED_MAX) {
            if self.ready.len() == READY_MAX {
                break;
            }
            match estate.load(&self.model, edits, self.skin.as_ref()) {
                Err(AssetError::Io(error)) if error.kind() == ErrorKind::WouldBlock => {}
                page => self.ready.push((key(estate), page)),
            }
        }
    }

    pub fn take(&mut self) -> Vec<Arrival> {
        std::mem::take(&mut self.ready)
    }

    pub fn wait_and_take(&mut self) -> Vec<Arrival> {
        self.take()
    }
}
