//! Writes a scene, baked and learned, as a static web site.

mod contents;
mod folder;

use std::path::Path;

use impasto_scene::{GpuContext, is_url};

use crate::error::{Result, SiteError};
use crate::input::Input;
use crate::observer::Warning;
use crate::pipeline::Pipeline;
use crate::resolve::ResolvedInput;
use contents::SiteContents;
use folder::SiteFolder;

pub use folder::WebPlayer;

impl Pipeline {
    /// Writes a site into `folder`, as `impasto publish` does. Only the command holds a web `player` to give it.
    #[doc(hidden)]
    pub fn publish(&self, input: &Input, folder: &Path, title: Option<&str>, player: WebPlayer) -> Result<()> {
        let resolved = ResolvedInput::new(self, input, false)?;
        check_self_contained(&resolved)?;
        let mut site = SiteFolder::prepare(folder, &resolved.files)?;
        let loaded = resolved.load()?;

        let mut contents = SiteContents::new(&resolved, &loaded, &mut site)?;
        let poster = match GpuContext::headless() {
            Ok(gpu) => contents.add_poster(gpu)?,
            Err(error) => {
                self.observer.warn(&[Warning::NoPoster { cause: error.to_string() }]);
                String::new()
            }
        };
        let mut scene = contents.add_scene_files()?;
        drop(contents);
        if let Some(title) = title {
            scene.title = title.to_owned();
        } else if scene.title.is_empty() {
            scene.title = default_title(&input.path);
        }
        site.finish(&scene, &poster, player)
    }
}

/// A site holds a copy of everything that it shows.
fn check_self_contained(input: &ResolvedInput) -> Result<(), SiteError> {
    if input.footage().is_some_and(|footage| footage.is_live()) {
        return Err(SiteError::LiveVideo(input.scene.footage.clone()));
    }
    let mut names = input.files.iter().filter_map(|file| file.to_str());
    match names.find(|name| is_url(name)) {
        Some(url) => Err(SiteError::RemoteFile(url.to_owned())),
        None => Ok(()),
    }
}

/// The file's name without its extension, which for a cloud-optimised scan is `.copc.laz`.
fn default_title(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().trim_end_matches(".copc").to_owned()
}
