//! A page, the unit of streaming: neighbouring nodes of one level, and where their children are.

use super::page_ref::ChildRef;
use super::predict::{FamilyPredictor, RESIDUAL_COLUMNS};
use super::quantise::{QuantisedNode, Quantiser};
use super::{Manifest, Node, PageRef};
use crate::block::{self, DamageCause, zigzag};

/// The most nodes in a page, and so the size of a slot in the player's pool.
pub const PAGE_NODES_MAX: usize = 2048;
/// The most pages that hold one page's children, so that a `u32` has a bit for whether each is loaded.
pub(super) const CHILD_PAGES_MAX: usize = 32;
/// The most children of one node.
pub const FAMILY_MAX: usize = 16;

/// After the residuals come two columns. One has, for each node with children, the difference of its child page from
/// that of the last such node. The other has the size of each family.
pub(super) const PAGE_COLUMNS: usize = RESIDUAL_COLUMNS + 2;

/// All that is needed to read a page: where the page is, and the parents that its nodes are predicted from.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "PageHandle")]
pub struct Branch {
    /// Where the page is.
    pub page: PageRef,
    parents: Vec<QuantisedNode>,
}

impl Branch {
    /// The root has no parent, and is predicted from a node of zeros.
    pub(super) fn root(page: PageRef) -> Self {
        Self { page, parents: vec![QuantisedNode::default()] }
    }
}

/// Nodes of one level. A family is the children of one parent, and families are in the order of their parents.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    /// The nodes, family by family.
    pub nodes: Vec<Node>,
    /// The pages of the level below that hold the children of these nodes.
    pub children: Vec<Branch>,
    family_sizes: Vec<u32>,
}

impl Page {
    pub(super) fn decode(block: &[u8], branch: &Branch, manifest: &Manifest) -> Result<Self, DamageCause> {
        let (child_refs, columns) = block::decode::<Vec<ChildRef>, PAGE_COLUMNS>(block)?;
        let [residuals @ .., child_page_deltas, family_sizes] = columns;
        let mut children = child_branches(&child_refs, &branch.page)?;
        let node_count = count_nodes(&family_sizes, branch.parents.len())?;
        if node_count > PAGE_NODES_MAX || residuals.iter().any(|column| column.len() != node_count) {
            return Err("its columns do not match its families");
        }

        let quantiser = Quantiser::new(manifest, branch.page.level);
        let mut nodes = Vec::with_capacity(node_count);
        let mut child_page_deltas = child_page_deltas.into_iter();
        let mut child_page = 0u8;
        for (parent, &family_size) in branch.parents.iter().zip(&family_sizes) {
            let mut predictor = FamilyPredictor::new(parent, family_size as usize);
            for _ in 0..family_size {
                let row = std::array::from_fn(|column| residuals[column][nodes.len()]);
                let (quantised, has_children) = predictor.decode_child(row);
                if quantised.region >= manifest.regions {
                    return Err("a sphere names a region that is not there");
                }
                let mut node = quantiser.dequantise(&quantised);
                if has_children {
                    let delta = child_page_deltas.next().ok_or("it ends early")?;
                    child_page = child_page.wrapping_add(zigzag::decode(delta) as u8);
                    let Some(child) = children.get_mut(usize::from(child_page)) else {
                        return Err("a sphere names a child page that is not there");
                    };
                    child.parents.push(quantised);
                    node.child_page = Some(child_page);
                }
                nodes.push(node);
            }
        }

        for child in &mut children {
            if child.parents.is_empty() {
                return Err("no sphere names one of its child pages");
            }
            child.parents.shrink_to_fit();
        }
        Ok(Self { nodes, children, family_sizes })
    }

    /// The groups of siblings, one for each parent whose children are in this page.
    pub fn families(&self) -> impl Iterator<Item = &[Node]> {
        let mut rest = self.nodes.as_slice();
        self.family_sizes.iter().filter_map(move |&size| rest.split_off(..size as usize))
    }
}

/// The branches to the child pages of `page`. Their parents are added as the nodes of `page` are decoded.
fn child_branches(child_refs: &[ChildRef], page: &PageRef) -> Result<Vec<Branch>, DamageCause> {
    if child_refs.len() > CHILD_PAGES_MAX {
        return Err("it has too many child pages");
    }
    let mut branches = Vec::with_capacity(child_refs.len());
    for child_ref in child_refs {
        let child_page = child_ref.resolve(page).ok_or("a child page lies outside the file")?;
        branches.push(Branch { page: child_page, parents: Vec::new() });
    }
    Ok(branches)
}

/// Checks that each parent has one family of an allowed size, and adds up those sizes.
fn count_nodes(family_sizes: &[u32], parent_count: usize) -> Result<usize, DamageCause> {
    let is_allowed = |&size: &u32| (1..=FAMILY_MAX).contains(&(size as usize));
    if family_sizes.len() != parent_count || !family_sizes.iter().all(is_allowed) {
        return Err("its families do not match their parents");
    }
    Ok(family_sizes.iter().sum::<u32>() as usize)
}
