//! What a dropped file does to the scene.

use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow};
use impasto_formats::scene::{Object, Pose, Scene, key_of};

use super::studio::{Change, Studio};
use crate::show::height_of;
use crate::{Kind, Library, choose_style, read_scene, scene_file};

/// What a picture is taken for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Use {
    #[default]
    Brushwork,
    Subject,
    Background,
}

/// What the panel says of files that are opened.
#[derive(Clone, Copy, Default)]
pub struct Intent {
    /// Whether a model joins the others, or takes their place.
    pub joins: bool,
    pub picture: Use,
    /// The object that a style or a painting is for, if it is not for the scene.
    pub object: Option<usize>,
}

pub fn short_name(file: &str) -> &str {
    file.trim_end_matches(['/', '\\']).rsplit(['/', '\\']).next().unwrap_or(file)
}

/// Takes away all that belongs to the models, and keeps the look.
fn empty(scene: &mut Scene) {
    if scene.objects.is_empty() {
        scene.footage.clear();
    }
    (scene.objects, scene.keys, scene.lamps, scene.camera) = (Vec::new(), Vec::new(), Vec::new(), Pose::default());
    (scene.title, scene.view, scene.floor, scene.time) = (String::new(), String::new(), None, 0.0);
    scene.set.retain(|setting| !key_of(setting).starts_with("parts."));
}

impl Studio {
    /// A place to the viewer's right of all that is there, as tall as the first of it.
    fn beside_the_rest(&self, file: &str) -> Option<Object> {
        let (group, ([x, _, z], radius)) = (self.viewer.show.groups.first()?, self.viewer.show.stage.ball());
        let (mut object, height) = (Object::of(file), height_of(group.model.manifest()) * group.copies.first()?.scale);
        let (away, (sin, cos)) = (0.8 * radius + 0.5 * height, self.viewer.controls.camera.yaw.to_radians().sin_cos());
        (object.height, object.position) =
            (Some(height), [x + away * cos, self.scene().objects[0].position[1], z - away * sin]);
        Some(object)
    }

    pub fn open(&mut self, file: &str, intent: Intent) {
        let (kind, name) = (self.desk.kind(file), file.to_owned());
        let joining = self.beside_the_rest(file).filter(|_| intent.joins);
        let camera = self.viewer.controls.camera;
        // A scene is read once, by the job.
        let read = OnceLock::new();
        let make = move |scene: &mut Scene, library: &dyn Library| -> Result<()> {
            match (kind, intent.picture) {
                (Kind::Scene, _) => {
                    let file = scene_file(&name).unwrap_or(name.clone());
                    *scene = read.get().cloned().map_or_else(|| read_scene(library, &file), Ok)?;
                    read.get_or_init(|| scene.clone());
                }
                (Kind::Style, _) => choose_style(scene, intent.object, &name, ""),
                (Kind::Pam, _) | (Kind::Picture, Use::Brushwork) => choose_style(scene, intent.object, "", &name),
                (Kind::Picture | Kind::Video, Use::Background) => {
                    (scene.footage, scene.background) = (name.clone(), String::new())
                }
                (Kind::Picture | Kind::Video, _) => {
                    empty(scene);
                    scene.footage.clone_from(&name);
                }
                (Kind::Model, _) => {
                    if joining.is_none() {
                        empty(scene);
                    } else {
                        // The same side, framed for all.
                        scene.camera = Pose::default();
                        (scene.camera.yaw, scene.camera.pitch) = (Some(camera.yaw), Some(camera.pitch));
                    }
                    scene.objects.push(joining.clone().unwrap_or_else(|| Object::of(&name)));
                }
            }
            Ok(())
        };
        self.change(Change { file: Some(file.into()), make: Arc::new(make) });
    }

    /// A file that is in use has changed.
    pub(super) fn reload(&mut self, file: String) {
        if scene_file(&self.input).is_some_and(|own| own == file) {
            return match self.has_unsaved_work() {
                true => self.complain(&anyhow!(
                    "{file}: it has changed, but so has the scene here; open it to take the file's"
                )),
                false => self.open(&file, Intent::default()),
            };
        }
        self.change(Change { file: Some(file), make: Arc::new(|_, _| Ok(())) });
    }

    pub(super) fn opened(&mut self, file: String, had_work: bool) {
        self.say(format!("Opened {}", short_name(&file)));
        let scene = self.scene();
        let is_all = match &scene.objects[..] {
            [] => scene.footage == file,
            [only] => only.file == file,
            _ => false,
        };
        if is_all || self.desk.kind(&file) == Kind::Scene {
            self.watch.add(scene_file(&file));
            (self.saved, self.input, self.is_input_ours) = (self.scene().clone(), file, false);
            if had_work {
                self.complain(&anyhow!("The scene before this one was not saved. Undo brings it back."));
            }
        }
    }
}
