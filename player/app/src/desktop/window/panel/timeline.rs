//! The bar under the picture: time, the camera's keys, and figures.

use std::time::Duration;

use egui::{Button, Color32, Sense, Stroke, Ui, pos2, vec2};
use impasto_render::Pages;

use super::super::save::pose_of;
use super::super::studio::{Figures, Studio};
use super::OCHRE;

/// The time that is left for the next key, and the least that the bar shows.
const KEY_GAP: f64 = 2.0;
const SECONDS_MIN: f64 = 8.0;
/// The playhead catches on a key from this many points away.
const CATCH: f32 = 6.0;

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    let (viewer, keys) = (&studio.viewer, &studio.scene().keys);
    let times: Vec<f64> = keys.iter().filter_map(|key| key.time).collect();
    let round =
        studio.reel.duration.or(viewer.show.duration()).map(|round| round.as_secs_f64()).filter(|round| *round > 0.0);
    let mut now = viewer.time.as_secs_f64();
    if times.is_empty() && studio.can_play() {
        now %= round.unwrap_or(SECONDS_MIN) * (1.0 + 1e-6);
    }
    let room = times.last().map(|last| (last + 2.0 * KEY_GAP).max(SECONDS_MIN));
    let end = room.into_iter().chain(round).reduce(f64::max).unwrap_or(SECONDS_MIN);
    ui.add_space(5.0);
    ui.horizontal(|ui| {
        let play = Button::new(if studio.is_running() { "Pause" } else { "Play" }).min_size(vec2(52.0, 20.0));
        let play = ui.add_enabled(studio.can_play(), play).on_hover_text("Space");
        if play.on_disabled_hover_text("Nothing moves yet. Add two keys for the camera.").clicked() {
            studio.toggle();
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            show_key_buttons(ui, studio, &times, now);
            ui.add_sized([46.0, 20.0], egui::Label::new(format!("{now:.1} s")));
            if let Some(time) = track(ui, &times, now, end) {
                studio.seek(Duration::from_secs_f64(time));
            }
        });
    });
    ui.add_space(2.0);
    ui.add(egui::Label::new(egui::RichText::new(figures(studio)).weak()).truncate());
}

fn show_key_buttons(ui: &mut Ui, studio: &mut Studio, times: &[f64], now: f64) {
    let time = (now * 100.0).round() / 100.0;
    let at = times.iter().position(|own| (own - now).abs() < 0.006);
    let remove = ui
        .add_enabled(at.is_some(), Button::new("Remove key"))
        .on_disabled_hover_text("Click a key on the line first.");
    if let Some(at) = at.filter(|_| remove.clicked()) {
        studio.edit(move |scene| _ = (at < scene.keys.len()).then(|| scene.keys.remove(at)));
    }
    let hint = "Keeps this view at this time. Move the camera and add another, and it travels between them.";
    if ui.button(if at.is_some() { "Replace key" } else { "Add camera key" }).on_hover_text(hint).clicked() {
        let mut key = pose_of(&studio.viewer.controls.camera);
        key.time = Some(at.map_or(time, |at| times[at]));
        studio.edit(move |scene| {
            let ease = scene.keys.iter().any(|own| own.time == key.time && own.ease);
            scene.keys.retain(|own| own.time != key.time);
            let at = scene.keys.partition_point(|own| own.time < key.time);
            scene.keys.insert(at, key.clone());
            scene.keys[at].ease = ease;
        });
        // After the last key, the playhead goes on to where the next would be.
        let is_last = at.is_none() && times.iter().all(|own| *own < time) && studio.reel.duration.is_none();
        studio.viewer.is_playing = false;
        studio.viewer.time = Duration::from_secs_f64(time + if is_last { KEY_GAP } else { 0.0 });
    }
}

/// Returns the time that is pointed at, while the button is down.
fn track(ui: &mut Ui, times: &[f64], now: f64, end: f64) -> Option<f64> {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width().max(20.0), 20.0), Sense::click_and_drag());
    let line = rect.shrink2(vec2(CATCH, 0.0));
    let place = |time: f64| pos2(line.left() + line.width() * (time / end).min(1.0) as f32, line.center().y);
    let painter = ui.painter();
    painter.line_segment([place(0.0), place(end)], Stroke::new(6.0, Color32::from_gray(60)));
    painter.line_segment([place(0.0), place(now)], Stroke::new(6.0, OCHRE));
    for &time in times {
        let corners = [vec2(0.0, -7.0), vec2(6.0, 0.0), vec2(0.0, 7.0), vec2(-6.0, 0.0)].map(|step| place(time) + step);
        painter.add(egui::Shape::convex_polygon(corners.into(), Color32::from_rgb(240, 200, 90), Stroke::NONE));
    }
    painter.vline(place(now).x, rect.y_range(), Stroke::new(2.0, Color32::WHITE));
    let x = response.interact_pointer_pos()?.x;
    let key = times.iter().copied().find(|&time| (place(time).x - x).abs() < CATCH);
    Some(key.unwrap_or(f64::from(((x - line.left()) / line.width()).clamp(0.0, 1.0)) * end))
        .filter(|time| (time - now).abs() > 1e-6)
}

fn figures(studio: &Studio) -> String {
    let painter = &studio.viewer.easel.painter;
    let strokes = studio.figures.as_ref().map(|figures| match figures {
        Figures::Moving(period, resolution) => {
            format!("{:.0} frames a second at {:.0}% resolution", period.as_secs_f32().recip(), 100.0 * resolution)
        }
        Figures::Resting(stats, time) => {
            let crowded = if stats.is_crowded { ", made broader to fit the budget" } else { "" };
            format!("{} strokes in {} ms{crowded}", stats.strokes_by_layer.iter().sum::<u32>(), time.as_millis())
        }
    });
    let megabytes = painter.bytes_read() as f64 / 1e6;
    let loading = match painter.pages() {
        Pages { drawn: 0, missing: 0, .. } => None,
        Pages { drawn, missing: 0, .. } => Some(format!("{drawn} pages of detail, {megabytes:.1} MB read")),
        Pages { drawn, missing, .. } => {
            Some(format!("{drawn} pages of detail, {megabytes:.1} MB read, loading {missing} more"))
        }
    };
    [strokes, loading].into_iter().flatten().collect::<Vec<_>>().join("   ·   ")
}
