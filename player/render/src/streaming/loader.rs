//! Reads and decodes pages on a thread of its own, most urgent first.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::decode::{Edits, LoadResult, load_page};
use super::request::{PageKey, PageRequest};
use crate::animation::SkinBinder;
use crate::model::Model;

/// The thread rests when this many pages wait to be taken. That bounds a frame's uploads to 4 MiB.
const READY_MAX: usize = 32;

#[derive(Default)]
struct Queues {
    wanted: VecDeque<Arc<PageRequest>>,
    /// The page that the thread is reading.
    loading: Option<PageKey>,
    ready: Vec<LoadResult>,
    edits: Arc<Edits>,
    is_closed: bool,
}

impl Queues {
    fn has_work(&self) -> bool {
        !self.wanted.is_empty() && self.ready.len() < READY_MAX
    }

    fn is_on_its_way(&self, key: PageKey) -> bool {
        self.loading == Some(key) || self.ready.iter().any(|(ready, _)| *ready == key)
    }
}

/// What the frame's thread and the loader's share.
#[derive(Default)]
struct Shared {
    queues: Mutex<Queues>,
    changed: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queues> {
        self.queues.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lock_when(&self, condition: impl Fn(&Queues) -> bool) -> MutexGuard<'_, Queues> {
        self.changed.wait_while(self.lock(), |queues| !condition(queues)).unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the queues, and wakes the other thread.
    fn update<T>(&self, change: impl FnOnce(&mut Queues) -> T) -> T {
        let result = change(&mut self.lock());
        self.changed.notify_all();
        result
    }

    /// Waits for a page to load, and gives it with the edits to apply. Returns `None` once the loader is dropped.
    fn next_request(&self) -> Option<(Arc<PageRequest>, Arc<Edits>)> {
        let mut queues = self.lock_when(|queues| queues.is_closed || queues.has_work());
        if queues.is_closed {
            return None;
        }
        let request = queues.wanted.pop_front()?;
        queues.loading = Some(request.key());
        Some((request, Arc::clone(&queues.edits)))
    }
}

fn load_until_closed(shared: &Shared, model: &Model) {
    let binder = model.animation.clone().map(SkinBinder::new);
    while let Some((request, edits)) = shared.next_request() {
        let page = load_page(&request, model, &edits, binder.as_ref());
        shared.update(|queues| {
            queues.ready.push((request.key(), page));
            queues.loading = None;
        });
    }
}

pub struct Loader(Arc<Shared>);

impl Loader {
    pub fn start(model: Model) -> Self {
        let shared = Arc::new(Shared::default());
        let loader = Self(Arc::clone(&shared));
        std::thread::spawn(move || load_until_closed(&shared, &model));
        loader
    }

    /// Asks for these pages, in this order. It replaces all that was asked for before, since the camera has moved on.
    pub fn want(&mut self, requests: &[Arc<PageRequest>], edits: &Arc<Edits>) {
        self.0.update(|queues| {
            queues.wanted = requests.iter().filter(|request| !queues.is_on_its_way(request.key())).cloned().collect();
            queues.edits = Arc::clone(edits);
        });
    }

    /// The pages that are ready.
    pub fn take(&mut self) -> Vec<LoadResult> {
        self.0.update(|queues| std::mem::take(&mut queues.ready))
    }

    /// Waits until the thread can do no more, and then takes what is ready. If that is nothing, no page is on its way.
    pub fn wait_and_take(&mut self) -> Vec<LoadResult> {
        drop(self.0.lock_when(|queues| queues.loading.is_none() && !queues.has_work()));
        self.take()
    }
}

/// The thread is not joined, since it may be stuck on a slow source.
impl Drop for Loader {
    fn drop(&mut self) {
        self.0.update(|queues| queues.is_closed = true);
    }
}
