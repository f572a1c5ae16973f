//! Reads the values of accessors. We decode them ourselves, since the crate's readers take only float positions, and
//! panic on ranges outside their buffer.

use std::ops::Range;

use gltf::Accessor;
use gltf::accessor::DataType;
use gltf::accessor::sparse::{IndexType, Sparse};
use gltf::buffer::View;

use super::buffers::Buffers;
use super::draco;
use crate::error::Problem;
use crate::scalar::Scalar;

/// The most elements of an accessor with no buffer view. It is all zeros, and so has no file size to bound its count.
const ZERO_ELEMENTS_MAX: usize = if cfg!(fuzzing) { 1 << 16 } else { 1 << 24 };

/// Reads the same range of elements from any accessor.
pub struct AccessorReader<'a> {
    buffers: &'a Buffers,
    /// This may reach past the end of an accessor.
    range: Range<usize>,
}

impl<'a> AccessorReader<'a> {
    /// A reader of whole accessors.
    pub fn new(buffers: &'a Buffers) -> Self {
        Self { buffers, range: 0..usize::MAX }
    }

    pub fn with_range(&self, range: Range<usize>) -> Self {
        Self { buffers: self.buffers, range }
    }

    pub fn whole(&self) -> Self {
        Self::new(self.buffers)
    }

    /// The first `N` components of each element. An absent accessor has no elements.
    pub fn read<const N: usize>(&self, accessor: Option<Accessor>) -> Result<Vec<[f64; N]>, Problem> {
        let Some(accessor) = accessor else { return Ok(Vec::new()) };
        let format = ElementFormat::of(&accessor);
        let range = self.range.start..self.range.end.min(accessor.count());
        let mut elements = match (accessor.view(), self.buffers.draco_accessors.get(&accessor.index())) {
            (Some(view), Some(&content)) => return self.read_draco(&view, content, format),
            (Some(view), None) => self.read_view(&view, accessor.offset(), format, range.clone())?,
            (None, _) if accessor.count() <= ZERO_ELEMENTS_MAX => vec![[0.0; N]; range.len()],
            (None, _) => return Err(out_of_bounds()),
        };
        if let Some(sparse) = accessor.sparse() {
            for (index, element) in self.read_sparse(&sparse, format)? {
                if index >= accessor.count() {
                    return Err(out_of_bounds());
                }
                if range.contains(&index) {
                    elements[index - range.start] = element;
                }
            }
        }
        Ok(elements)
    }

    pub fn read_f32<const N: usize>(&self, accessor: Option<Accessor>) -> Result<Vec<[f32; N]>, Problem> {
        Ok(self.read(accessor)?.into_iter().map(|element| element.map(|value| value as f32)).collect())
    }

    /// Reads a `range` of the elements that start at `offset` in a view.
    fn read_view<const N: usize>(
        &self,
        view: &View,
        offset: usize,
        format: ElementFormat,
        range: Range<usize>,
    ) -> Result<Vec<[f64; N]>, Problem> {
        if range.is_empty() {
            return Ok(Vec::new());
        }
        let component_len = format.scalar.size();
        let element_len = component_len * format.components;
        let stride = view.stride().unwrap_or(element_len).max(1);
        let start = range.start.checked_mul(stride).and_then(|start| start.checked_add(offset));
        let len = (range.len() - 1).checked_mul(stride).and_then(|len| len.checked_add(element_len));
        let (Some(start), Some(len)) = (start, len) else { return Err(out_of_bounds()) };
        let bytes = self.buffers.read(view, start, len)?.ok_or_else(out_of_bounds)?;
        let element = |index: usize| {
            format.element(|component| format.scalar.read(&bytes[index * stride + component * component_len..]))
        };
        Ok((0..range.len()).map(element).collect())
    }

    /// The accessor's own count is ignored: exporters count the vertices before they compress them, so only the mesh
    /// knows how many there are.
    fn read_draco<const N: usize>(
        &self,
        view: &View,
        content: draco::Content,
        format: ElementFormat,
    ) -> Result<Vec<[f64; N]>, Problem> {
        let mesh = self.buffers.draco_mesh(view)?;
        let values = draco::values(&mesh, content, format.components).ok_or_else(out_of_bounds)?;
        let elements = values.chunks_exact(format.components).skip(self.range.start).take(self.range.len());
        Ok(elements.map(|stored| format.element(|component| stored[component])).collect())
    }

    /// All the elements that a sparse accessor replaces, each with its index.
    fn read_sparse<const N: usize>(
        &self,
        sparse: &Sparse,
        format: ElementFormat,
    ) -> Result<impl Iterator<Item = (usize, [f64; N])>, Problem> {
        let indices = sparse.indices();
        let scalar = match indices.index_type() {
            IndexType::U8 => Scalar::U8,
            IndexType::U16 => Scalar::U16,
            IndexType::U32 => Scalar::U32,
        };
        let index_format = ElementFormat { scalar, components: 1, normalized_max: None };
        let indices = self.read_view(&indices.view(), indices.offset(), index_format, 0..sparse.count())?;
        let values = sparse.values();
        let elements = self.read_view(&values.view(), values.offset(), format, 0..sparse.count())?;
        Ok(indices.into_iter().map(|[index]| index as usize).zip(elements))
    }
}

fn out_of_bounds() -> Problem {
    Problem::malformed("an accessor lies outside its buffer")
}

/// How the elements of an accessor are stored.
#[derive(Clone, Copy)]
struct ElementFormat {
    scalar: Scalar,
    components: usize,
    /// The integer that stands for 1, if the accessor is normalised.
    normalized_max: Option<f64>,
}

impl ElementFormat {
    fn of(accessor: &Accessor) -> Self {
        let (scalar, max) = match accessor.data_type() {
            DataType::I8 => (Scalar::I8, Some(127.0)),
            DataType::U8 => (Scalar::U8, Some(255.0)),
            DataType::I16 => (Scalar::I16, Some(32_767.0)),
            DataType::U16 => (Scalar::U16, Some(65_535.0)),
            DataType::U32 => (Scalar::U32, None),
            DataType::F32 => (Scalar::F32, None),
        };
        let normalized_max = if accessor.normalized() { max } else { None };
        Self { scalar, components: accessor.dimensions().multiplicity(), normalized_max }
    }

    /// Builds an element from its `stored` components. Those that the file lacks are 1, which suits a colour with no
    /// alpha.
    fn element<const N: usize>(self, stored: impl Fn(usize) -> f64) -> [f64; N] {
        std::array::from_fn(|component| {
            if component >= self.components {
                return 1.0;
            }
            let value = stored(component);
            self.normalized_max.map_or(value, |max| (value / max).max(-1.0))
        })
    }
}
