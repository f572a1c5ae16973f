//! Triangles with their colours, in the file's own coordinates.

use std::sync::Arc;

use nalgebra::Vector3;

use crate::{Bounds, Position, Problem, Texture, limits};

/// What colours a part.
#[derive(Clone, Debug, Default)]
pub struct Material {
    /// The base colour and opacity, in linear light. It multiplies the texture.
    pub(crate) color: Option<[f32; 4]>,
    /// The base colour map.
    pub texture: Option<Arc<Texture>>,
    /// Light that the surface gives off, added to its colour.
    pub(crate) glow: [f32; 3],
    /// A map that multiplies `glow`.
    pub(crate) glow_texture: Option<Arc<Texture>>,
    /// Surface less opaque than this is cut away.
    pub(crate) alpha_cutoff: f32,
}

/// Triangles that share a material. Each optional column is empty, or has one value per position.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// The vertices.
    pub positions: Vec<Position>,
    /// Their normals.
    pub normals: Vec<[f32; 3]>,
    /// Their texture coordinates, with (0, 0) at the picture's top left.
    pub uvs: Vec<[f32; 2]>,
    /// Their colours and opacities, in linear light.
    pub colors: Vec<[f32; 4]>,
    /// Vertex numbers, anticlockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    /// The material.
    pub material: Material,
    /// What a style may call it: the names of its object, its group and its material.
    pub names: Vec<String>,
}

impl Part {
    /// Whether the file says anything about this part's colour.
    pub fn has_color(&self) -> bool {
        !self.colors.is_empty() || self.material.color.is_some() || self.material.texture.is_some()
    }

    /// Adds the triangles of the polygon whose corners are these vertices.
    pub(crate) fn close_polygon(&mut self, vertices: std::ops::Range<usize>) -> Result<(), Problem> {
        limits::CORNERS.check(vertices.len())?;
        limits::VERTICES.check(vertices.end)?;
        let triangles = triangulate(&self.positions[vertices.clone()]);
        self.triangles
            .extend(triangles.into_iter().map(|triangle| triangle.map(|corner| (vertices.start + corner) as u32)));
        Ok(())
    }

    /// The linear colour at barycentric `weights` of a triangle, or `None` where it is cut away.
    pub fn color_at(&self, triangle: usize, weights: [f32; 3]) -> Option<[f32; 3]> {
        let corners = self.triangles[triangle];
        let material = &self.material;
        let uv = interpolate(&self.uvs, corners, weights).unwrap_or_default();
        let sample = |texture: &Option<Arc<Texture>>| texture.as_ref().map_or([1.0; 4], |texture| texture.sample(uv));
        let factors = [
            material.color.unwrap_or([1.0; 4]),
            interpolate(&self.colors, corners, weights).unwrap_or([1.0; 4]),
            sample(&material.texture),
        ];
        let base = |channel: usize| factors.iter().map(|factor| factor[channel]).product::<f32>();
        let glow = sample(&material.glow_texture);
        (base(3) >= material.alpha_cutoff).then(|| std::array::from_fn(|c| base(c) + material.glow[c] * glow[c]))
    }
}

fn interpolate<const N: usize>(column: &[[f32; N]], corners: [u32; 3], weights: [f32; 3]) -> Option<[f32; N]> {
    let blend = |lane: usize| (0..3).map(|corner| column[corners[corner] as usize][lane] * weights[corner]).sum();
    (!column.is_empty()).then(|| std::array::from_fn(blend))
}

/// A model made of triangles.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// Its parts, already placed.
    pub parts: Vec<Part>,
}

impl Mesh {
    /// How many triangles all parts have.
    pub fn triangles(&self) -> usize {
        self.parts.iter().map(|part| part.triangles.len()).sum()
    }

    /// How many different positions its vertices have.
    pub fn distinct_vertices(&self) -> usize {
        let mut positions: Vec<_> =
            self.parts.iter().flat_map(|part| &part.positions).map(|p| p.map(f64::to_bits)).collect();
        positions.sort_unstable();
        positions.dedup();
        positions.len()
    }

    /// Whether the file gives any part a colour.
    pub fn has_color(&self) -> bool {
        self.parts.iter().any(Part::has_color)
    }

    /// The box around the vertices that triangles use.
    pub fn bounds(&self) -> Bounds {
        self.parts.iter().fold(Bounds::EMPTY, |bounds, part| {
            bounds.including(part.triangles.as_flattened().iter().map(|&vertex| &part.positions[vertex as usize]))
        })
    }

    pub(crate) fn check(&self) -> Result<(), Problem> {
        if self.triangles() == 0 {
            return Err(Problem::empty());
        }
        limits::TRIANGLES.check(self.triangles())?;
        for part in &self.parts {
            let count = part.positions.len();
            if let Some(vertex) = part.triangles.as_flattened().iter().find(|&&vertex| vertex as usize >= count) {
                return Err(missing_vertex(i64::from(*vertex), count));
            }
            if [part.normals.len(), part.uvs.len(), part.colors.len()].iter().any(|&len| len != 0 && len != count) {
                return Err(Problem::malformed("its vertex attributes differ in length"));
            }
        }
        Ok(())
    }
}

pub(crate) fn missing_vertex(vertex: i64, count: usize) -> Problem {
    Problem::malformed(format!("a face uses vertex {vertex}, but there are only {count}"))
}

/// Cuts a polygon, concave or not, into triangles of the same winding. They index `outline`.
fn triangulate(outline: &[Position]) -> Vec<[usize; 3]> {
    let fan = || (2..outline.len()).map(|last| [0, last - 1, last]).collect::<Vec<_>>();
    if outline.len() <= 3 {
        return fan();
    }
    let corner = |index: usize| Vector3::from(outline[index]) - Vector3::from(outline[0]);
    let area = |[a, b, c]: [usize; 3]| (corner(b) - corner(a)).cross(&(corner(c) - corner(a)));
    let normal: Vector3<f64> = fan().into_iter().map(area).sum();
    if !normal.norm().is_normal() || fan().into_iter().all(|triangle| area(triangle).dot(&normal) >= 0.0) {
        return fan();
    }
    let axis = normal.iamax();
    let flat: Vec<f64> =
        (0..outline.len()).flat_map(|index| [1, 2].map(|step| corner(index)[(axis + step) % 3])).collect();
    let Ok(ears) = earcutr::earcut(&flat, &[], 2) else { return fan() };
    let wound = |&[a, b, c]: &[usize; 3]| if area([a, b, c]).dot(&normal) < 0.0 { [a, c, b] } else { [a, b, c] };
    // Corners in a row give no ear. Empty triangles stand for them, so that counts match other programs'.
    ears.as_chunks().0.iter().map(wound).chain(std::iter::repeat([0; 3])).take(outline.len() - 2).collect()
}

/// The triangles of a strip, all wound like its first.
pub(crate) fn unroll_strip(strip: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    strip.windows(3).enumerate().map(|(index, v)| if index % 2 == 0 { [v[0], v[1], v[2]] } else { [v[1], v[0], v[2]] })
}

/// Linear colour and full opacity from sRGB.
pub(crate) fn opaque(srgb: [u8; 3]) -> [f32; 4] {
    let [red, green, blue] = impasto_formats::color::linear_from_srgb(srgb);
    [red, green, blue, 1.0]
}
