//! Whole bakes, checked through the asset that they write.

mod assets;
mod degenerate;
mod helpers;
mod jobs;
mod models;
mod seams;
