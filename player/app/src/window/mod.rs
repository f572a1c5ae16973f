//! The window. It paints while anything moves or pages are still arriving, and otherwise sleeps.

mod display;
mod open_window;
mod options;
mod screen;

pub use display::Display;
pub use options::WindowOptions;
