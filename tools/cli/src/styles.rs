//! `impasto styles`: lists the built-in styles, or prints one.

use anyhow::Result;
use impasto_formats::style::{BUILT_IN, built_in};

use crate::console::print_line;

pub fn run(name: Option<&str>) -> Result<()> {
    if let Some(name) = name {
        return print_line(built_in(name)?.trim_end());
    }
    for (name, text) in BUILT_IN {
        // A built-in style opens with a comment that describes it.
        let description = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        print_line(&format!("{name:<14}{description}"))?;
    }
    Ok(())
}
