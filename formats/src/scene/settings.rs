//! Lists of `KEY=VALUE`, and the names of files within a scene.

use super::Scene;
use crate::style::built_in;

/// The baking options that name a file.
const MAPS: [&str; 4] = ["depth", "regions", "directions", "guides"];

/// The key of a `KEY=VALUE`.
pub fn key_of(setting: &str) -> &str {
    setting.split_once('=').map_or(setting, |(key, _)| key).trim()
}

/// Whether a setting goes by the name of a layer or a part, which another look may lack.
pub fn is_of_layers(setting: &str) -> bool {
    ["layers.", "parts.", "pam.file"].iter().any(|start| key_of(setting).starts_with(start))
}

/// Gives `key` a `value`, in place of any that it had.
pub fn assign(settings: &mut Vec<String>, key: &str, value: &str) {
    let setting = format!("{key}={value}");
    match settings.iter_mut().rfind(|own| key_of(own) == key) {
        Some(own) => *own = setting,
        None => settings.push(setting),
    }
}

fn names_a_file(key: &str) -> bool {
    ["pam.file", "subject.importance"].contains(&key)
        || (key.starts_with("layers.") && key.ends_with(".image"))
        || (key.starts_with("parts.") && key.ends_with(".pam"))
}

impl Scene {
    /// Replaces the name of every file that it holds.
    pub fn rename_files<E>(&mut self, mut rename: impl FnMut(&str) -> Result<String, E>) -> Result<(), E> {
        let mut renamed = |file: &str| if file.is_empty() { Ok(String::new()) } else { rename(file) };
        let (mut looks, mut files) = (vec![(&mut self.style, &mut self.set)], vec![&mut self.pam, &mut self.footage]);
        for object in &mut self.objects {
            looks.push((&mut object.style, &mut object.set));
            files.extend([&mut object.file, &mut object.pam]);
            files.extend(object.bake.iter_mut().filter(|(key, _)| MAPS.contains(&key.as_str())).map(|(_, file)| file));
        }
        for (style, settings) in looks {
            // A misspelt style is no file, and its error then suggests the right one.
            if built_in(style).is_err() && style.contains(['.', '/', '\\']) {
                files.push(style);
            }
            for setting in settings {
                if let Some((key, file)) = setting.split_once('=').filter(|(key, _)| names_a_file(key.trim())) {
                    *setting = format!("{key}={}", renamed(file.trim().trim_matches('"'))?);
                }
            }
        }
        files.into_iter().try_for_each(|file| renamed(file).map(|name| *file = name))
    }
}
