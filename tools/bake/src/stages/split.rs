//! Stores one piece of the input, without its duplicates and in compact blocks.

use impasto_import::{Mesh, Up};
use serde::{Deserialize, Serialize};

use super::Context;
use super::points::{Fitting, Point};
use crate::cloud::BLANK;
use crate::disk::shelve;
use crate::job::Step;
use crate::math::Box3;
use crate::morton::Curve;
use crate::space::Space;
use crate::{BakeError, Progress, resample};

/// The shelves of all points, and of those to be surveyed.
pub const POINTS: &str = "points";
pub const SURVEYED: &str = "surveyed";

#[derive(Serialize, Deserialize)]
pub struct Piece {
    pub bounds: Box3<f64>,
    pub sample: Vec<Point>,
    pub fitting: Fitting,
}

pub fn run(context: &Context, task: usize) -> Result<(), BakeError> {
    let order = &context.order;
    let mut pieces = order.scans.iter().flat_map(|scan| scan.piece_sizes().enumerate().map(move |piece| (scan, piece)));
    let before: u64 = pieces.by_ref().take(task).map(|(_, (_, size))| size).sum();
    let (scan, (number, size)) = pieces.next().ok_or_else(|| BakeError::Foreign(context.scratch.folder().into()))?;
    let mut read = scan.read(number)?;
    read.retain_solid();
    let colors = read.colors.into_iter().chain(std::iter::repeat(BLANK));
    let points: Vec<Point> =
        read.positions.into_iter().zip(colors).map(|(position, color)| Point::of_scan(position, color)).collect();
    let kept_of = |read: u64| (u128::from(read) * u128::from(order.points) / u128::from(order.points_read)) as usize;
    store(context, task, &points, kept_of(before + size) - kept_of(before), Fitting::Scan(None))
}

/// A mesh is resampled whole, and all its pieces are stored at once.
pub fn run_on_mesh(context: &Context, mesh: &Mesh, progress: &dyn Progress) -> Result<(), BakeError> {
    let order = &context.order;
    let space = Space::around_mesh(mesh, order.up.unwrap_or(Up::Y));
    let samples = resample::resample(mesh, &space, order.points as usize, progress)?;
    let point = |i: usize| {
        let position = space.source(&samples.positions[i]);
        let part = order.layout.as_ref().map(|layout| layout.region_at(&position).into());
        Point::of_mesh(
            position,
            samples.colors[i],
            samples.normals[i],
            part.unwrap_or(order.parts.numbers[samples.parts[i] as usize]),
        )
    };
    (0..order.pieces()).try_for_each(|task| {
        let numbers = task * order.tile_points..samples.positions.len().min((task + 1) * order.tile_points);
        store(context, task, &numbers.map(point).collect::<Vec<_>>(), usize::MAX, Fitting::Mesh(samples.size))
    })
}

/// Keeps at most `quota` of `points`, evenly.
fn store(context: &Context, task: usize, points: &[Point], quota: usize, fitting: Fitting) -> Result<(), BakeError> {
    let (order, scratch) = (&context.order, &context.scratch);
    let mut curve = Curve::new(points.len(), |number| points[number].position.into()).distinct();
    if quota < curve.len() {
        curve = curve.filter(|rank| rank * quota % curve.len() < quota);
    }
    let every = |stride: usize| curve.filter(|rank| rank % stride == 0);
    let bounds = shelve(scratch, POINTS, task, points, &curve)?;
    shelve(scratch, SURVEYED, task, points, &every(order.survey_stride()))?;
    scratch
        .save(&Step::Split.record(task), &Piece { bounds, sample: every(order.sample_stride()).pick(points), fitting })
}
