//! The command-line options of the window.

use crate::options::number_in;

/// How the window opens.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct WindowOptions {
    /// Opens with the panel hidden; H shows it
    #[arg(long, help_heading = "Window")]
    pub(super) no_panel: bool,
    /// Lowers the resolution while anything moves, to hold so many frames a second; 0 never does [default: 30]
    #[arg(long, value_name = "N", help_heading = "Window", value_parser = number_in(0.0, 1000.0))]
    pub(super) fps: Option<f64>,
}
