//! The timeline under the picture: the play button, the playhead and the camera's keys. Times are in seconds.

use std::time::Duration;

use egui::{Align, Button, Color32, Label, Layout, Sense, Shape, Stroke, Ui, pos2, vec2};
use impasto_formats::scene::{Pose, Scene};
use impasto_scene::pose_of;

use super::theme::OCHRE;
use crate::editor::Editor;

/// After a new last key, the playhead moves on by this much, to where the next key would be.
const KEY_GAP: f64 = 2.0;
/// The length of the track when nothing gives it one, and its least length when there are keys.
const DEFAULT_LENGTH: f64 = 8.0;
/// The time of a new key is rounded to this many steps a second, to be easy to read in a scene file.
const KEY_STEPS_PER_SECOND: f64 = 100.0;
/// The playhead is on a key that is nearer than this, which is a little over half such a step.
const KEY_TOLERANCE: f64 = 0.006;
/// A loop is taken to be this much longer than it is, so that a playhead at its very end does not wrap to the start.
const LOOP_STRETCH: f64 = 1.0 + 1e-6;
/// The pointer must be further than this from the playhead to move it.
const SEEK_DISTANCE_MIN: f64 = 1e-6;

/// The playhead snaps to a key from this many points away.
const SNAP_POINTS: f32 = 6.0;
const ROW_HEIGHT: f32 = 20.0;
/// Fits both labels of the button that adds a key. If its width changed when a key was pressed, the track would stretch
/// and take that key from under the pointer.
const KEY_BUTTON_WIDTH: f32 = 108.0;
const TRACK_WIDTH_MIN: f32 = 20.0;
const TRACK_THICKNESS: f32 = 6.0;
const TRACK_COLOR: Color32 = Color32::from_gray(60);
const KEY_COLOR: Color32 = Color32::from_rgb(240, 200, 90);
/// The corners of a key's diamond, in points from its centre.
const KEY_CORNERS: [[f32; 2]; 4] = [[0.0, -7.0], [6.0, 0.0], [0.0, 7.0], [-6.0, 0.0]];

/// The times that one frame of the timeline shows.
struct Timeline {
    key_times: Vec<f64>,
    playhead: f64,
    length: f64,
}

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let timeline = Timeline::of(editor);
    ui.add_space(5.0);
    ui.horizontal(|ui| {
        show_play_button(ui, editor);
        // From the right, so that the track can take the room that is left.
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            timeline.show_key_buttons(ui, editor);
            ui.add_sized([46.0, ROW_HEIGHT], Label::new(format!("{:.1} s", timeline.playhead)));
            if let Some(time) = timeline.show_track(ui) {
                editor.seek(Duration::from_secs_f64(time));
            }
        });
    });
}

fn show_play_button(ui: &mut Ui, editor: &mut Editor) {
    let button = Button::new(if editor.is_running() { "Pause" } else { "Play" }).min_size(vec2(52.0, ROW_HEIGHT));
    let button = ui
        .add_enabled(editor.can_play(), button)
        .on_hover_text("Space")
        .on_disabled_hover_text("Nothing moves yet. Add two keys for the camera.");
    if button.clicked() {
        editor.toggle_playing();
    }
}

impl Timeline {
    fn of(editor: &Editor) -> Self {
        let key_times: Vec<f64> = editor.scene().keys.iter().filter_map(|key| key.time).collect();
        let duration = editor.video.duration.or(editor.loaded().duration());
        let loop_length = duration.map(|duration| duration.as_secs_f64()).filter(|&seconds| seconds > 0.0);

        // The clock of a clip or of flowing strokes runs on for ever, so the playhead wraps round.
        let mut playhead = editor.viewer.time.as_secs_f64();
        if key_times.is_empty() && editor.can_play() {
            playhead %= loop_length.unwrap_or(DEFAULT_LENGTH) * LOOP_STRETCH;
        }
        let length = match key_times.last() {
            // Leave room for two more keys.
            Some(last) => (last + 2.0 * KEY_GAP).max(DEFAULT_LENGTH).max(loop_length.unwrap_or(0.0)),
            None => loop_length.unwrap_or(DEFAULT_LENGTH),
        };
        Self { key_times, playhead, length }
    }

