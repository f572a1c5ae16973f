//! What is timed: the usual picture, and each paper's own resolution and number of strokes.

use std::path::PathBuf;

use anyhow::Result;
use impasto_formats::scene::Scene;
use impasto_formats::style::Support;
use impasto_scene::{AssetCache, FileSource, LoadedScene};

/// The range that a style allows for a layer's `spacing`.
const SPACING_MIN: f64 = 0.1;
const SPACING_MAX: f64 = 25.0;
/// The style's budget is this many times the paper's strokes, so that it never thins them.
const BUDGET_MARGIN: u32 = 2;

enum Subject {
    /// A model in a built-in style.
    Model { style: &'static str },
    /// A model in the brushwork of a painting.
    Brushwork,
    /// A painting that pans, as footage.
    Video,
}

/// One column of the benchmark.
pub struct Load {
    pub name: &'static str,
    pub size: [u32; 2],
    /// How many strokes the paper drew, if it says.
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

/// The files that the loads' scenes name.
pub struct LoadFiles {
    pub model: String,
    pub pam: String,
    /// Where a load may write its style.
    pub style: PathBuf,
}

impl Load {
    pub fn needs_pam(&self) -> bool {
        matches!(self.subject, Subject::Brushwork)
    }

    /// The scene to paint. If the load has a number of strokes, the spacing of the subject's strokes is divided by
    /// `spacing_divisor`.
    pub fn scene(&self, files: &LoadFiles, spacing_divisor: f64) -> Result<Scene> {
        let mut scene = Scene::of_model(&files.model);
        match self.subject {
            Subject::Model { style } => scene.style = style.into(),
            Subject::Brushwork => scene.pam = files.pam.clone(),
            Subject::Video => {
                std::fs::write(&files.style, include_str!("lu.toml"))?;
                scene.objects.clear();
                scene.style = files.style.to_string_lossy().into_owned();
            }
        }
        let Some(strokes) = self.strokes else { return Ok(scene) };

        let styles = LoadedScene::styles(&scene, &mut AssetCache::default(), &FileSource)?;
        for layer in &styles[0].layers {
            if layer.on == Support::Subject && !layer.from.is_line() {
                let spacing = (f64::from(layer.spacing) / spacing_divisor).clamp(SPACING_MIN, SPACING_MAX);
                scene.set.push(format!("layers.{}.spacing={spacing}", layer.name));
            }
        }
        scene.set.push(format!("budget={}", BUDGET_MARGIN * strokes));
        Ok(scene)
    }
}
