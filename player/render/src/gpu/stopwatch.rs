//! Times each pass by the GPU's own clock.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use wgpu::{BufferUsages, QuerySet};

use super::Gpu;
use crate::readback::read_buffer;

/// Each pass takes two of a set's queries. A frame with more passes has only its first timed.
const PASSES_MAX: usize = wgpu::QUERY_SET_MAX_QUERIES as usize / 2;

struct Laps {
    queries: QuerySet,
    labels: Vec<&'static str>,
}

/// All copies are one watch. It costs nothing until it is started.
#[derive(Clone, Default)]
pub struct Stopwatch(Arc<Mutex<Option<Laps>>>);

impl Stopwatch {
    fn laps(&self) -> MutexGuard<'_, Option<Laps>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does nothing on a device that has no timestamps.
    pub fn start(&self, device: &wgpu::Device) {
        let queries =
            wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 * PASSES_MAX as u32 };
        *self.laps() = (device.features().contains(wgpu::Features::TIMESTAMP_QUERY))
            .then(|| Laps { queries: device.create_query_set(&queries), labels: Vec::new() });
    }

    /// While it runs: the set, and the first of the two queries for one more pass.
    pub(super) fn lap(&self, label: &'static str) -> Option<(QuerySet, u32)> {
        let mut laps = self.laps();
        let Laps { queries, labels } = laps.as_mut().filter(|laps| laps.labels.len() < PASSES_MAX)?;
        labels.push(label);
        Some((queries.clone(), 2 * labels.len() as u32 - 2))
    }

    /// Waits for the passes since the start, and gives the time of each. Returns `None` if the GPU was lost.
    pub fn stop(&self, gpu: &Gpu) -> Option<Vec<(&'static str, Duration)>> {
        let Some(Laps { queries, labels }) = self.laps().take().filter(|laps| !laps.labels.is_empty()) else {
            return Some(Vec::new());
        };
        let ticks = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("timestamps"),
            size: (labels.len() * size_of::<[u64; 2]>()) as u64,
            usage: BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC,
            mapped_at_creation: false,
        });
        let mut encoder = gpu.encoder();
        encoder.resolve_query_set(&queries, 0..2 * labels.len() as u32, &ticks, 0);
        gpu.submit(encoder);
        let nanoseconds = f64::from(gpu.queue.get_timestamp_period());
        let length =
            |[start, end]: [u64; 2]| Duration::from_nanos((end.saturating_sub(start) as f64 * nanoseconds) as u64);
        Some(labels.into_iter().zip(read_buffer(&gpu.device, &gpu.queue, &ticks)?.into_iter().map(length)).collect())
    }
}
