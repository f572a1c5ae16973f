//! The players in a real window, under Xvfb.
//!
//! These tests cover what needs a window: its events, its surface, and how each program opens one. The panel and the
//! camera's controls are tested without one, in `player/app` and `player/scene`.

mod desktop;
mod drag_and_drop;
mod inputs;
mod interaction;
