//! A painter that is kept in step with a loaded scene.

use impasto_render::{Image, Model, ModelId, Painter, StyleMismatch};

use crate::error::{Error, Result};
use crate::gpu::GpuContext;
use crate::loaded::{LoadedScene, ModelGroup};

/// A model that has been added to the painter.
struct AddedModel {
    id: ModelId,
    model: Model,
}

/// A painter that holds the models, looks, lamps and stage of a [`LoadedScene`].
pub struct SceneRenderer {
    /// The painter, which is ready for the scene's [shots](LoadedScene::shot).
    pub painter: Painter,
    /// One for each of the scene's groups, in the same order.
    models: Vec<AddedModel>,
}

impl SceneRenderer {
    /// Prepares to paint into textures of `format`. `footage_frame` is what the scene's footage shows now.
    pub fn new(
        gpu: &GpuContext,
        format: wgpu::TextureFormat,
        loaded: &LoadedScene,
        footage_frame: Option<&Image>,
    ) -> Result<Self> {
        let first_file = loaded.scene.objects.first().map_or(&loaded.scene.footage, |object| &object.file);
        let mut painter = Painter::new(&gpu.device, &gpu.queue, format, &loaded.look)
            .map_err(|source| Error::Mismatch { file: first_file.clone(), source })?;
        if let Some(frame) = footage_frame {
            painter.show(frame);
        }
        let mut models = Vec::new();
        for group in &loaded.groups {
            let id = painter.add(group.model.clone(), &group.look).map_err(|error| mismatch(loaded, group, error))?;
            models.push(AddedModel { id, model: group.model.clone() });
        }
        let mut renderer = Self { painter, models };
        renderer.update(loaded)?;
        Ok(renderer)
    }

    /// Whether `loaded` has the same models in the same order, so that [`Self::update`] can take it.
    pub fn has_models_of(&self, loaded: &LoadedScene) -> bool {
        let added_models = self.models.iter().map(|added| &added.model);
        added_models.eq(loaded.groups.iter().map(|group| &group.model))
    }

    /// The index in the scene's groups of one of the painter's models.
    pub(crate) fn group_index_of(&self, id: ModelId) -> Option<usize> {
        self.models.iter().position(|added| added.id == id)
    }

    /// Gives the painter the looks, placements, touches, lamps and stage of `loaded`, which has the same models.
    pub fn update(&mut self, loaded: &LoadedScene) -> Result<()> {
        if !loaded.has_models()
            && let Some(part) = loaded.look.style.parts.first()
        {
            return Err(Error::PartOfFootage { file: loaded.scene.footage.clone(), part: part.name.clone() });
        }
        for (added, group) in self.models.iter().zip(&loaded.groups) {
            self.painter.restyle(added.id, &group.look).map_err(|error| mismatch(loaded, group, error))?;
            self.painter.place(added.id, &group.copies);
            self.painter.retouch(added.id, &group.touches);
        }
        self.painter.restyle_backdrop(&loaded.look).map_err(|source| Error::BackdropMismatch { source })?;
        self.painter.set_lamps(&loaded.scene.lamps);
        self.painter.set_stage(loaded.stage.clone());
        Ok(())
    }
}

/// Adds the file of a group's model to an error about the group's look.
fn mismatch(loaded: &LoadedScene, group: &ModelGroup, source: StyleMismatch) -> Error {
    let object = &loaded.scene.objects[group.object_from_copy[0]];
    Error::Mismatch { file: object.file.clone(), source }
}
