//! What a bake takes of memory and of disk. All sizes are in bytes.

use impasto_segment::Segmentation;

use crate::error::BakeError;
use crate::job::spec::JobSpec;

const MIB: u64 = 1 << 20;
/// The program, its plan and its indexes.
const BASE_MEMORY: u64 = 48 * MIB;
/// The largest task, with a full margin.
const TASK_MEMORY: u64 = 208 * MIB;
/// What each neighbour in the J map's window adds to a task, beyond the default number.
const NEIGHBOUR_MEMORY: u64 = 3 * MIB / 2;
/// The least memory in which a bake can run, in bytes.
pub const MEMORY_MIN: u64 = BASE_MEMORY + TASK_MEMORY;
/// What a serial step takes, apart from the outputs of the tasks before it.
const SERIAL_BASE_MEMORY: u64 = MEMORY_MIN / 2;
/// An error asks for a multiple of this many MiB.
const REQUEST_STEP_MIB: u64 = 64;
/// More tasks than any machine has threads for. The limit lets the count fit a `usize` everywhere.
const PARALLEL_TASKS_LIMIT: u64 = 1 << 16;

/// A stored point, with its share of the files' indexes.
const POINT_BYTES: u64 = 33;
/// The three more records that a surveyed point has.
const SURVEYED_POINT_BYTES: u64 = 100;
/// A point in the asset. Few models take more, and large scans take about half.
const ASSET_POINT_BYTES: u64 = 10;

fn task_memory(spec: &JobSpec) -> u64 {
    let extra_neighbours = spec.segmentation.j_neighbours.saturating_sub(Segmentation::default().j_neighbours);
    TASK_MEMORY + extra_neighbours as u64 * NEIGHBOUR_MEMORY
}

/// How many tasks fit in `memory` at once. If not even one does, that is an error.
pub fn parallel_tasks_max(spec: &JobSpec, memory: u64) -> Result<usize, BakeError> {
    require_memory(memory, BASE_MEMORY + task_memory(spec))?;
    let task_count = (memory - BASE_MEMORY) / task_memory(spec);
    Ok(task_count.min(PARALLEL_TASKS_LIMIT) as usize)
}

/// Checks that `memory` is enough for a serial step whose data take `data_bytes`.
pub fn require_serial_memory(memory: u64, data_bytes: u64) -> Result<(), BakeError> {
    require_memory(memory, SERIAL_BASE_MEMORY + data_bytes)
}

fn require_memory(memory: u64, needed: u64) -> Result<(), BakeError> {
    if memory < needed {
        let needed_mib = needed.div_ceil(REQUEST_STEP_MIB * MIB) * REQUEST_STEP_MIB;
        return Err(BakeError::Memory(needed_mib));
    }
    Ok(())
}

/// Room on disk, in bytes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Needs {
    /// In the scratch folder, beyond what is already there.
    pub scratch: u64,
    /// For the asset.
    pub asset: u64,
}

impl Needs {
    /// The room that a job takes if its scratch folder is still empty.
    pub(crate) fn from_start(spec: &JobSpec) -> Self {
        let surveyed_points = spec.points_kept / spec.survey_stride() as u64;
        let sampled_points = spec.points_kept / spec.sample_stride() as u64;
        let point_bytes = (spec.points_kept + 2 * sampled_points) * POINT_BYTES;
        let survey_bytes = surveyed_points * SURVEYED_POINT_BYTES;
        let page_bytes = spec.points_kept * ASSET_POINT_BYTES;
        Self { scratch: point_bytes + survey_bytes + page_bytes + MIB, asset: page_bytes + MIB }
    }
}
