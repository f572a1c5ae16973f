//! Whole bakes, checked through the asset that they write.

mod assets;
mod degenerate;
mod jobs;
mod models;
mod seams;
