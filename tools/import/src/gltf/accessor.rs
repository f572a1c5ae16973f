//! An accessor's values. They are decoded here, as the crate's readers take only float positions and panic on ranges
//! outside their buffer.

use std::ops::Range;

use gltf::Accessor;
use gltf::accessor::{DataType, sparse::IndexType};
use gltf::buffer::View;

use super::buffers::Buffers;
use super::draco;
use crate::Problem;
use crate::scalar::Scalar;

/// An accessor with no buffer view is all zeros, and so has no file size to bound its count.
const UNBACKED_COUNT_MAX: usize = if cfg!(fuzzing) { 1 << 16 } else { 1 << 24 };

pub const ALL_ROWS: Range<usize> = 0..usize::MAX;

/// Which elements to read of each accessor. The range may reach past their end.
pub struct Rows<'a> {
    pub buffers: &'a Buffers,
    pub range: Range<usize>,
}

fn outside() -> Problem {
    Problem::malformed("an accessor lies outside its buffer")
}

/// The shape of the elements in a buffer view.
#[derive(Clone, Copy)]
struct Layout {
    scalar: Scalar,
    lanes: usize,
    /// What stands for 1, in one that is normalised.
    full: Option<f64>,
}

impl Layout {
    fn of(accessor: &Accessor) -> Self {
        let (scalar, full) = match accessor.data_type() {
            DataType::I8 => (Scalar::I8, Some(127.0)),
            DataType::U8 => (Scalar::U8, Some(255.0)),
            DataType::I16 => (Scalar::I16, Some(32_767.0)),
            DataType::U16 => (Scalar::U16, Some(65_535.0)),
            DataType::U32 => (Scalar::U32, None),
            DataType::F32 => (Scalar::F32, None),
        };
        Self { scalar, lanes: accessor.dimensions().multiplicity(), full: full.filter(|_| accessor.normalized()) }
    }

    /// Lanes that the file lacks are 1, which suits a colour with no alpha.
    fn element<const N: usize>(self, stored: impl Fn(usize) -> f64) -> [f64; N] {
        let value = |lane| self.full.map_or(stored(lane), |full| (stored(lane) / full).max(-1.0));
        std::array::from_fn(|lane| if lane < self.lanes { value(lane) } else { 1.0 })
    }

    fn read<const N: usize>(
        self,
        view: &View,
        offset: usize,
        Rows { buffers, range }: &Rows,
    ) -> Result<Vec<[f64; N]>, Problem> {
        let (size, Some(last)) = (self.scalar.size(), range.len().checked_sub(1)) else { return Ok(Vec::new()) };
        let stride = view.stride().unwrap_or(size * self.lanes).max(1);
        let start = range.start.checked_mul(stride).and_then(|start| start.checked_add(offset));
        let len = last.checked_mul(stride).and_then(|len| len.checked_add(size * self.lanes));
        let (start, len) = start.zip(len).ok_or_else(outside)?;
        let bytes = buffers.read(view, start, len)?.ok_or_else(outside)?;
        Ok((0..=last)
            .map(|index| self.element(|lane| self.scalar.read(&bytes[index * stride + lane * size..])))
            .collect())
    }
}

/// An absent accessor gives an empty column.
pub fn column<const N: usize>(accessor: Option<Accessor>, rows: &Rows) -> Result<Vec<[f64; N]>, Problem> {
    let Some(accessor) = accessor else { return Ok(Vec::new()) };
    let (layout, buffers) = (Layout::of(&accessor), rows.buffers);
    let range = rows.range.start..rows.range.end.min(accessor.count());
    let mut values = match (accessor.view(), buffers.draco.get(&accessor.index())) {
        // Exporters count the vertices before they compress them, so only the mesh knows how many there are.
        (Some(view), Some(&attribute)) => {
            let values = draco::values(&*buffers.draco_mesh(&view)?, attribute, layout.lanes).ok_or_else(outside)?;
            let elements = values.chunks_exact(layout.lanes).skip(rows.range.start).take(rows.range.len());
            return Ok(elements.map(|element| layout.element(|lane| element[lane])).collect());
        }
        (Some(view), _) => layout.read(&view, accessor.offset(), &Rows { buffers, range: range.clone() })?,
        (None, _) if accessor.count() <= UNBACKED_COUNT_MAX => vec![[0.0; N]; range.len()],
        (None, _) => return Err(outside()),
    };
    let Some(sparse) = accessor.sparse() else { return Ok(values) };
    let (places, patches, all) = (sparse.indices(), sparse.values(), Rows { buffers, range: 0..sparse.count() });
    let scalar = match places.index_type() {
        IndexType::U8 => Scalar::U8,
        IndexType::U16 => Scalar::U16,
        IndexType::U32 => Scalar::U32,
    };
    let places = Layout { scalar, lanes: 1, full: None }.read(&places.view(), places.offset(), &all)?;
    for ([place], patch) in places.into_iter().zip(layout.read(&patches.view(), patches.offset(), &all)?) {
        let place = Some(place as usize).filter(|&place| place < accessor.count()).ok_or_else(outside)?;
        if range.contains(&place) {
            values[place - range.start] = patch;
        }
    }
    Ok(values)
}
