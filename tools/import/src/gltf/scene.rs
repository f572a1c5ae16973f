//! The nodes of a file's default scene, with their transforms.

use std::collections::HashSet;

use gltf::mesh::{Mode, Semantic};
use gltf::{Document, Node, Primitive};
use nalgebra::Matrix4;

use super::document::PreciseTranslations;
use crate::error::Problem;

pub struct Scene<'a> {
    /// Each node comes after its parent.
    pub nodes: Vec<Node<'a>>,
    /// By the index of a node in the file. A node outside the scene has the identity.
    pub world_from_node: Vec<Matrix4<f64>>,
}

/// A primitive, and the node that places it in the scene.
pub struct PlacedPrimitive<'a> {
    pub node: &'a Node<'a>,
    pub primitive: Primitive<'a>,
}

impl<'a> Scene<'a> {
    pub fn new(document: &'a Document, translations: &PreciseTranslations) -> Result<Self, Problem> {
        let node_count = document.nodes().len();
        let mut scene = Self { nodes: Vec::new(), world_from_node: vec![Matrix4::identity(); node_count] };
        let mut is_visited = vec![false; node_count];
        let mut pending: Vec<_> = root_nodes(document).into_iter().map(|node| (node, Matrix4::identity())).collect();
        while let Some((node, world_from_parent)) = pending.pop() {
            if is_visited[node.index()] {
                return Err(Problem::malformed("its nodes form a loop, or one has two parents"));
            }
            is_visited[node.index()] = true;
            let mut parent_from_node = Matrix4::from(node.transform().matrix()).cast::<f64>();
            if let Some(Some(translation)) = translations.get(node.index()) {
                parent_from_node.set_column(3, &translation.push(1.0));
            }
            let world_from_node = world_from_parent * parent_from_node;
            scene.world_from_node[node.index()] = world_from_node;
            pending.extend(node.children().map(|child| (child, world_from_node)));
            scene.nodes.push(node);
        }
        Ok(scene)
    }

    pub fn primitive_count(&self) -> usize {
        self.nodes.iter().filter_map(Node::mesh).map(|mesh| mesh.primitives().len()).sum()
    }

    pub fn primitives(&'a self) -> impl Iterator<Item = PlacedPrimitive<'a>> {
        self.nodes.iter().flat_map(|node| primitives_of(node).map(move |primitive| PlacedPrimitive { node, primitive }))
    }
}

/// The roots of the default scene, or else of the first. In a file with no scene, they are all nodes with no parent.
fn root_nodes(document: &Document) -> Vec<Node<'_>> {
    if let Some(scene) = document.default_scene().or_else(|| document.scenes().next()) {
        return scene.nodes().collect();
    }
    let children: HashSet<usize> =
        document.nodes().flat_map(|node| node.children()).map(|child| child.index()).collect();
    document.nodes().filter(|node| !children.contains(&node.index())).collect()
}

pub fn primitives_of<'a>(node: &Node<'a>) -> impl Iterator<Item = Primitive<'a>> {
    node.mesh().into_iter().flat_map(|mesh| mesh.primitives())
}

/// The default weights of a node's morph targets.
pub fn morph_weights<'a>(node: &Node<'a>) -> &'a [f32] {
    node.weights().or(node.mesh().and_then(|mesh| mesh.weights())).unwrap_or_default()
}

impl PlacedPrimitive<'_> {
    /// Whether the primitive is made of triangles, rather than points or lines.
    pub fn is_surface(&self) -> bool {
        matches!(self.primitive.mode(), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)
    }

    /// The number of vertices that the file states.
    pub fn vertex_count(&self) -> usize {
        self.primitive.get(&Semantic::Positions).map_or(0, |accessor| accessor.count())
    }

    /// The number of triangles that the file's counts allow.
    pub fn triangle_count_max(&self) -> usize {
        let index_count = self.primitive.indices().map_or(self.vertex_count(), |indices| indices.count());
        if self.primitive.mode() == Mode::Triangles { index_count / 3 } else { index_count }
    }

    /// The numbers of the `JOINTS_n` and `WEIGHTS_n` attributes. Each set binds a vertex to four joints.
    pub fn joint_sets(&self) -> impl Iterator<Item = u32> {
        (0..).take_while(|&set| self.primitive.get(&Semantic::Joints(set)).is_some())
    }

    /// The names of the node, the mesh and the material, where they have any.
    pub fn names(&self) -> Vec<String> {
        let mesh_name = self.node.mesh().and_then(|mesh| mesh.name());
        [self.node.name(), mesh_name, self.primitive.material().name()]
            .into_iter()
            .flatten()
            .map(String::from)
            .collect()
    }
}
