//! Progress reports from long jobs.

/// Receives the progress of a long job, such as a bake. The implementation for `()` ignores all reports.
pub trait Progress: Sync {
    /// A stage starts, and the stage before it is over. `steps` is 0 when the stage cannot count its steps.
    fn begin(&self, _stage: &'static str, _steps: u64) {}
    /// The current stage has made `steps` more steps.
    fn advance(&self, _steps: u64) {}
}

impl Progress for () {}
