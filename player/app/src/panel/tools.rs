//! The choice of what the left mouse button does on the picture, and the settings of each tool.

use std::ops::RangeInclusive;

use egui::{Button, Color32, Rect, Slider, Stroke, Ui};
use impasto_formats::scene::{Scene, key_of};

use super::knobs;
use super::widgets::{heading, labelled_row};
use crate::editor::Editor;

/// In picture heights.
const DEFAULT_BRUSH_RADIUS: f32 = 0.06;
const BRUSH_RADIUS_RANGE: RangeInclusive<f32> = 0.01..=0.3;
/// The hint for footage alone, which can be neither orbited nor brushed.
const FOOTAGE_HINT: &str = "Scroll to zoom, and then drag to pan. R goes back.";

#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    Orbit,
    Comb,
    Importance,
    Emphasis,
}

impl Tool {
    const ALL: [Self; 4] = [Self::Orbit, Self::Comb, Self::Importance, Self::Emphasis];

    fn name(self) -> &'static str {
        match self {
            Self::Orbit => "Orbit",
            Self::Comb => "Comb",
            Self::Importance => "Importance",
            Self::Emphasis => "Emphasis",
        }
    }

    fn hint(self) -> &'static str {
        match self {
            Self::Orbit => "Drag to turn, right-drag to pan, scroll to zoom. WASD flies, and R goes back.",
            Self::Comb => "Drag on a model the way that its strokes should run. Right-drag turns it.",
            Self::Importance => {
                "Paint where a model should keep its finest detail. \"Show\" has a view of what you painted."
            }
            Self::Emphasis => "Click where the eye should go. The rest of the picture is painted more broadly.",
        }
    }

    /// Whether the tool leaves dabs on a model's surface.
    fn is_brush(self) -> bool {
        matches!(self, Self::Comb | Self::Importance)
    }

    /// Removes from a `scene` all that this tool has done.
    fn clear(self, scene: &mut Scene) {
        match self {
            Self::Orbit => {}
            Self::Comb => {
                for object in &mut scene.objects {
                    object.comb.clear();
                }
            }
            Self::Importance => {
                for object in &mut scene.objects {
                    object.importance.clear();
                }
            }
            Self::Emphasis => scene.set.retain(|setting| !key_of(setting).starts_with("emphasis.")),
        }
    }
}

pub struct ToolSettings {
    pub tool: Tool,
    /// The radius of the comb and of the importance brush, in picture heights.
    pub brush_radius: f32,
    /// What the importance brush paints, from 0 to 1.
    pub importance: f32,
}

impl Default for ToolSettings {
    fn default() -> Self {
        Self { tool: Tool::Orbit, brush_radius: DEFAULT_BRUSH_RADIUS, importance: 1.0 }
    }
}

impl ToolSettings {
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor) {
        heading(ui, "Mouse");
        let has_models = !editor.scene().objects.is_empty();
        ui.horizontal(|ui| self.show_tool_buttons(ui, has_models));
        ui.weak(if has_models || self.tool == Tool::Emphasis { self.tool.hint() } else { FOOTAGE_HINT });
        match self.tool {
            Tool::Orbit => return,
            Tool::Comb | Tool::Importance => self.show_brush_settings(ui),
            Tool::Emphasis => {
                let knobs = editor.loaded().look.style.knobs();
                knobs::show_key(ui, editor, None, &knobs, "emphasis.radius", "Radius");
                knobs::show_key(ui, editor, None, &knobs, "emphasis.around", "Detail outside");
            }
        }

        let mut cleared = editor.scene().clone();
        self.tool.clear(&mut cleared);
        if ui.add_enabled(cleared != *editor.scene(), Button::new("Clear")).clicked() {
            editor.edit(move |scene| scene.clone_from(&cleared));
        }
    }

    fn show_tool_buttons(&mut self, ui: &mut Ui, has_models: bool) {
        for tool in Tool::ALL {
            let button = Button::new(tool.name()).selected(self.tool == tool).min_size([62.0, 19.0].into());
            let button = ui.add_enabled(has_models || !tool.is_brush(), button);
            if button.on_disabled_hover_text("This works on a model, and not on a photo or a video.").clicked() {
                self.tool = tool;
            }
        }
    }

    fn show_brush_settings(&mut self, ui: &mut Ui) {
        labelled_row(ui, "Size", "The size of the brush in the picture.", |ui, label| {
            let slider = Slider::new(&mut self.brush_radius, BRUSH_RADIUS_RANGE).logarithmic(true).show_value(false);
            ui.add(slider).labelled_by(label);
        });
        if self.tool == Tool::Importance {
            labelled_row(ui, "Importance", "At 0, the brush erases.", |ui, label| {
                ui.add(Slider::new(&mut self.importance, 0.0..=1.0)).labelled_by(label);
            });
        }
    }

    /// Draws a ring on the `picture`: round the pointer for a brush, or round the point of any emphasis.
    pub fn show_cursor(&self, ui: &Ui, editor: &Editor, picture: Rect) {
        let emphasis = &editor.loaded().look.style.emphasis;
        if self.tool == Tool::Emphasis && emphasis.around < 1.0 {
            // A style's lengths are percentages of the picture's height.
            draw_ring(ui, picture, picture.lerp_inside(emphasis.point), emphasis.radius / 100.0);
        } else if self.tool.is_brush()
            && let Some(pointer) = ui.input(|input| input.pointer.hover_pos())
        {
            draw_ring(ui, picture, pointer, self.brush_radius);
        }
    }
}

/// A white ring with a dark edge, which shows on any painting. Its `radius` is in picture heights.
fn draw_ring(ui: &Ui, picture: Rect, centre: egui::Pos2, radius: f32) {
    for stroke in [Stroke::new(3.0, Color32::from_black_alpha(110)), Stroke::new(1.0, Color32::WHITE)] {
        ui.painter_at(picture).circle_stroke(centre, radius * picture.height(), stroke);
    }
}
