//! Places the anchors of the backdrop's strokes, on the ground and on a box of sky about the camera.
//!
//! Each square is an endless quadtree whose points get their birth spacings as a model's nodes do. So the backdrop
//! keeps its density through a zoom, and never slides like a pane of glass.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use impasto_formats::hash::{derive, random};
use impasto_shaders::constants::ON_BACKDROP;
use nalgebra::{Vector2, Vector3};

use crate::frustum::Frustum;
use crate::gpu::data::{self, BackdropAnchor};
use crate::streaming::birth_spacing;

pub const ANCHORS_MAX: usize = 131_072;
/// Half the side of the ground and of the sky, in radii of the stage.
const HALF_SIDE: f64 = 5.0;
/// Ground that is seen edge on keeps at least this share of its strokes.
const FACING_MIN: f64 = 0.1;
/// A new point lies within this share of its cell's side, about the cell's centre.
const JITTER: f64 = 0.7;
const TREE_DEPTH_MAX: u32 = 30;

/// The ground, or one face of the sky, in view space.
struct Square {
    centre: Vector3<f64>,
    axes: [Vector3<f64>; 2],
    is_ground: bool,
}

impl Square {
    fn in_view(&self, point: &Vector2<f64>) -> Vector3<f64> {
        self.centre + self.axes[0] * point.x + self.axes[1] * point.y
    }

    /// The share of its area that a patch at `depth` shows to the picture, against a patch that faces the camera.
    fn facing(&self, depth: f64) -> f64 {
        let distance_from_plane = self.axes[0].cross(&self.axes[1]).dot(&self.centre).abs();
        (distance_from_plane / depth).max(FACING_MIN)
    }
}

/// A cell of a square's quadtree, in the square's own coordinates.
struct Cell {
    centre: Vector2<f64>,
    side: f64,
    /// The point that the cell has inherited, or was born with.
    point: Vector2<f64>,
    seed: u32,
    tree_depth: u32,
}

impl Cell {
    /// The four children, in the order in which they get their strokes. The first inherits this cell's point.
    fn children(&self) -> [Self; 4] {
        // Bit 0 of a quarter's number is for x, and bit 1 for y.
        let inheriting = u32::from(self.point.x > self.centre.x) + 2 * u32::from(self.point.y > self.centre.y);
        // The opposite quarter comes next, and then the other two in a random order.
        let coin = self.seed & 1;
        [0, 3, 1 + coin, 2 - coin].map(|flip| {
            let quarter = inheriting ^ flip;
            let side = self.side / 2.0;
            let seed = derive(self.seed, quarter);
            let centre = self.centre + Vector2::new(quarter & 1, quarter >> 1).map(|bit| (f64::from(bit) - 0.5) * side);
            let jitter = Vector2::new(4, 5).map(|stream| (f64::from(random(seed, stream)) - 0.5) * JITTER * side);
            let point = if quarter == inheriting { self.point } else { centre + jitter };
            Self { centre, side, point, seed, tree_depth: self.tree_depth + 1 }
        })
    }
}

/// `stage` is the bounding ball of the stage.
pub fn place(
    frustum: &Frustum,
    stage: &data::Model,
    lighting: &data::Lighting,
    style: &data::Style,
) -> Vec<BackdropAnchor> {
    let half_side = HALF_SIDE * f64::from(stage.radius);
    let world_axis = |index: usize| frustum.view_from_world.column(index % 3).into_owned();
    let mut squares = Vec::new();
    for face in 0..6 {
        let distance = if face < 3 { half_side } else { -half_side };
        let axes = [world_axis(face + 1), world_axis(face + 2)];
        squares.push(Square { centre: world_axis(face) * distance, axes, is_ground: false });
    }
    if lighting.ground_visibility > 0.0 {
        let under_stage = Vector3::new(stage.centre[0], lighting.floor_height, stage.centre[2]).cast();
        let axes = [world_axis(0), world_axis(2)];
        squares.push(Square { centre: frustum.view_from_world * under_stage, axes, is_ground: true });
    }

    let backdrop_layers = style.layers.iter().filter(|layer| layer.support == ON_BACKDROP);
    let finest_spacing = backdrop_layers.map(|layer| f64::from(layer.spacing)).fold(f64::INFINITY, f64::min);
    let mut placer = Placer { frustum, style, finest_spacing, anchors: Vec::new() };
    for (seed, square) in (0..).zip(&squares) {
        let point = Vector2::repeat(0.1 * half_side);
        placer.subdivide(square, &Cell { centre: Vector2::zeros(), side: 2.0 * half_side, point, seed, tree_depth: 0 });
    }
    placer.anchors.truncate(ANCHORS_MAX);
    placer.anchors
}

struct Placer<'a> {
    frustum: &'a Frustum,
    style: &'a data::Style,
    /// The spacing of the backdrop's finest layer, in picture heights.
    finest_spacing: f64,
    anchors: Vec<BackdropAnchor>,
}

impl Placer<'_> {
    fn subdivide(&mut self, square: &Square, cell: &Cell) {
        let is_full = cell.tree_depth == TREE_DEPTH_MAX || self.anchors.len() >= ANCHORS_MAX;
        if is_full || !self.may_have_strokes_within(square, cell) {
            return;
        }
        let children = cell.children();
        for (rank, child) in (1..).zip(&children[1..]) {
            self.add_anchors(square, child, birth_spacing(cell.side as f32, rank, child.seed));
        }
        for child in &children {
            self.subdivide(square, child);
        }
    }

    /// Whether the cell is in view, and larger in the picture than the finest layer's spacing.
    fn may_have_strokes_within(&self, square: &Square, cell: &Cell) -> bool {
        let centre = square.in_view(&cell.centre);
        let radius = cell.side * FRAC_1_SQRT_2;
        let nearest_depth = (centre.z - radius).max(self.frustum.near);
        let side_in_picture =
            cell.side * square.facing(nearest_depth).sqrt() / self.frustum.world_per_picture(nearest_depth);
        // The margin of √2 is for a style without transitions, whose spacings may be rounded down.
        side_in_picture * SQRT_2 >= self.finest_spacing && self.frustum.sees(&centre, radius)
    }

    /// Adds an anchor at the cell's point for each layer whose spacing there is below `birth`.
    fn add_anchors(&mut self, square: &Square, cell: &Cell, birth: f32) {
        let in_view = square.in_view(&cell.point);
        if !self.frustum.sees(&in_view, 0.0) {
            return;
        }
        let square_per_picture = (self.frustum.world_per_picture(in_view.z) / square.facing(in_view.z).sqrt()) as f32;
        for (index, layer) in (0..).zip(&self.style.layers) {
            if layer.support != ON_BACKDROP || layer.opacity <= 0.0 {
                continue;
            }
            let mut spacing = layer.spacing * square_per_picture;
            let mut stream = index;
            // Without transitions, spacings go by whole octaves, and each octave has strokes of its own.
            if self.style.has_transitions == 0 {
                spacing = spacing.log2().round().exp2();
                stream += spacing.to_bits();
            }
            if birth > spacing {
                self.anchors.push(BackdropAnchor {
                    position: (in_view.xy() * (self.frustum.focal / in_view.z)).cast().into(),
                    spacing: spacing / square_per_picture,
                    age: birth / spacing,
                    birth,
                    seed: derive(cell.seed, stream),
                    layer: index,
                    is_on_ground: square.is_ground.into(),
                });
            }
        }
    }
}
