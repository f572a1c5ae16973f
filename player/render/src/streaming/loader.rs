//! Reads and decodes pages on a thread of its own, most urgent first.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::decode::{Edits, LoadResult, PageKey, PageRequest};
use crate::animation::Skin;
use crate::model::Model;

/// The thread rests when this many pages wait to be taken. That bounds a frame's uploads to 4 MiB.
const READY_MAX: usize = 32;

#[derive(Default)]
struct Desk {
    wanted: VecDeque<Arc<PageRequest>>,
    in_hand: Option<PageKey>,
    ready: Vec<LoadResult>,
    edits: Arc<Edits>,
    is_closed: bool,
}

#[derive(Default)]
struct Shared {
    desk: Mutex<Desk>,
    changed: Condvar,
}

impl Shared {
    /// The desk, once `is_awaited` holds of it.
    fn when(&self, is_awaited: impl Fn(&Desk) -> bool) -> MutexGuard<'_, Desk> {
        let desk = self.desk.lock().unwrap_or_else(PoisonError::into_inner);
        self.changed.wait_while(desk, |desk| !is_awaited(desk)).unwrap_or_else(PoisonError::into_inner)
    }

    fn change<T>(&self, change: impl FnOnce(&mut Desk) -> T) -> T {
        let result = change(&mut self.when(|_| true));
        self.changed.notify_all();
        result
    }
}

pub struct Loader(Arc<Shared>);

impl Loader {
    pub fn start(model: Model) -> Self {
        let shared = Arc::new(Shared::default());
        let loader = Self(Arc::clone(&shared));
        std::thread::spawn(move || {
            let skin = model.animation.clone().map(Skin::new);
            loop {
                let mut desk =
                    shared.when(|desk| desk.is_closed || !desk.wanted.is_empty() && desk.ready.len() < READY_MAX);
                let Some(request) = desk.wanted.pop_front().filter(|_| !desk.is_closed) else { break };
                desk.in_hand = Some(request.key());
                let edits = Arc::clone(&desk.edits);
                drop(desk);
                let page = request.load(&model, &edits, skin.as_ref());
                shared.change(|desk| {
                    desk.ready.push((request.key(), page));
                    desk.in_hand = None;
                });
            }
        });
        loader
    }

    /// Replaces all that was asked for before, since the camera has moved on.
    pub fn want(&mut self, pages: &[Arc<PageRequest>], edits: &Arc<Edits>) {
        self.0.change(|desk| {
            let is_coming =
                |page: PageKey| desk.in_hand == Some(page) || desk.ready.iter().any(|(ready, _)| *ready == page);
            desk.wanted = pages.iter().filter(|page| !is_coming(page.key())).cloned().collect();
            desk.edits = Arc::clone(edits);
        });
    }

    pub fn take(&mut self) -> Vec<LoadResult> {
        self.0.change(|desk| std::mem::take(&mut desk.ready))
    }

    /// Waits until the thread can do no more. An empty result means that nothing is on its way.
    pub fn wait_and_take(&mut self) -> Vec<LoadResult> {
        drop(self.0.when(|desk| desk.in_hand.is_none() && (desk.wanted.is_empty() || desk.ready.len() >= READY_MAX)));
        self.take()
    }
}

/// The thread is not joined, since it may be stuck on a slow source.
impl Drop for Loader {
    fn drop(&mut self) {
        self.0.change(|desk| desk.is_closed = true);
    }
}
