//! The steps of a bake that can be shared out as tasks.

/// A step that is made of independent tasks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Reads and sorts one piece of an input.
    Split,
    /// Finds the ambient occlusion, stroke directions and regions of one tile.
    Survey,
    /// Makes the spheres and the pages of one tile.
    Pages,
}

impl Step {
    /// Every step, in order.
    pub const ALL: &[Self] = &[Self::Split, Self::Survey, Self::Pages];

    /// The step's name in file names and on command lines.
    pub fn name(self) -> &'static str {
        match self {
            Self::Split => "split",
            Self::Survey => "survey",
            Self::Pages => "pages",
        }
    }

    /// The name of the file that a task writes last, and so shows that the task is done.
    pub(crate) fn output_file(self, task: usize) -> String {
        format!("{}-{task}.done", self.name())
    }
}
