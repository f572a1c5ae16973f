//! The rules of a style that concern more than one key.

use super::key_error::KeyError;
use super::{EDGE_LAYERS_MAX, LAYERS_MAX, Layer, Mark, PARTS_MAX, Source, Style, StyleError, Support};

impl Style {
    /// Checks that the layers and parts are not too many, and that each layer's keys agree with one another.
    pub fn validate(&self) -> Result<(), StyleError> {
        self.check().map_err(|error| StyleError::invalid(error.message))
    }

    /// Like [`Self::validate`], but the error has the path of its key.
    pub(super) fn check(&self) -> Result<(), KeyError> {
        let all_layers = if self.pam.file.is_empty() { "layers" } else { "layers with those of the PAM" };
        let edge_layer_count = self.layers.iter().filter(|layer| layer.uses_edges()).count();
        check_count("layers", all_layers, self.layers.len(), LAYERS_MAX)?;
        check_count("layers", "layers that use edges", edge_layer_count, EDGE_LAYERS_MAX)?;
        check_count("parts", "parts", self.parts.len(), PARTS_MAX)?;

        for (index, layer) in self.layers.iter().enumerate() {
            if let Err(Conflict { key, reason }) = check_layer(layer) {
                let name = if layer.name.is_empty() { index.to_string() } else { layer.name.clone() };
                let message = format!("`layers.{name}.{key}` {reason}");
                return Err(KeyError { path: vec!["layers".into(), name, key.into()], message });
            }
        }
        Ok(())
    }
}

/// `counted` says, for the message, which items of the `list` were counted.
fn check_count(list: &str, counted: &str, count: usize, count_max: usize) -> Result<(), KeyError> {
    if count > count_max {
        let message = format!("there are {count} {counted}; keep at most {count_max}");
        return Err(KeyError { path: vec![list.into()], message });
    }
    Ok(())
}

/// A key of a layer that disagrees with the layer's other keys.
struct Conflict {
    key: &'static str,
    /// The rest of a sentence that starts with the key.
    reason: &'static str,
}

fn check_layer(layer: &Layer) -> Result<(), Conflict> {
    let conflict = |key, reason| Err(Conflict { key, reason });
    if layer.mark.needs_image() && layer.image.is_empty() {
        return conflict("mark", "needs a picture; name it as `image`");
    }
    if !layer.mark.needs_image() && !layer.image.is_empty() {
        return conflict("image", "is used only with mark = \"image\" or \"tam\"");
    }
    if layer.edge[0] >= layer.edge[1] {
        return conflict("edge", "keeps nothing; put the lower strength first");
    }
    if layer.gradient[0] >= layer.gradient[1] {
        return conflict("gradient", "keeps nothing; put the lower first");
    }
    let has_particles = layer.on == Support::Footage || layer.from == Source::Screen;
    if layer.trail > 0.0 && !has_particles {
        return conflict("trail", "needs particles; give the layer from = \"screen\"");
    }
    if layer.from == Source::Screen && layer.uses_regions() {
        return conflict("from", "must be \"seeds\" for a region's colour or direction");
    }
    if layer.from != Source::Seeds && layer.on == Support::Backdrop {
        return conflict("from", "must be \"seeds\" on the backdrop, which has no edges and no particles");
    }
    if layer.from != Source::Seeds && (layer.mark.is_tam() || layer.mark == Mark::Pam) {
        return conflict("from", "must be \"seeds\" for a PAM or a tonal art map");
    }
    Ok(())
}
