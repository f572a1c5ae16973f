//! A painter, kept in step with a show.

use anyhow::{Context, Result, bail};
use impasto_render::{Image, Model, ModelId, Painter};

use crate::{Graphics, Show};

/// A painter with the models of a show.
pub struct Easel {
    /// Paints them.
    pub painter: Painter,
    /// One for each of the show's groups.
    pub(crate) models: Vec<(ModelId, Model)>,
}

impl Easel {
    /// For textures of `format`. `frame` is what the show's footage shows now.
    pub fn new(graphics: &Graphics, format: wgpu::TextureFormat, show: &Show, frame: Option<&Image>) -> Result<Self> {
        let first = show.scene.objects.first().map_or(&show.scene.footage, |object| &object.file);
        let mut painter = Painter::new(&graphics.device, &graphics.queue, format, &show.look).context(first.clone())?;
        frame.into_iter().for_each(|frame| painter.show(frame));
        let mut models = Vec::new();
        for group in &show.groups {
            let id = painter
                .add(group.model.clone(), &group.look)
                .context(show.scene.objects[group.objects[0]].file.clone())?;
            models.push((id, group.model.clone()));
        }
        let mut easel = Self { painter, models };
        easel.update(show).map(|()| easel)
    }

    /// Whether it can be [updated](Self::update) to `show`.
    pub(crate) fn has_models_of(&self, show: &Show) -> bool {
        self.models.iter().map(|(_, model)| model).eq(show.groups.iter().map(|group| &group.model))
    }

    pub(crate) fn update(&mut self, show: &Show) -> Result<()> {
        if let (Some(part), []) = (show.look.style.parts.first(), &show.groups[..]) {
            bail!("{}: it has no part `{}`; footage has none", show.scene.footage, part.name);
        }
        for ((id, _), group) in self.models.iter().zip(&show.groups) {
            self.painter
                .restyle(*id, &group.look)
                .with_context(|| show.scene.objects[group.objects[0]].file.clone())?;
            self.painter.place(*id, &group.copies);
            self.painter.retouch(*id, &group.touches);
        }
        self.painter.restyle_backdrop(&show.look)?;
        self.painter.set_lamps(&show.scene.lamps);
        self.painter.set_stage(show.stage.clone());
        Ok(())
    }
}
