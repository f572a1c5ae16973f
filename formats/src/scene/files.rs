//! Finds the names of files within a scene.

use super::Scene;
use crate::style::built_in;

/// The baking options whose value is a file.
const FILE_OPTIONS: [&str; 4] = ["depth", "regions", "directions", "guides"];

impl Scene {
    /// Replaces the name of every file that the scene refers to, including those in its settings.
    pub fn rename_files<E>(&mut self, mut rename: impl FnMut(&str) -> Result<String, E>) -> Result<(), E> {
        let mut rename_if_given = |file: &str| if file.is_empty() { Ok(String::new()) } else { rename(file) };

        let mut settings: Vec<&mut String> = self.set.iter_mut().collect();
        let mut styles = vec![&mut self.style];
        let mut files = vec![&mut self.pam, &mut self.footage];
        for object in &mut self.objects {
            settings.extend(&mut object.set);
            styles.push(&mut object.style);
            files.extend([&mut object.file, &mut object.pam]);
            for (option, value) in &mut object.bake {
                if FILE_OPTIONS.contains(&option.as_str()) {
                    files.push(value);
                }
            }
        }
        files.extend(styles.into_iter().filter(|style| is_style_file(style)));

        for setting in settings {
            if let Some((key, value)) = setting.split_once('=')
                && is_file_key(key.trim())
            {
                let file = rename_if_given(value.trim().trim_matches('"'))?;
                *setting = format!("{key}={file}");
            }
        }
        for file in files {
            *file = rename_if_given(file)?;
        }
        Ok(())
    }
}

/// A name with no extension and no folder is a built-in style, or a misspelling of one. Leaving a misspelling alone
/// lets its error suggest the right name.
fn is_style_file(style: &str) -> bool {
    style.contains(['.', '/', '\\']) && built_in(style).is_err()
}

/// Whether the value of a style's `key` is a file.
fn is_file_key(key: &str) -> bool {
    matches!(key, "pam.file" | "subject.importance")
        || (key.starts_with("layers.") && key.ends_with(".image"))
        || (key.starts_with("parts.") && key.ends_with(".pam"))
}
