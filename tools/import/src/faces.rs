//! Polygons that index a shared list of vertices, as PLY and OFF have them.

use crate::error::Problem;
use crate::mesh::{Part, missing_vertex};

/// Polygons as the file has them. Each optional attribute is either empty or complete.
#[derive(Default)]
pub struct Faces {
    /// The vertex index of each corner, face after face.
    pub corners: Vec<i64>,
    /// The texture coordinates of each corner.
    pub corner_uvs: Vec<[f32; 2]>,
    /// How many corners each face has.
    pub corner_counts: Vec<usize>,
    /// The linear colour of each face.
    pub colors: Vec<[f32; 4]>,
    /// The texture index of each face.
    pub textures: Vec<usize>,
}

impl Faces {
    /// Adds each face to the part for its texture. Colours and texture coordinates may belong to faces, so every corner
    /// becomes a vertex.
    pub fn add_to_parts(&self, vertices: &Part, part_from_texture: &mut [Part]) -> Result<(), Problem> {
        let vertex_count = vertices.positions.len();
        if let Some(&vertex) = self.corners.iter().find(|&&vertex| !(0..vertex_count as i64).contains(&vertex)) {
            return Err(missing_vertex(vertex, vertex_count));
        }
        // Beside vertex colours, MeshLab makes every face white, which must not hide them.
        let prefers_vertex_colors =
            !vertices.colors.is_empty() && self.colors.iter().all(|color| *color == self.colors[0]);
        let face_colors = if prefers_vertex_colors { &[] } else { &self.colors[..] };

        let last_texture = part_from_texture.len() - 1;
        let mut first_corner = 0;
        for (face, &corner_count) in self.corner_counts.iter().enumerate() {
            let texture = self.textures.get(face).map_or(0, |&texture| texture.min(last_texture));
            let part = &mut part_from_texture[texture];
            let first_vertex = part.positions.len();
            for corner in first_corner..first_corner + corner_count {
                let vertex = self.corners[corner] as usize;
                part.positions.push(vertices.positions[vertex]);
                part.normals.extend(vertices.normals.get(vertex));
                part.uvs.extend(self.corner_uvs.get(corner).or(vertices.uvs.get(vertex)));
                if part.material.texture.is_none() {
                    part.colors.extend(face_colors.get(face).or(vertices.colors.get(vertex)));
                }
            }
            part.add_polygon(first_vertex..first_vertex + corner_count)?;
            first_corner += corner_count;
        }
        Ok(())
    }
}
