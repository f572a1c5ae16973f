//! Polygons that number their vertices, as PLY and OFF have them.

use crate::mesh::missing_vertex;
use crate::{Part, Problem};

/// Polygons as the file has them. Each optional column is empty or complete.
#[derive(Default)]
pub struct Faces {
    pub corners: Vec<i64>,
    pub corner_uvs: Vec<[f32; 2]>,
    pub arities: Vec<usize>,
    pub colors: Vec<[f32; 4]>,
    pub textures: Vec<usize>,
}

impl Faces {
    /// Colours and texture coordinates may belong to faces, so every corner becomes a vertex.
    pub fn assemble(&self, vertices: &Part, by_texture: &mut [Part]) -> Result<(), Problem> {
        let count = vertices.positions.len();
        if let Some(&vertex) = self.corners.iter().find(|&&vertex| !(0..count as i64).contains(&vertex)) {
            return Err(missing_vertex(vertex, count));
        }
        // MeshLab gives every face white beside the colours of vertices.
        let is_blank = !vertices.colors.is_empty() && self.colors.iter().all(|color| *color == self.colors[0]);
        let (colors, mut first) = (if is_blank { &[] } else { &self.colors[..] }, 0);
        for (face, &arity) in self.arities.iter().enumerate() {
            let part = &mut by_texture[self.textures.get(face).map_or(0, |&texture| texture.min(by_texture.len() - 1))];
            let base = part.positions.len();
            for corner in first..first + arity {
                let vertex = self.corners[corner] as usize;
                part.positions.push(vertices.positions[vertex]);
                part.normals.extend(vertices.normals.get(vertex));
                part.uvs.extend(self.corner_uvs.get(corner).or(vertices.uvs.get(vertex)));
                if part.material.texture.is_none() {
                    part.colors.extend(colors.get(face).or(vertices.colors.get(vertex)));
                }
            }
            part.close_polygon(base..base + arity)?;
            first += arity;
        }
        Ok(())
    }
}
