//! All that egui draws and hears: the controls beside the picture, the timeline under it, and the picture itself.
//!
//! `layout.rs` defines the [`Panel`], which arranges the other parts. Each of those reads the editor, and asks it for
//! changes.

mod brush;
mod knobs;
mod layout;
mod notices;
mod objects;
mod open_form;
mod picture_input;
mod save_form;
mod status;
mod style_choice;
mod style_keys;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod tools;
mod widgets;

pub use layout::{Panel, SIDE_PANEL_WIDTH, TIMELINE_HEIGHT};
pub use theme::apply_theme;
