//! The scenes to which Undo and Redo lead.

use impasto_formats::scene::Scene;

/// How many earlier steps are kept beside the newest.
const UNDO_STEPS_MAX: usize = 200;

#[derive(Clone, Copy)]
pub enum UndoDirection {
    Undo,
    Redo,
}

#[derive(Default)]
pub struct UndoHistory {
    undo_stack: Vec<Scene>,
    redo_stack: Vec<Scene>,
    /// Whether the next change joins the last step, as all the changes of one drag do.
    is_in_gesture: bool,
}

impl UndoHistory {
    /// Records the scene as it was before a change, unless that change continues a gesture.
    pub fn record(&mut self, before: Scene) {
        if self.is_in_gesture {
            return;
        }
        self.is_in_gesture = true;
        let excess = self.undo_stack.len().saturating_sub(UNDO_STEPS_MAX);
        self.undo_stack.drain(..excess);
        self.undo_stack.push(before);
        self.redo_stack.clear();
    }

    /// Makes the next change a step of its own.
    pub fn end_gesture(&mut self) {
        self.is_in_gesture = false;
    }

    pub fn can_step(&self, direction: UndoDirection) -> bool {
        match direction {
            UndoDirection::Undo => !self.undo_stack.is_empty(),
            UndoDirection::Redo => !self.redo_stack.is_empty(),
        }
    }

    /// Takes the scene that a step in `direction` leads to.
    pub fn take_step(&mut self, direction: UndoDirection) -> Option<Scene> {
        match direction {
            UndoDirection::Undo => self.undo_stack.pop(),
            UndoDirection::Redo => self.redo_stack.pop(),
        }
    }

    /// Keeps the scene that a step in `direction` has replaced, for the opposite step.
    pub fn keep_replaced(&mut self, direction: UndoDirection, replaced: Scene) {
        match direction {
            UndoDirection::Undo => self.redo_stack.push(replaced),
            UndoDirection::Redo => self.undo_stack.push(replaced),
        }
    }
}
