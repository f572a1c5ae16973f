//! Style files that several tests use.

/// Black dots on a white canvas, in one layer that is called `a`.
pub const DOTS_STYLE: &str = "
canvas = { color = 'white', weave = 0 }
wash.subject = 0
[[layers]]
name = 'a'
mark = 'dot'
color = 'black'
spacing = 1.5
length = 0.7
width = 0.7
tolerance = 10
thickness = 0
vary_place = 0
";
