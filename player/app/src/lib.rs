//! The Impasto player's window, and the options and messages that it shares with the `impasto` command.
//!
//! This library serves Impasto's own programs, and any release may change it. To embed the painter in yours, use
//! `impasto-render`.

mod editor;
mod file_names;
mod messages;
mod options;
mod panel;
mod program;
mod size;
mod window;

#[doc(hidden)]
pub use {
    editor::Opening,
    messages::{message_of, message_of_scene},
    options::{LookOptions, number_in},
    program::{conclude, set_up_program},
    window::{Display, WindowOptions},
};
