//! Opening and saving, and the questions that are asked before anything is lost.

use std::collections::HashSet;
use std::path::Path;

use egui::{ComboBox, Key, Modal, TextEdit, Ui};
use impasto_formats::scene::SIDE_MAX;

use super::super::open::{Intent, Use, short_name};
use super::super::save::Saving;
use super::super::studio::Studio;
use super::heading;

#[derive(Default)]
pub struct Filing {
    to_open: String,
    /// The name to save by, with the input that it was suggested for.
    name: (String, String),
    /// Pictures are the window's size, doubled so many times.
    doublings: u32,
    /// A scene or a style that this window wrote is replaced with no question.
    written: HashSet<String>,
    replacing: Option<(Saving, String)>,
    pub is_closing: bool,
    pub is_opening: bool,
}

fn enlarged(size: [u32; 2], doublings: u32) -> Option<[u32; 2]> {
    Some(size.map(|side| side << doublings)).filter(|size| size.iter().all(|side| *side <= SIDE_MAX))
}

/// `~/` is the user's folder, as in a shell.
fn at_home(file: &str) -> String {
    let own = file.strip_prefix("~/").zip(std::env::home_dir());
    own.map_or(file.into(), |(rest, home)| home.join(rest).to_string_lossy().into_owned())
}

impl Filing {
    pub fn is_asking(&self) -> bool {
        self.is_closing || self.replacing.is_some()
    }

    fn name(&mut self, studio: &Studio) -> &mut String {
        if self.name.1 != studio.input {
            let is_scene = studio.input.ends_with(".toml") && !crate::is_url(&studio.input);
            let stem = Path::new(short_name(&studio.input)).file_stem().unwrap_or_default().to_string_lossy();
            let name = if is_scene {
                studio.input.trim_end_matches(".toml").into()
            } else {
                format!("{}-painted", stem.trim_matches('-'))
            };
            // What was written is no longer known to hold this scene.
            self.written.retain(|file| *file == studio.input && studio.is_input_ours);
            self.name = (name.trim_start_matches('-').into(), studio.input.clone());
        }
        &mut self.name.0
    }

    fn size(&self, window: [u32; 2]) -> [u32; 2] {
        enlarged(window, self.doublings).unwrap_or(window)
    }

    fn save(&mut self, studio: &mut Studio, saving: Saving) {
        let file = at_home(&saving.file(self.name(studio).trim()));
        if Path::new(&file).exists() && !self.written.contains(&file) {
            return self.replacing = Some((saving, file));
        }
        self.write(studio, saving, file);
    }

    fn write(&mut self, studio: &mut Studio, saving: Saving, file: String) {
        self.written.extend((!matches!(saving, Saving::Picture(_))).then(|| file.clone()));
        studio.save(saving, file);
    }

    pub fn save_scene(&mut self, studio: &mut Studio, window: [u32; 2]) {
        self.save(studio, Saving::Scene(self.size(window)));
    }

    pub fn show_saving(&mut self, ui: &mut Ui, studio: &mut Studio, window: [u32; 2], object: Option<usize>) {
        heading(ui, "Save");
        let (size, label) = (self.size(window), |[width, height]: [u32; 2]| format!("{width} × {height}"));
        ui.horizontal(|ui| {
            let folder = std::env::current_dir().unwrap_or_default();
            let hint = format!("A name in {}, or a whole path. End it in .jpg for JPEG.", folder.display());
            ui.add(TextEdit::singleline(self.name(studio)).hint_text("a name").desired_width(170.0))
                .on_hover_text(hint);
            ComboBox::from_id_salt("size").width(110.0).selected_text(label(size)).show_ui(ui, |ui| {
                for (doublings, size) in (0..6).filter_map(|doublings| Some((doublings, enlarged(window, doublings)?)))
                {
                    ui.selectable_value(&mut self.doublings, doublings, label(size));
                }
            });
        });
        ui.horizontal(|ui| {
            for (saving, name, what) in [
                (Saving::Picture(size), "Save picture", "this view"),
                (
                    Saving::Scene(size),
                    "Save scene",
                    "the models, looks, view, camera keys, combing and importance (Ctrl+S)",
                ),
                (Saving::Style(object), "Save style", "this style with your changes, for --style"),
            ] {
                let typed = self.name(studio).trim().to_owned();
                let button = ui.add_enabled(!typed.is_empty(), egui::Button::new(name).min_size([96.0, 22.0].into()));
                if button.on_hover_text(format!("Writes {}: {what}", saving.file(&typed))).clicked() {
                    self.save(studio, saving);
                }
            }
        });
        let notice = studio.notice.as_ref().filter(|notice| !notice.is_error);
        ui.add(egui::Label::new(egui::RichText::new(notice.map_or("", |notice| &notice.text)).weak()).truncate());
        ui.add_space(2.0);
    }

    pub fn show_opening(&mut self, ui: &mut Ui, studio: &mut Studio, intent: &mut Intent) {
        ui.weak("Drop a model, a painting, a video, a style or a scene on the window, or name it here.");
        ui.horizontal(|ui| {
            let field =
                ui.add(TextEdit::singleline(&mut self.to_open).hint_text("a path or a URL").desired_width(210.0));
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if (ui.button("Open").clicked() || is_entered) && !self.to_open.trim().is_empty() {
                studio.open(&at_home(self.to_open.trim().trim_matches(['"', '\''])), *intent);
            }
        });
        ui.checkbox(&mut intent.joins, "A model joins those that are here");
        ui.label("A picture becomes the:");
        ui.horizontal(|ui| {
            for (own, name) in
                [(Use::Brushwork, "brushwork"), (Use::Subject, "subject"), (Use::Background, "background")]
            {
                ui.radio_value(&mut intent.picture, own, name);
            }
        });
    }

    /// Shows any question that is open. Returns whether the window is to close.
    pub fn ask(&mut self, ui: &Ui, studio: &mut Studio, window: [u32; 2]) -> bool {
        let question = |text: &str, answers: &[&str]| {
            let shown = Modal::new(egui::Id::unique("question")).show(ui.ctx(), |ui| {
                ui.set_max_width(300.0);
                ui.label(text);
                ui.add_space(6.0);
                ui.horizontal(|ui| (0..).zip(answers).filter(|(_, answer)| ui.button(**answer).clicked()).last()).inner
            });
            shown.inner.map(|(number, _)| number).or(shown.should_close().then_some(usize::MAX))
        };
        if let Some((saving, file)) = self.replacing.clone() {
            let answer =
                question(&format!("Replace {file}? All that it holds now will be lost."), &["Replace it", "Cancel"]);
            self.replacing.take_if(|_| answer.is_some());
            self.is_closing &= answer.is_none_or(|answer| answer == 0);
            if answer == Some(0) {
                self.write(studio, saving, file);
            }
        } else if self.is_closing && studio.has_unsaved_work() {
            let save = format!("Save {}", short_name(&Saving::Scene(window).file(self.name(studio).trim())));
            match question("Your changes to this scene are not saved.", &[&save, "Close anyway", "Cancel"]) {
                Some(0) => self.save_scene(studio, window),
                Some(1) => return true,
                Some(_) => self.is_closing = false,
                None => {}
            }
        }
        self.is_closing && !studio.has_unsaved_work()
    }
}
