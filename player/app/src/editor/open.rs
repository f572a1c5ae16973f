//! What opening or dropping a file does to the scene.

use std::sync::{Arc, OnceLock};

use anyhow::anyhow;
use impasto_formats::scene::{Object, Pose, Scene, key_of};
use impasto_render::Camera;
use impasto_scene::{FileKind, choose_style, model_height, read_scene, scene_file};

use super::change::{ApplyChange, Change, infallible};
use super::state::Editor;
use crate::file_names::short_name;

/// A model that joins a scene stands this many of the stage's radii from the centre, and half its height further.
const JOINING_DISTANCE_RADII: f64 = 0.8;

/// What an opened picture becomes.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum PictureRole {
    #[default]
    Brushwork,
    Subject,
    Background,
}

/// The panel's choices about files that are opened.
#[derive(Clone, Copy, Default)]
pub struct OpenOptions {
    /// Whether a model joins the others, rather than replaces them.
    pub adds_model: bool,
    pub picture_role: PictureRole,
    /// The object that gets a style or a painting, or `None` for the scene.
    pub object_index: Option<usize>,
}

impl Editor {
    /// Starts to open a file of any kind.
    pub fn open(&mut self, file: &str, options: OpenOptions) {
        let name = file.to_owned();
        let object_index = options.object_index;
        let apply = match (self.source.kind(file), options.picture_role) {
            (FileKind::Scene, _) => replace_by_scene_file(scene_file(file).unwrap_or(name)),
            (FileKind::Style, _) => infallible(move |scene| choose_style(scene, object_index, &name, "")),
            (FileKind::Pam, _) | (FileKind::Picture, PictureRole::Brushwork) => {
                infallible(move |scene| choose_style(scene, object_index, "", &name))
            }
            (FileKind::Picture | FileKind::Video, PictureRole::Background) => infallible(move |scene| {
                scene.footage.clone_from(&name);
                scene.background.clear();
            }),
            (FileKind::Picture | FileKind::Video, _) => infallible(move |scene| {
                remove_subject(scene);
                scene.footage.clone_from(&name);
            }),
            (FileKind::Model, _) => match self.object_beside_others(file) {
                Some(object) if options.adds_model => add_object(object, self.viewer.controls.camera()),
                _ => infallible(move |scene| {
                    remove_subject(scene);
                    scene.objects.push(Object::of(&name));
                }),
            },
        };
        self.submit(Change { file_to_read: Some(file.into()), apply });
    }

    /// An object for `file` that stands to the viewer's right of all the others, as tall as the first of them.
    fn object_beside_others(&self, file: &str) -> Option<Object> {
        let first_group = self.loaded().groups.first()?;
        let height = model_height(first_group.model.manifest()) * first_group.copies.first()?.scale;
        let ([centre_x, _, centre_z], radius) = self.loaded().stage.ball();
        let distance = JOINING_DISTANCE_RADII * radius + 0.5 * height;
        let (sin_yaw, cos_yaw) = self.viewer.controls.camera().yaw.to_radians().sin_cos();
        let floor_y = self.scene().objects[0].position[1];

        let mut object = Object::of(file);
        object.height = Some(height);
        object.position = [centre_x + distance * cos_yaw, floor_y, centre_z - distance * sin_yaw];
        Some(object)
    }

    /// Reads a file again that has changed on disk, unless that would lose unsaved work.
    pub(super) fn reload(&mut self, file: String) {
        let is_scene_file = scene_file(&self.input).as_ref() == Some(&file);
        if !is_scene_file {
            self.submit(Change { file_to_read: Some(file), apply: infallible(|_| {}) });
        } else if self.has_unsaved_work() {
            self.report_error(anyhow!("{file}: it has changed, but so has the scene here; open it to take the file's"));
        } else {
            self.open(&file, OpenOptions::default());
        }
    }

    /// Reports that `file` is open. If it is now the whole scene, it becomes the window's input.
    pub(super) fn finish_opening(&mut self, file: String, had_unsaved_work: bool) {
        self.report_success(format!("Opened {}", short_name(&file)));
        let is_only_subject = match &self.scene().objects[..] {
            [] => self.scene().footage == file,
            [object] => object.file == file,
            _ => false,
        };
        if !is_only_subject && self.source.kind(&file) != FileKind::Scene {
            return;
        }
        if let Some(scene_file) = scene_file(&file) {
            self.watcher.add(&scene_file);
        }
        self.mark_saved_in(file);
        self.has_saved_input = false;
        if had_unsaved_work {
            self.report_error(anyhow!("The scene before this one was not saved. Undo brings it back."));
        }
    }
}

fn replace_by_scene_file(file: String) -> Arc<ApplyChange> {
    // The job reads the file. When the editor applies the change again, it takes the job's copy.
    let read_by_job = OnceLock::new();
    Arc::new(move |scene, source| {
        *scene = match read_by_job.get() {
            Some(read) => Scene::clone(read),
            None => read_scene(source, &file)?,
        };
        read_by_job.get_or_init(|| scene.clone());
        Ok(())
    })
}

fn add_object(object: Object, camera: Camera) -> Arc<ApplyChange> {
    infallible(move |scene| {
        // Keep the camera's angles, and let the rest of the view be chosen to frame all the objects.
        scene.camera = Pose::default();
        scene.camera.yaw = Some(camera.yaw);
        scene.camera.pitch = Some(camera.pitch);
        scene.objects.push(object.clone());
    })
}

/// Removes the models, or footage that stands alone, with all that belongs to them. The look stays.
fn remove_subject(scene: &mut Scene) {
    if scene.objects.is_empty() {
        scene.footage.clear();
    }
    scene.objects.clear();
    scene.keys.clear();
    scene.lamps.clear();
    scene.title.clear();
    scene.view.clear();
    scene.camera = Pose::default();
    scene.floor = None;
    scene.time = 0.0;
    scene.set.retain(|setting| !key_of(setting).starts_with("parts."));
}
