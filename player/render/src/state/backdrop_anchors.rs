//! Anchors for the backdrop's strokes, fixed to the ground and to a box of sky about the camera.
//!
//! Each square is an endless quadtree whose points are born as the model's are, so the backdrop
//! keeps its density through a zoom and never slides like a pane of glass.

use impasto_formats::hash::{derive, random};
use impasto_formats::style::Support;
use nalgebra::{Vector2, Vector3};

use crate::frustum::Frustum;
use crate::gpu::data::{self, BackdropAnchor as Anchor};
use crate::streaming::birth;

pub const ANCHORS_MAX: usize = 131_072;
/// Half the side of the ground and of the sky, in radii of the model.
const HALF_SIDE: f64 = 5.0;
/// Ground seen edge on keeps at least this share of its strokes.
const FACING_MIN: f64 = 0.1;
const DEPTH_MAX: u32 = 30;

/// A square in view space.
struct Square {
    centre: Vector3<f64>,
    axes: [Vector3<f64>; 2],
    is_ground: bool,
}

struct Cell {
    centre: Vector2<f64>,
    side: f64,
    /// The point that it has inherited, or was born with.
    point: Vector2<f64>,
    seed: u32,
    depth: u32,
}

struct Sower<'a> {
    lens: &'a Frustum,
    look: &'a data::Style,
    /// The spacing of the finest layer, in picture heights.
    finest: f64,
    anchors: Vec<Anchor>,
}

pub fn place(lens: &Frustum, stage: &data::Model, lighting: &data::Lighting, look: &data::Style) -> Vec<Anchor> {
    let on_backdrop = look.layers.iter().filter(|layer| layer.support == Support::Backdrop as u32);
    let finest = on_backdrop.map(|layer| f64::from(layer.spacing)).fold(f64::INFINITY, f64::min);
    let mut sower = Sower { lens, look, finest, anchors: Vec::new() };

    let half_side = HALF_SIDE * f64::from(stage.radius);
    let axis = |index: usize| lens.view_from_world.column(index % 3).into_owned();
    let sky = (0..6).map(|face| {
        let side = if face < 3 { half_side } else { -half_side };
        Square { centre: axis(face) * side, axes: [axis(face + 1), axis(face + 2)], is_ground: false }
    });
    let foot = Vector3::new(stage.centre[0], lighting.floor_height, stage.centre[2]).cast();
    let ground = (lighting.ground_visibility > 0.0).then(|| Square {
        centre: lens.view_from_world * foot,
        axes: [axis(0), axis(2)],
        is_ground: true,
    });
    for (seed, square) in (0..).zip(sky.chain(ground)) {
        sower.divide(
            &square,
            Cell {
                centre: Vector2::zeros(),
                side: 2.0 * half_side,
                point: Vector2::repeat(0.1 * half_side),
                seed,
                depth: 0,
            },
        );
    }
    sower.anchors.truncate(ANCHORS_MAX);
    sower.anchors
}

impl Square {
    fn at(&self, point: &Vector2<f64>) -> Vector3<f64> {
        self.centre + self.axes[0] * point.x + self.axes[1] * point.y
    }

    /// How much of its area a patch at `depth` shows to the picture, against one that faces it.
    fn facing(&self, depth: f64) -> f64 {
        (self.axes[0].cross(&self.axes[1]).dot(&self.centre).abs() / depth).max(FACING_MIN)
    }
}

impl Sower<'_> {
    fn divide(&mut self, square: &Square, cell: Cell) {
        let (centre, radius) = (square.at(&cell.centre), cell.side * std::f64::consts::FRAC_1_SQRT_2);
        let nearest = (centre.z - radius).max(self.lens.near);
        let seen_side = cell.side * square.facing(nearest).sqrt() / self.lens.world_per_picture(nearest);
        let is_full = cell.depth == DEPTH_MAX || self.anchors.len() >= ANCHORS_MAX;
        // The margin of √2 is for spacings that are rounded down, without transitions.
        if seen_side * std::f64::consts::SQRT_2 < self.finest || is_full || !self.lens.sees(&centre, radius) {
            return;
        }
        let heir = u32::from(cell.point.x > cell.centre.x) + 2 * u32::from(cell.point.y > cell.centre.y);
        // The quarter opposite the heir comes first.
        let children = [0, 3, 1 + (cell.seed & 1), 2 - (cell.seed & 1)].map(|flip| heir ^ flip);
        let mut rank = 0;
        let children = children.map(|quarter| {
            let (side, seed) = (cell.side / 2.0, derive(cell.seed, quarter));
            let centre = cell.centre + Vector2::new(quarter & 1, quarter >> 1).map(|bit| (f64::from(bit) - 0.5) * side);
            let mut point = cell.point;
            if rank > 0 {
                point = centre + Vector2::new(4, 5).map(|stream| (f64::from(random(seed, stream)) - 0.5) * 0.7 * side);
                self.sow(square, &point, birth(cell.side as f32, rank, seed), seed);
            }
            rank += 1;
            Cell { centre, side, point, seed, depth: cell.depth + 1 }
        });
        children.into_iter().for_each(|child| self.divide(square, child));
    }

    fn sow(&mut self, square: &Square, point: &Vector2<f64>, birth: f32, seed: u32) {
        let view = square.at(point);
        if !self.lens.sees(&view, 0.0) {
            return;
        }
        let scale = (self.lens.world_per_picture(view.z) / square.facing(view.z).sqrt()) as f32;
        for (number, layer) in (0..)
            .zip(&self.look.layers)
            .filter(|(_, layer)| layer.support == Support::Backdrop as u32 && layer.opacity > 0.0)
        {
            let wanted = if self.look.has_transitions == 0 {
                (layer.spacing * scale).log2().round().exp2()
            } else {
                layer.spacing * scale
            };
            if birth > wanted {
                self.anchors.push(Anchor {
                    position: (view.xy() * (self.lens.focal / view.z)).cast().into(),
                    spacing: wanted / scale,
                    age: birth / wanted,
                    birth,
                    seed: derive(seed, number + if self.look.has_transitions == 0 { wanted.to_bits() } else { 0 }),
                    layer: number,
                    is_on_ground: square.is_ground.into(),
                });
            }
        }
    }
}
