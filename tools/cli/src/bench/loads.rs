//! What is timed: the usual picture, and each paper's own resolution and number of strokes.

use std::path::PathBuf;

use anyhow::Result;
use impasto_formats::scene::Scene;
use impasto_formats::style::Support;
use impasto_player::{Shelf, Show};

/// The range of a layer's `spacing`.
const SPACINGS: [f64; 2] = [0.1, 25.0];

enum Subject {
    Model {
        style: &'static str,
    },
    /// A model in the brushwork of a painting.
    Brushwork,
    Video,
}

pub struct Load {
    pub name: &'static str,
    pub size: [u32; 2],
    /// Where the paper says how many it drew.
    pub strokes: Option<u32>,
    subject: Subject,
}

pub const LOADS: [Load; 6] = [
    Load { name: "oil", size: [1280, 720], strokes: None, subject: Subject::Model { style: "oil" } },
    Load { name: "chi-lee", size: [640, 480], strokes: None, subject: Subject::Model { style: "gouache" } },
    Load { name: "inspire", size: [640, 640], strokes: None, subject: Subject::Model { style: "sketch" } },
    Load { name: "yan", size: [1280, 1024], strokes: Some(36_488), subject: Subject::Brushwork },
    Load { name: "hanson-todd", size: [1000, 500], strokes: Some(250_000), subject: Subject::Model { style: "glaze" } },
    Load { name: "lu", size: [512, 512], strokes: Some(60_000), subject: Subject::Video },
];

pub struct Files {
    pub model: String,
    pub pam: String,
    /// Where a style may be written.
    pub style: PathBuf,
}

impl Load {
    pub fn needs_pam(&self) -> bool {
        matches!(self.subject, Subject::Brushwork)
    }

    /// With the subject's strokes so many times closer than their style has them.
    pub fn scene(&self, files: &Files, closeness: f64) -> Result<Scene> {
        let mut scene = Scene::of_model(&files.model);
        match self.subject {
            Subject::Model { style } => scene.style = style.into(),
            Subject::Brushwork => scene.pam = files.pam.clone(),
            Subject::Video => {
                std::fs::write(&files.style, include_str!("lu.toml"))?;
                (scene.objects, scene.style) = (Vec::new(), files.style.to_string_lossy().into_owned());
            }
        }
        let Some(strokes) = self.strokes else { return Ok(scene) };
        let styles = Show::styles(&scene, &mut Shelf::default(), &impasto_player::Files)?;
        for layer in styles[0].layers.iter().filter(|layer| layer.on == Support::Subject && !layer.from.is_line()) {
            let spacing = (f64::from(layer.spacing) / closeness).clamp(SPACINGS[0], SPACINGS[1]);
            scene.set.push(format!("layers.{}.spacing={spacing}", layer.name));
        }
        scene.set.push(format!("budget={}", 2 * strokes));
        Ok(scene)
    }
}
