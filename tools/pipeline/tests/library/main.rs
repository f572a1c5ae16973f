//! Uses the library as a program would, through its documented items alone.

mod baking;
mod cache;
mod errors;
mod fixture;
mod learning;
mod painting;
