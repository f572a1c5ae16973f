//! What a bake takes of memory and of disk.

use super::Order;
use crate::{BakeError, Segmentation};

const MIB: u64 = 1 << 20;
/// The program, its plan and its indexes.
const BASE_MEMORY: u64 = 48 * MIB;
/// The largest task, with a full margin.
const TASK_MEMORY: u64 = 208 * MIB;
/// What each neighbour in the J map's window adds to a task, beyond the default number.
const NEIGHBOUR_MEMORY: u64 = 3 * MIB / 2;
/// The least memory in which a bake can run, in bytes.
pub const MEMORY_MIN: u64 = BASE_MEMORY + TASK_MEMORY;

/// For each point, its record and its share of the indexes. For each surveyed one, its three records.
const POINT_BYTES: u64 = 33;
const SURVEYED_BYTES: u64 = 100;
/// For each point. Few models take more, and large scans take about half.
const ASSET_BYTES: u64 = 10;

fn task_memory(order: &Order) -> u64 {
    let more_neighbours = order.segmentation.j_neighbours.saturating_sub(Segmentation::default().j_neighbours);
    TASK_MEMORY + more_neighbours as u64 * NEIGHBOUR_MEMORY
}

/// At least 1, or else an error.
pub fn tasks_at_once(order: &Order, memory: u64) -> Result<usize, BakeError> {
    require(memory, BASE_MEMORY + task_memory(order))?;
    Ok(((memory - BASE_MEMORY) / task_memory(order)).min(1 << 16) as usize)
}

pub fn require(memory: u64, needed: u64) -> Result<(), BakeError> {
    if memory < needed { Err(BakeError::Memory(needed.div_ceil(64 * MIB) * 64)) } else { Ok(()) }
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
    pub(super) fn of(order: &Order, used: u64) -> Self {
        let (surveyed, sampled) =
            (order.points / order.survey_stride() as u64, order.points / order.sample_stride() as u64);
        let scratch =
            (order.points + 2 * sampled) * POINT_BYTES + surveyed * SURVEYED_BYTES + order.points * ASSET_BYTES;
        Self { scratch: (scratch + MIB).saturating_sub(used), asset: order.points * ASSET_BYTES + MIB }
    }
}