    fn show_key_buttons(&self, ui: &mut Ui, editor: &mut Editor) {
        let key_at_playhead = self.key_times.iter().position(|time| (time - self.playhead).abs() < KEY_TOLERANCE);

        let remove = ui.add_enabled(key_at_playhead.is_some(), Button::new("Remove key"));
        if remove.on_disabled_hover_text("Click a key on the line first.").clicked()
            && let Some(index) = key_at_playhead
        {
            editor.edit(move |scene| {
                if index < scene.keys.len() {
                    scene.keys.remove(index);
                }
            });
        }

        let label = if key_at_playhead.is_some() { "Replace key" } else { "Add camera key" };
        let add = ui.add(Button::new(label).min_size(vec2(KEY_BUTTON_WIDTH, 0.0)));
        let tooltip = "Keeps this view at this time. Move the camera and add another, and it travels between them.";
        if add.on_hover_text(tooltip).clicked() {
            self.add_key(editor, key_at_playhead);
        }
    }

    /// Makes the present view a key at the playhead, in place of any key there, and pauses.
    fn add_key(&self, editor: &mut Editor, replaced_index: Option<usize>) {
        let time = (self.playhead * KEY_STEPS_PER_SECOND).round() / KEY_STEPS_PER_SECOND;
        let mut key = pose_of(&editor.viewer.controls.camera());
        key.time = Some(replaced_index.map_or(time, |index| self.key_times[index]));
        editor.edit(move |scene| insert_key(scene, key.clone()));

        // A video stays at the frame that it shows.
        let is_new_last_key = replaced_index.is_none() && self.key_times.iter().all(|&key_time| key_time < time);
        let moves_on = is_new_last_key && !editor.video.is_seekable();
        editor.viewer.is_playing = false;
        editor.viewer.time = Duration::from_secs_f64(if moves_on { time + KEY_GAP } else { time });
    }

    /// Draws the track, its keys and the playhead. Returns the time to go to, while the pointer is held on the track.
    fn show_track(&self, ui: &mut Ui) -> Option<f64> {
        let size = vec2(ui.available_width().max(TRACK_WIDTH_MIN), ROW_HEIGHT);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        let response = response.accessible_name("Timeline");
        let track = rect.shrink2(vec2(SNAP_POINTS, 0.0));
        let point_at = |time: f64| {
            let fraction = (time / self.length).min(1.0) as f32;
            pos2(track.left() + track.width() * fraction, track.center().y)
        };

        let painter = ui.painter();
        painter.line_segment([point_at(0.0), point_at(self.length)], Stroke::new(TRACK_THICKNESS, TRACK_COLOR));
        painter.line_segment([point_at(0.0), point_at(self.playhead)], Stroke::new(TRACK_THICKNESS, OCHRE));
        for &time in &self.key_times {
            let corners = KEY_CORNERS.map(|[x, y]| point_at(time) + vec2(x, y));
            painter.add(Shape::convex_polygon(corners.into(), KEY_COLOR, Stroke::NONE));
        }
        painter.vline(point_at(self.playhead).x, rect.y_range(), Stroke::new(2.0, Color32::WHITE));

        let pointer_x = response.interact_pointer_pos()?.x;
        let pointed_key = self.key_times.iter().find(|&&time| (point_at(time).x - pointer_x).abs() < SNAP_POINTS);
        let pointed_fraction = ((pointer_x - track.left()) / track.width()).clamp(0.0, 1.0);
        let time = pointed_key.copied().unwrap_or(f64::from(pointed_fraction) * self.length);
        ((time - self.playhead).abs() > SEEK_DISTANCE_MIN).then_some(time)
    }
}

/// Adds a `key` in order of time. It replaces any key at the same time, and takes over that key's easing.
fn insert_key(scene: &mut Scene, mut key: Pose) {
    key.ease = scene.keys.iter().any(|old| old.time == key.time && old.ease);
    scene.keys.retain(|old| old.time != key.time);
    let index = scene.keys.partition_point(|old| old.time < key.time);
    scene.keys.insert(index, key);
}
