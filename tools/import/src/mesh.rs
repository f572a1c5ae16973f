//! Triangles with their colours, in the file's own coordinates.

use std::ops::Range;
use std::sync::Arc;

use crate::bounds::{Bounds, Position};
use crate::error::Problem;
use crate::limits;
use crate::texture::Texture;
use crate::triangulate::polygon_triangles;

const WHITE: [f32; 4] = [1.0; 4];

/// What colours a part.
#[derive(Clone, Debug, Default)]
pub struct Material {
    /// The base colour and opacity, in linear light. It multiplies the texture.
    pub(crate) color: Option<[f32; 4]>,
    /// The base colour map.
    pub texture: Option<Arc<Texture>>,
    /// Light that the surface gives off, added to its colour.
    pub(crate) emissive: [f32; 3],
    /// A map that multiplies `emissive`.
    pub(crate) emissive_texture: Option<Arc<Texture>>,
    /// Surface less opaque than this is cut away.
    pub(crate) alpha_cutoff: f32,
}

/// Triangles that share a material. Each optional attribute is empty, or has one value for each position.
#[derive(Clone, Debug, Default)]
#[doc(alias = "Primitive")]
pub struct Part {
    /// The position of each vertex.
    pub positions: Vec<Position>,
    /// The normal of each vertex.
    pub normals: Vec<[f32; 3]>,
    /// The texture coordinates of each vertex, with (0, 0) at the picture's top left.
    pub uvs: Vec<[f32; 2]>,
    /// The colour and opacity of each vertex, in linear light.
    pub colors: Vec<[f32; 4]>,
    /// Vertex indices, anticlockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The material.
    pub material: Material,
    /// What a style may call this part: the names of its object, its group and its material.
    pub names: Vec<String>,
}

impl Part {
    /// Whether the file says anything about this part's colour.
    pub fn has_color(&self) -> bool {
        !self.colors.is_empty() || self.material.color.is_some() || self.material.texture.is_some()
    }

    /// Adds the triangles of the polygon whose corners are these vertices.
    pub(crate) fn add_polygon(&mut self, vertices: Range<usize>) -> Result<(), Problem> {
        limits::CORNERS.check(vertices.len())?;
        limits::VERTICES.check(vertices.end)?;
        for corners in polygon_triangles(&self.positions[vertices.clone()]) {
            self.triangles.push(corners.map(|corner| (vertices.start + corner) as u32));
        }
        Ok(())
    }

    /// The linear colour at barycentric `weights` of a triangle, or `None` where the surface is cut away.
    pub fn color_at(&self, triangle: usize, weights: [f32; 3]) -> Option<[f32; 3]> {
        let corners = self.triangles[triangle];
        let material = &self.material;
        let uv = interpolate(&self.uvs, corners, weights).unwrap_or_default();
        let sample = |texture: &Option<Arc<Texture>>| texture.as_ref().map_or(WHITE, |texture| texture.sample(uv));

        let material_color = material.color.unwrap_or(WHITE);
        let vertex_color = interpolate(&self.colors, corners, weights).unwrap_or(WHITE);
        let texture_color = sample(&material.texture);
        let base = |channel: usize| material_color[channel] * vertex_color[channel] * texture_color[channel];
        let emissive_texel = sample(&material.emissive_texture);
        let color = std::array::from_fn(|channel| base(channel) + material.emissive[channel] * emissive_texel[channel]);
        let alpha = base(3);
        (alpha >= material.alpha_cutoff).then_some(color)
    }

    fn validate(&self) -> Result<(), Problem> {
        let vertex_count = self.positions.len();
        if let Some(&vertex) = self.triangles.as_flattened().iter().find(|&&vertex| vertex as usize >= vertex_count) {
            return Err(missing_vertex(vertex.into(), vertex_count));
        }
        let attribute_lens = [self.normals.len(), self.uvs.len(), self.colors.len()];
        if attribute_lens.iter().any(|&len| len != 0 && len != vertex_count) {
            return Err(Problem::malformed("its vertex attributes differ in length"));
        }
        Ok(())
    }
}

/// A vertex attribute at barycentric `weights` between `corners`, or `None` if the attribute is empty.
fn interpolate<const N: usize>(attribute: &[[f32; N]], corners: [u32; 3], weights: [f32; 3]) -> Option<[f32; N]> {
    if attribute.is_empty() {
        return None;
    }
    let [a, b, c] = corners.map(|vertex| attribute[vertex as usize]);
    Some(std::array::from_fn(|i| a[i] * weights[0] + b[i] * weights[1] + c[i] * weights[2]))
}

/// A model made of triangles.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The parts, with their transforms already applied.
    pub parts: Vec<Part>,
}

impl Mesh {
    /// How many triangles all parts have.
    pub fn triangles(&self) -> usize {
        self.parts.iter().map(|part| part.triangles.len()).sum()
    }

    /// How many different positions the vertices have.
    pub fn distinct_vertices(&self) -> usize {
        let positions = self.parts.iter().flat_map(|part| &part.positions);
        let mut position_bits: Vec<[u64; 3]> = positions.map(|position| position.map(f64::to_bits)).collect();
        position_bits.sort_unstable();
        position_bits.dedup();
        position_bits.len()
    }

    /// Whether the file gives any part a colour.
    pub fn has_color(&self) -> bool {
        self.parts.iter().any(Part::has_color)
    }

    /// The box around the vertices that triangles use.
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        for part in &self.parts {
            let used_vertices = part.triangles.as_flattened().iter();
            bounds = bounds.including(used_vertices.map(|&vertex| &part.positions[vertex as usize]));
        }
        bounds
    }

    /// Checks that there are triangles, and that they can be looked up without a panic.
    pub(crate) fn validate(&self) -> Result<(), Problem> {
        if self.triangles() == 0 {
            return Err(Problem::empty());
        }
        limits::TRIANGLES.check(self.triangles())?;
        for part in &self.parts {
            part.validate()?;
        }
        Ok(())
    }
}

pub fn missing_vertex(vertex: i64, vertex_count: usize) -> Problem {
    Problem::malformed(format!("a face uses vertex {vertex}, but there are only {vertex_count}"))
}
