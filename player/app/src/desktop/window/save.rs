//! Saves the picture, the scene and the style, each so that `impasto render` paints what the window does.

use std::convert::Infallible;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use impasto_formats::scene::Pose;
use impasto_render::Camera;

use super::jobs::{Done, Work};
use super::open::short_name;
use super::studio::Studio;
use crate::{Easel, Output, folder_of, is_url, write_still};

/// What is saved.
#[derive(Clone, Copy, PartialEq)]
pub enum Saving {
    Picture([u32; 2]),
    /// With the size of its pictures.
    Scene([u32; 2]),
    /// That of an object, or of the scene.
    Style(Option<usize>),
}

pub fn pose_of(camera: &Camera) -> Pose {
    let mut pose = Pose::default();
    (pose.target, pose.distance, pose.zoom) = (Some(camera.target), Some(camera.distance), Some(camera.zoom));
    (pose.yaw, pose.pitch) = (Some(camera.yaw), Some(camera.pitch));
    pose
}

/// How the file at `from` is to name `file`: relative to itself, unless they share no more than the root.
fn named_from(from: &Path, file: &str) -> String {
    let real = |folder: &Path| folder.canonicalize().ok().filter(|_| !is_url(file));
    let (Some(here), Some(there)) = (real(folder_of(from)), real(folder_of(file.as_ref()))) else { return file.into() };
    let shared = here.components().zip(there.components()).take_while(|(a, b)| a == b).count();
    let ups = here.iter().skip(shared).map(|_| "..".as_ref());
    let root = here.components().take_while(|part| !matches!(part, Component::Normal(_))).count();
    let way: PathBuf = if shared > root { ups.chain(there.iter().skip(shared)).collect() } else { there };
    way.join(short_name(file)).to_string_lossy().into_owned()
}

impl Saving {
    /// The file for a `name`, which may have any of the three endings.
    pub fn file(self, name: &str) -> String {
        let endings = ["-style.toml", ".toml", ".png", ".jpg", ".jpeg"];
        let stem = endings.iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(name);
        match self {
            Self::Picture(_) if name.ends_with(".jpg") || name.ends_with(".jpeg") => name.into(),
            Self::Picture(_) => format!("{stem}.png"),
            Self::Scene(_) => format!("{stem}.toml"),
            Self::Style(_) => format!("{stem}-style.toml"),
        }
    }
}

impl Studio {
    /// Whether it has changes that no file holds, and that one click would not make again.
    pub fn has_unsaved_work(&self) -> bool {
        let (now, then) = (self.scene(), &self.saved);
        (!now.set.is_empty() && now.set != then.set) || (&now.keys, &now.objects) != (&then.keys, &then.objects)
    }

    pub fn save(&mut self, saving: Saving, file: String) {
        self.try_to_save(saving, file).unwrap_or_else(|error| self.complain(&error));
    }

    fn try_to_save(&mut self, saving: Saving, file: String) -> Result<()> {
        let (path, viewer) = (PathBuf::from(&file), &self.viewer);
        let (mut scene, mut inputs) = (viewer.show.scene.clone(), Vec::new());
        let Ok(()) = scene.rename_files(|name| {
            inputs.push(PathBuf::from(name));
            Ok::<_, Infallible>(named_from(&path, name))
        });
        let text = match saving {
            Saving::Picture(size) => {
                let named = |object| {
                    viewer.show.look_of(object).style.clone().files_mut().map(|file| file.as_str().into()).collect()
                };
                inputs.extend((0..scene.objects.len()).map(Some).chain([None]).flat_map::<Vec<PathBuf>, _>(named));
                drop(Output::create_apart_from(&path, &inputs)?);
                let (graphics, show, frame) = (self.graphics.clone(), viewer.show.clone(), viewer.frame.clone());
                let shot = show.shot(viewer.controls.camera, viewer.time);
                self.jobs.start(Work::Saving, format!("Painting {}", short_name(&file)), move || {
                    let mut easel = Easel::new(&graphics, wgpu::TextureFormat::Rgba8Unorm, &show, frame.as_ref())?;
                    let pixels = easel.painter.picture(&shot, size, 1, |_| {}).with_context(|| show.model_files())?;
                    write_still(&path, pixels.context("the GPU stopped answering; try a smaller size")?, size, None)?;
                    Ok(Done::Saved(file))
                });
                return Ok(());
            }
            Saving::Scene(size) => {
                ensure!(
                    scene.footage.is_empty() || self.reel.feed.is_none() || self.reel.duration.is_some(),
                    "{file}: a live video cannot be part of a scene; save the style or a picture"
                );
                (scene.camera, scene.size) = (pose_of(&viewer.controls.camera), Some(size));
                scene.time = viewer.time.as_secs_f64();
                drop(Output::create_apart_from(&path, &inputs)?);
                scene.to_toml()
            }
            Saving::Style(object) => {
                let mut style = viewer.show.look_of(object).style.clone();
                style.files_mut().for_each(|name| *name = named_from(&path, name));
                style.to_toml()
            }
        };
        Output::create(&path)?.commit_with(text.as_bytes())?;
        if matches!(saving, Saving::Scene(_)) {
            self.watch.accept(&file);
            (self.saved, self.input, self.is_input_ours) = (self.scene().clone(), file.clone(), true);
        }
        self.say(format!("Saved {file}"));
        Ok(())
    }
}
