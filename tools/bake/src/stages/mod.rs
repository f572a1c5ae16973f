//! The steps of a bake. Each reads what earlier ones left in the scratch folder, and leaves its own.
//!
//! | Step | Runs | Writes |
//! |---|---|---|
//! | `split` | for each piece of input | its points, sorted, and two subsets of them |
//! | `plan` | once | the tiles, and all on which they must agree |
//! | `survey` | for each tile of the larger subset | its findings, features and regions |
//! | `stitch` | once | the regions of the whole model |
//! | `leaves` | for each tile of points, as [`Step::Pages`] | the pages of its fine levels, and its coarse spheres |
//! | `top` | once | the pages of the coarse levels; then it writes the asset |

pub mod leaves;
pub mod plan;
mod points;
pub mod split;
pub mod stitch;
mod surroundings;
pub mod survey;
pub mod top;

use std::sync::OnceLock;

use serde::de::DeserializeOwned;

use crate::BakeError;
use crate::disk::Scratch;
use crate::job::{Order, Step};
use plan::Plan;
use stitch::Atlas;

/// What every step has at hand.
pub struct Context {
    pub order: Order,
    pub scratch: Scratch,
    plan: OnceLock<Plan>,
    atlas: OnceLock<Atlas>,
}

impl Context {
    pub fn new(order: Order, scratch: Scratch) -> Self {
        Self { order, scratch, plan: OnceLock::new(), atlas: OnceLock::new() }
    }

    pub fn tasks(&self, step: Step) -> Result<usize, BakeError> {
        Ok(match step {
            Step::Split => self.order.pieces(),
            Step::Survey => self.plan()?.survey_tiles.len(),
            Step::Pages => self.plan()?.tiles.len(),
        })
    }

    /// What each task of `step` reported.
    fn results<T: DeserializeOwned>(&self, step: Step) -> Result<Vec<T>, BakeError> {
        (0..self.tasks(step)?).map(|task| self.scratch.load(&step.record(task))).collect()
    }

    /// How many bytes those reports take.
    fn size_of_results(&self, step: Step) -> Result<u64, BakeError> {
        let size = |task| self.scratch.check(self.scratch.open(&step.record(task)).and_then(|file| file.metadata()));
        (0..self.tasks(step)?).map(|task| Ok(size(task)?.len())).sum()
    }

    fn plan(&self) -> Result<&Plan, BakeError> {
        self.kept(&self.plan, plan::RECORD)
    }

    fn atlas(&self) -> Result<&Atlas, BakeError> {
        self.kept(&self.atlas, stitch::RECORD)
    }

    fn kept<'a, T: DeserializeOwned>(&self, cell: &'a OnceLock<T>, name: &str) -> Result<&'a T, BakeError> {
        match cell.get() {
            Some(record) => Ok(record),
            None => self.scratch.load(name).map(|record| cell.get_or_init(|| record)),
        }
    }
}
