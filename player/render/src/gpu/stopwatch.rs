//! Times each pass by the GPU's own clock.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use wgpu::{BufferUsages, Device, QuerySet, Queue};

use super::readback::read_buffer;

/// Each pass takes two of a set's queries. Passes past this many in a frame are not timed.
const PASSES_MAX: usize = wgpu::QUERY_SET_MAX_QUERIES as usize / 2;

struct Recording {
    set: QuerySet,
    /// The label of each pass so far.
    labels: Vec<&'static str>,
}

/// Where one pass writes its two timestamps.
pub struct PassQueries {
    pub set: QuerySet,
    pub start: u32,
    pub end: u32,
}

/// A stopwatch costs nothing until it is started.
#[derive(Default)]
pub struct Stopwatch(Mutex<Option<Recording>>);

impl Stopwatch {
    fn recording(&self) -> MutexGuard<'_, Option<Recording>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does nothing on a device that has no timestamps.
    pub fn start(&self, device: &Device) {
        if device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            let count = 2 * PASSES_MAX as u32;
            let set = device.create_query_set(&wgpu::QuerySetDescriptor {
                label: None,
                ty: wgpu::QueryType::Timestamp,
                count,
            });
            *self.recording() = Some(Recording { set, labels: Vec::new() });
        }
    }

    /// The queries for one more pass, or `None` unless the stopwatch is running.
    pub(super) fn reserve(&self, label: &'static str) -> Option<PassQueries> {
        let mut recording = self.recording();
        let recording = recording.as_mut().filter(|recording| recording.labels.len() < PASSES_MAX)?;
        let start = 2 * recording.labels.len() as u32;
        recording.labels.push(label);
        Some(PassQueries { set: recording.set.clone(), start, end: start + 1 })
    }

    /// Waits for the passes since the start, and gives the time of each. Returns `None` if the GPU was lost.
    pub fn stop(&self, device: &Device, queue: &Queue) -> Option<Vec<(&'static str, Duration)>> {
        let recording = self.recording().take();
        let Some(Recording { set, labels }) = recording.filter(|recording| !recording.labels.is_empty()) else {
            return Some(Vec::new());
        };
        let timestamps = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("timestamps"),
            size: (labels.len() * size_of::<[u64; 2]>()) as u64,
            usage: BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC,
            mapped_at_creation: false,
        });
        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.resolve_query_set(&set, 0..2 * labels.len() as u32, &timestamps, 0);
        queue.submit([encoder.finish()]);

        let mut spans: Vec<[u64; 2]> = read_buffer(device, queue, &timestamps)?;
        // Lavapipe may write a pass's first timestamp only after its dispatch has run. But it runs passes one after
        // another, so each starts when the one before has ended.
        if device.adapter_info().device_type == wgpu::DeviceType::Cpu {
            for index in 1..spans.len() {
                spans[index][0] = spans[index - 1][1];
            }
        }
        let nanoseconds_per_tick = f64::from(queue.get_timestamp_period());
        let duration_of = |[start, end]: [u64; 2]| {
            Duration::from_nanos((end.saturating_sub(start) as f64 * nanoseconds_per_tick) as u64)
        };
        Some(labels.into_iter().zip(spans.into_iter().map(duration_of)).collect())
    }
}
