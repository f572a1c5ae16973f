//! Saves the picture, the scene and the style, each so that `impasto render` paints what the window does.

use std::convert::Infallible;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use impasto_formats::scene::Scene;
use impasto_scene::{AtomicFile, SceneRenderer, pose_of, write_still};

use super::jobs::{JobKind, JobOutput};
use super::state::{Editor, PICTURE_FORMAT};
use crate::file_names::{name_relative_to, short_name};

/// What is saved.
#[derive(Clone, Copy, PartialEq)]
pub enum SaveKind {
    /// The present view.
    Picture { size: [u32; 2] },
    /// The scene, with the size at which it is to be rendered.
    Scene { size: [u32; 2] },
    /// The style of an object, or with `None` of the scene.
    Style { object_index: Option<usize> },
}

impl SaveKind {
    /// The file to write for the `name` that the user typed, which may have the ending of any kind.
    pub fn file_for(self, name: &str) -> String {
        let endings = ["-style.toml", ".toml", ".png", ".jpg", ".jpeg"];
        let stem = endings.iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(name);
        match self {
            Self::Picture { .. } if name.ends_with(".jpg") || name.ends_with(".jpeg") => name.into(),
            Self::Picture { .. } => format!("{stem}.png"),
            Self::Scene { .. } => format!("{stem}.toml"),
            Self::Style { .. } => format!("{stem}-style.toml"),
        }
    }
}

impl Editor {
    /// Writes `file`, and tells the user how that went.
    pub fn save(&mut self, kind: SaveKind, file: String) {
        let result = match kind {
            SaveKind::Picture { size } => self.start_saving_picture(file, size),
            SaveKind::Scene { size } => self.save_scene(&file, size),
            SaveKind::Style { object_index } => self.save_style(&file, object_index),
        };
        if let Err(error) = result {
            self.report_error(error);
        }
    }

    /// Starts a job that paints the present view with a painter of its own, so that the window can go on.
    fn start_saving_picture(&mut self, file: String, size: [u32; 2]) -> Result<()> {
        let mut inputs = files_named_by(self.scene());
        for look in self.loaded().looks() {
            inputs.extend(look.style.clone().files_mut().map(|file| PathBuf::from(&*file)));
        }
        // Find out before the painting whether the file can be written.
        drop(AtomicFile::create_apart_from(file.as_ref(), &inputs)?);

        let gpu = self.gpu.clone();
        let loaded = self.loaded().clone();
        let footage_frame = self.viewer.footage_frame().cloned();
        let shot = loaded.shot(self.viewer.controls.camera(), self.viewer.time);
        self.jobs.start(JobKind::Save, format!("Painting {}", short_name(&file)), move || {
            let mut renderer = SceneRenderer::new(&gpu, PICTURE_FORMAT, &loaded, footage_frame.as_ref())?;
            let pixels = renderer.painter.picture(&shot, size, 1, |_| {}).map_err(|error| loaded.page_error(error))?;
            let pixels = pixels.ok_or_else(|| gpu.failure())?;
            write_still(file.as_ref(), pixels, size, None)?;
            Ok(JobOutput::Saved { file })
        });
        Ok(())
    }

    fn save_scene(&mut self, file: &str, size: [u32; 2]) -> Result<()> {
        ensure!(
            self.scene().footage.is_empty() || !self.video.is_live(),
            "{file}: a live video cannot be part of a scene; save the style or a picture"
        );
        let path = Path::new(file);
        let mut scene = self.scene().clone();
        let Ok(()) = scene.rename_files(|name| Ok::<_, Infallible>(name_relative_to(path, name)));
        scene.camera = pose_of(&self.viewer.controls.camera());
        scene.size = Some(size);
        scene.time = self.viewer.time.as_secs_f64();
        AtomicFile::create_apart_from(path, &files_named_by(self.scene()))?.commit_with(scene.to_toml().as_bytes())?;

        self.watcher.accept(file);
        self.mark_saved_in(file.into());
        self.has_saved_input = true;
        self.report_success(format!("Saved {file}"));
        Ok(())
    }

    fn save_style(&mut self, file: &str, object_index: Option<usize>) -> Result<()> {
        let path = Path::new(file);
        let mut style = self.loaded().look_of(object_index).style.clone();
        for name in style.files_mut() {
            *name = name_relative_to(path, name);
        }
        AtomicFile::create(path)?.commit_with(style.to_toml().as_bytes())?;
        self.report_success(format!("Saved {file}"));
        Ok(())
    }
}

/// Every file that a scene names directly.
fn files_named_by(scene: &Scene) -> Vec<PathBuf> {
    let mut files = Vec::new();
    // Renaming is the only way to visit a scene's files, so a copy has each renamed to itself.
    let Ok(()) = scene.clone().rename_files(|name| {
        files.push(PathBuf::from(name));
        Ok::<_, Infallible>(name.to_owned())
    });
    files
}
