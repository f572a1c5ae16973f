//! What the pictures show.

mod animation;
mod brushwork;
mod footage;
mod models;
mod particles;
mod picture_models;
mod scenes;
mod snapshots;
mod stills;
mod style_keys;
mod styles;
