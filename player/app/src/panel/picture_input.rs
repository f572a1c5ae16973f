//! Turns the mouse and the keyboard over the picture into moves of the camera, and into the work of the tools.

use egui::{Event, Key, MouseWheelUnit, PointerButton, Pos2, Rect};
use impasto_scene::Controls;

use super::brush::{SurfaceBrush, emphasise};
use super::tools::{Tool, ToolSettings};
use crate::editor::Editor;

/// A touchpad scrolls by points, and this many of them count as one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 60.0;
/// The distance between dabs, in brush radii. They overlap, so that a drag leaves an even band.
const DAB_SPACING_RADII: f32 = 0.4;
/// Each dab reads from the GPU, so even a tiny brush keeps them this many points apart.
const DAB_SPACING_MIN: f32 = 2.0;

/// A mouse button that went down on the picture, and is still down.
#[derive(Clone, Copy)]
struct Drag {
    button: PointerButton,
    /// Where the drag last moved the camera or left a dab.
    last_position: Pos2,
}

#[derive(Default)]
pub struct PictureInput {
    drag: Option<Drag>,
    brush: SurfaceBrush,
}

impl PictureInput {
    /// Handles a frame's `events` in order.
    ///
    /// `is_on_picture` says whether a position is in the `picture` with nothing over it, and `is_hovered` whether the
    /// pointer's is.
    pub fn handle(
        &mut self,
        editor: &mut Editor,
        tools: &ToolSettings,
        events: &[Event],
        picture: Rect,
        is_hovered: bool,
        is_on_picture: impl Fn(Pos2) -> bool,
    ) {
        let old_camera = editor.viewer.controls.camera();
        for event in events {
            let controls = &mut editor.viewer.controls;
            match *event {
                Event::PointerButton { pos, button, pressed, modifiers } => {
                    controls.is_shift_down = modifiers.shift;
                    self.drag = (pressed && is_on_picture(pos)).then_some(Drag { button, last_position: pos });
                    self.brush.lift();
                    if self.is_using_tool(controls, tools) {
                        self.apply_tool(editor, tools, pos, picture);
                    }
                }
                Event::PointerMoved(position) => self.drag_to(editor, tools, position, picture),
                Event::MouseWheel { unit, delta, .. } if is_hovered => {
                    let notches = if unit == MouseWheelUnit::Point { delta.y / POINTS_PER_NOTCH } else { delta.y };
                    controls.scroll(notches.into());
                }
                Event::Zoom(factor) if is_hovered => controls.magnify(factor.into()),
                Event::WindowFocused(false) => controls.release_keys(),
                // A key that is pressed with Ctrl is a shortcut, and Ctrl+S must not fly backwards.
                Event::Key { key, physical_key, pressed, modifiers, .. } if !(pressed && modifiers.command) => {
                    controls.is_shift_down = modifiers.shift;
                    let code = format!("Key{}", physical_key.unwrap_or(key).name());
                    let is_flight_key = controls.set_flight_key(&code, pressed);
                    if pressed && !is_flight_key {
                        controls.press(browser_name(key));
                    }
                }
                _ => {}
            }
        }
        self.brush.commit(editor);
        let controls = &editor.viewer.controls;
        if controls.camera() != old_camera || controls.is_moving() {
            editor.needs_paint = true;
        }
    }

    /// Whether the present drag works with a tool, rather than moves the camera.
    fn is_using_tool(&self, controls: &Controls, tools: &ToolSettings) -> bool {
        let is_left_drag = self.drag.is_some_and(|drag| drag.button == PointerButton::Primary);
        is_left_drag && tools.tool != Tool::Orbit && !controls.is_shift_down
    }

    fn drag_to(&mut self, editor: &mut Editor, tools: &ToolSettings, position: Pos2, picture: Rect) {
        let Some(mut drag) = self.drag else { return };
        if !self.is_using_tool(&editor.viewer.controls, tools) {
            // While a tool has the left button, the right one orbits.
            let orbit_button =
                if tools.tool == Tool::Orbit { PointerButton::Primary } else { PointerButton::Secondary };
            let heights = (position - drag.last_position) / picture.height();
            editor.viewer.controls.drag(heights.x.into(), (-heights.y).into(), drag.button != orbit_button);
            drag.last_position = position;
        } else if tools.tool == Tool::Emphasis {
            self.apply_tool(editor, tools, position, picture);
        } else {
            let spacing = (DAB_SPACING_RADII * tools.brush_radius * picture.height()).max(DAB_SPACING_MIN);
            while drag.last_position.distance(position) >= spacing {
                drag.last_position += (position - drag.last_position).normalized() * spacing;
                self.apply_tool(editor, tools, drag.last_position, picture);
            }
        }
        self.drag = Some(drag);
    }

    fn apply_tool(&mut self, editor: &mut Editor, tools: &ToolSettings, position: Pos2, picture: Rect) {
        let point: [f32; 2] = ((position - picture.min) / picture.size()).into();
        match tools.tool {
            Tool::Orbit => {}
            Tool::Comb => self.brush.comb(editor, tools, point),
            Tool::Importance => self.brush.paint_importance(editor, tools, point),
            Tool::Emphasis => emphasise(editor, point),
        }
    }
}

/// The name that a browser gives a key, which is what [`Controls`] takes.
fn browser_name(key: Key) -> &'static str {
    match key {
        Key::ArrowLeft => "ArrowLeft",
        Key::ArrowRight => "ArrowRight",
        Key::ArrowUp => "ArrowUp",
        Key::ArrowDown => "ArrowDown",
        // egui's symbol for this key is a true minus sign.
        Key::Minus => "-",
        key => key.symbol_or_name(),
    }
}
