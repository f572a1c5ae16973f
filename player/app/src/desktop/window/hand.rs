//! The mouse and the keyboard over the picture: the camera, and the tools that work on a model's surface.

use egui::{Event, Key, MouseWheelUnit, PointerButton, Pos2, Rect};
use impasto_formats::scene::{Scene, assign};
use impasto_render::Hit;

use super::studio::Studio;

const POINTS_PER_NOTCH: f32 = 60.0;
/// The distance between dabs, in their radii.
const DAB_STEP: f32 = 0.4;
/// A comb's direction is taken over this many steps, since a single one is as rough as the surface's splats.
const COMB_STEPS: usize = 3;
/// The share of detail that is left around a new point of emphasis.
const AROUND: f32 = 0.25;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tool {
    #[default]
    Orbit,
    Comb,
    Importance,
    Emphasis,
}

pub struct Hand {
    pub tool: Tool,
    /// In picture heights.
    pub radius: f32,
    pub importance: f32,
    /// The button that went down on the picture, and where it last had an effect.
    held: Option<(PointerButton, Pos2)>,
    /// The unbroken run of surface that it has just passed over.
    trail: Vec<Hit>,
}

/// Where a dab goes: in which object, and in which of its lists.
enum Dab {
    Comb(usize, [f32; 7]),
    Importance(usize, [f32; 5]),
}

fn gap(a: &Hit, b: &Hit) -> [f32; 3] {
    [0, 1, 2].map(|axis| b.point[axis] - a.point[axis])
}

fn length([x, y, z]: [f32; 3]) -> f32 {
    x.hypot(y).hypot(z)
}

impl Hand {
    pub fn new() -> Self {
        Self { tool: Tool::default(), radius: 0.06, importance: 1.0, held: None, trail: Vec::new() }
    }

    /// Takes a frame's `events` in order. The picture is in `rect`, and `is_bare` says where nothing covers it.
    pub fn hear(&mut self, studio: &mut Studio, events: &[Event], rect: Rect, is_bare: impl Fn(Option<Pos2>) -> bool) {
        let (before, mut dabs) = (studio.viewer.controls.camera, Vec::new());
        for event in events {
            let controls = &mut studio.viewer.controls;
            match *event {
                Event::PointerButton { pos, button, pressed, modifiers } => {
                    (self.held, controls.shift) =
                        ((pressed && is_bare(Some(pos))).then_some((button, pos)), modifiers.shift);
                    self.trail.clear();
                    if self.is_working(studio) {
                        self.work(studio, pos, rect, &mut dabs);
                    }
                }
                Event::PointerMoved(pos) => self.move_to(studio, pos, rect, &mut dabs),
                Event::MouseWheel { unit, delta, .. } if is_bare(None) => {
                    controls.scroll(f64::from(if unit == MouseWheelUnit::Point {
                        delta.y / POINTS_PER_NOTCH
                    } else {
                        delta.y
                    }));
                }
                Event::Zoom(factor) if is_bare(None) => controls.magnify(factor.into()),
                Event::WindowFocused(false) => controls.release(),
                Event::Key { key, physical_key, pressed, modifiers, .. } if !(pressed && modifiers.command) => {
                    controls.shift = modifiers.shift;
                    if !controls.hold(&format!("Key{}", physical_key.unwrap_or(key).name()), pressed) && pressed {
                        controls.press(&name_of(key));
                    }
                }
                _ => {}
            }
        }
        if !dabs.is_empty() {
            studio.edit(move |scene| dabs.iter().for_each(|dab| dab.add_to(scene)));
        }
        studio.is_due |= studio.viewer.controls.camera != before || studio.viewer.controls.is_moving();
    }

    fn is_working(&self, studio: &Studio) -> bool {
        self.tool != Tool::Orbit
            && !studio.viewer.controls.shift
            && matches!(self.held, Some((PointerButton::Primary, _)))
    }

    fn move_to(&mut self, studio: &mut Studio, pos: Pos2, rect: Rect, dabs: &mut Vec<Dab>) {
        let Some((button, mut last)) = self.held else { return };
        if !self.is_working(studio) {
            let moved = (pos - last) / rect.height();
            // With a tool in the left hand, the right one orbits.
            let turns =
                button == if self.tool == Tool::Orbit { PointerButton::Primary } else { PointerButton::Secondary };
            studio.viewer.controls.drag(moved.x.into(), (-moved.y).into(), !turns);
            last = pos;
        } else if self.tool == Tool::Emphasis {
            self.work(studio, pos, rect, dabs);
        } else {
            let step = (DAB_STEP * self.radius * rect.height()).max(2.0);
            while last.distance(pos) >= step {
                last += (pos - last).normalized() * step;
                self.work(studio, last, rect, dabs);
            }
        }
        self.held = Some((button, last));
    }

    fn work(&mut self, studio: &mut Studio, pos: Pos2, rect: Rect, dabs: &mut Vec<Dab>) {
        let point: [f32; 2] = ((pos - rect.min) / rect.size()).into();
        if self.tool == Tool::Emphasis {
            let [x, y] = point.map(|share| (share.clamp(0.0, 1.0) * 1e3).round() / 1e3);
            let is_first = studio.viewer.show.look.style.emphasis.around == 1.0;
            return studio.edit(move |scene| {
                assign(&mut scene.set, "emphasis.point", &format!("[{x}, {y}]"));
                if is_first {
                    assign(&mut scene.set, "emphasis.around", &AROUND.to_string());
                }
            });
        }
        let Some((hit, object)) = studio.viewer.pick(point) else { return self.trail.clear() };
        let ([x, y, z], radius) = (hit.point, self.radius * hit.picture_height);
        if self.tool == Tool::Importance {
            return dabs.push(Dab::Importance(object, [x, y, z, radius, self.importance]));
        }
        let has_leapt =
            |last: &Hit| (last.model, last.copy) != (hit.model, hit.copy) || length(gap(last, &hit)) > 3.0 * radius;
        if self.trail.last().is_some_and(has_leapt) {
            self.trail.clear();
        }
        self.trail.push(hit);
        let way = gap(&self.trail[self.trail.len().saturating_sub(COMB_STEPS + 1)], &hit);
        if length(way) > 0.0 {
            let [dx, dy, dz] = way.map(|part| (part / length(way) * 1e3).round() / 1e3);
            // The first point had no direction until now.
            let points = &self.trail[if self.trail.len() == 2 { 0 } else { self.trail.len() - 1 }..];
            dabs.extend(
                points.iter().map(|Hit { point: [x, y, z], .. }| Dab::Comb(object, [*x, *y, *z, radius, dx, dy, dz])),
            );
        }
    }
}

impl Dab {
    fn add_to(&self, scene: &mut Scene) {
        match *self {
            Self::Comb(object, dab) => scene.objects.get_mut(object).into_iter().for_each(|own| own.comb.push(dab)),
            Self::Importance(object, dab) => {
                scene.objects.get_mut(object).into_iter().for_each(|own| own.importance.push(dab))
            }
        }
    }
}

fn name_of(key: Key) -> String {
    match key {
        Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown => format!("{key:?}"),
        Key::Minus => "-".into(),
        key => key.symbol_or_name().into(),
    }
}
