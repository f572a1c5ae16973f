//! What the tools leave in a scene: dabs of combing and importance on a model's surface, and the point of emphasis.
//!
//! A `point` is given as fractions of the picture, from its left and from its top.

use impasto_formats::scene::{Scene, assign};
use impasto_render::Hit;
use impasto_scene::Pick;

use super::tools::ToolSettings;
use crate::editor::Editor;

/// The comb's direction is taken over this many steps, since a single step is as rough as the surface's splats.
const DIRECTION_STEPS: usize = 3;
/// A step of more than this many brush radii has jumped to another surface, and gives no direction.
const JUMP_RADII: f32 = 3.0;
/// The fraction of detail that is left away from the first point of emphasis.
const FIRST_DETAIL_OUTSIDE: f32 = 0.25;

/// One touch of a brush, in the model's own space.
struct Dab {
    object_index: usize,
    centre: [f32; 3],
    radius: f32,
    kind: DabKind,
}

enum DabKind {
    Comb { direction: [f32; 3] },
    Importance { value: f32 },
}

impl Dab {
    fn add_to(&self, scene: &mut Scene) {
        let Some(object) = scene.objects.get_mut(self.object_index) else { return };
        let [x, y, z] = self.centre;
        match self.kind {
            DabKind::Comb { direction: [dx, dy, dz] } => object.comb.push([x, y, z, self.radius, dx, dy, dz]),
            DabKind::Importance { value } => object.importance.push([x, y, z, self.radius, value]),
        }
    }
}

/// Gathers the dabs of a frame, so that they make one edit.
#[derive(Default)]
pub struct SurfaceBrush {
    /// The unbroken run of surface that the comb has just passed over.
    trail: Vec<Hit>,
    new_dabs: Vec<Dab>,
}

impl SurfaceBrush {
    /// Ends the comb's trail, so that the next dab takes no direction from it.
    pub fn lift(&mut self) {
        self.trail.clear();
    }

    pub fn paint_importance(&mut self, editor: &Editor, settings: &ToolSettings, point: [f32; 2]) {
        let Some(Pick { hit, object_index }) = editor.viewer.pick(point) else { return };
        self.new_dabs.push(Dab {
            object_index,
            centre: hit.point,
            radius: settings.brush_radius * hit.picture_height,
            kind: DabKind::Importance { value: settings.importance },
        });
    }

    pub fn comb(&mut self, editor: &Editor, settings: &ToolSettings, point: [f32; 2]) {
        let Some(Pick { hit, object_index }) = editor.viewer.pick(point) else {
            self.lift();
            return;
        };
        let radius = settings.brush_radius * hit.picture_height;
        if let Some(last) = self.trail.last() {
            let is_same_copy = last.model == hit.model && last.copy == hit.copy;
            if !is_same_copy || length(offset(last, &hit)) > JUMP_RADII * radius {
                self.lift();
            }
        }
        self.trail.push(hit);

        let earlier_hit = &self.trail[self.trail.len().saturating_sub(DIRECTION_STEPS + 1)];
        let travel = offset(earlier_hit, &hit);
        let distance = length(travel);
        if distance > 0.0 {
            let direction = travel.map(|component| to_thousandths(component / distance));
            let dab_at = |centre| Dab { object_index, centre, radius, kind: DabKind::Comb { direction } };
            // The first point of a trail has no direction until the second comes.
            if let [first_hit, _] = &self.trail[..] {
                self.new_dabs.push(dab_at(first_hit.point));
            }
            self.new_dabs.push(dab_at(hit.point));
        }
    }

    /// Adds the gathered dabs to the scene.
    pub fn commit(&mut self, editor: &mut Editor) {
        if self.new_dabs.is_empty() {
            return;
        }
        let dabs = std::mem::take(&mut self.new_dabs);
        editor.edit(move |scene| {
            for dab in &dabs {
                dab.add_to(scene);
            }
        });
    }
}

/// Moves the point of emphasis, and turns the emphasis on if the style has none.
pub fn emphasise(editor: &mut Editor, point: [f32; 2]) {
    let [x, y] = point.map(|fraction| to_thousandths(fraction.clamp(0.0, 1.0)));
    let has_no_emphasis = editor.loaded().look.style.emphasis.around == 1.0;
    editor.edit(move |scene| {
        assign(&mut scene.set, "emphasis.point", &format!("[{x}, {y}]"));
        if has_no_emphasis {
            assign(&mut scene.set, "emphasis.around", &FIRST_DETAIL_OUTSIDE.to_string());
        }
    });
}

fn offset(from: &Hit, to: &Hit) -> [f32; 3] {
    [0, 1, 2].map(|axis| to.point[axis] - from.point[axis])
}

fn length([x, y, z]: [f32; 3]) -> f32 {
    x.hypot(y).hypot(z)
}

/// Keeps a number short in a saved scene.
fn to_thousandths(value: f32) -> f32 {
    (value * 1e3).round() / 1e3
}
