//! The player in a browser. The scripts in `page/` do the fetching, handle the input, and ask for each frame.
#![cfg(target_family = "wasm")]

mod console;
mod player;
mod source;

pub use player::{Frame, Player};
