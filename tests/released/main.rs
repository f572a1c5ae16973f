//! What the first release offered, which later ones must still offer. These files are frozen: see `README.md`.

mod colors;
mod command_line;
mod embedding;
mod json_output;
mod library;
mod serve;
mod stored_files;
mod styles;
mod support;
