//! How well a hierarchy keeps the boundaries of colour: Chi and Lee 2006, Fig. 5, as a number.
//!
//! The cut at a level is that level's nodes, and the leaves of coarser levels. Every leaf takes the colour of its node
//! in the cut, and the error is the mean Oklab distance from the leaf's true colour. The two baselines split the same
//! leaves into exactly as many nodes.

use std::collections::BinaryHeap;
use std::fs::File;
use std::path::Path;

use anyhow::Result;
use impasto_formats::asset::{Asset, Branch};
use impasto_formats::color::oklab_from_srgb;
use nalgebra::{Matrix3, Vector3};

type Oklab = Vector3<f64>;

/// The error of each method, at the number of nodes in one cut.
#[derive(Debug)]
pub struct Comparison {
    /// The number of nodes that each method uses.
    pub nodes: usize,
    /// The error of the asset's own nodes, with their stored colours.
    pub ours: f64,
    /// The error of splitting at the median, across the longest side.
    pub kd_tree: f64,
    /// The error of splitting at the mean, across the axis of greatest variance.
    pub covariance: f64,
}

#[derive(Clone, Copy)]
struct Leaf {
    position: Vector3<f64>,
    color: Oklab,
}

#[derive(Clone, Default)]
struct LodCut {
    node_count: usize,
    /// The sum of the errors of all leaves.
    error_sum: f64,
}

/// What a walk of the whole hierarchy collects.
struct Totals {
    leaves: Vec<Leaf>,
    /// The cut at each level, finest first.
    cuts: Vec<LodCut>,
}

/// Compares the methods at every level but the finest, from fine to coarse.
pub fn compare(asset: &Path) -> Result<Vec<Comparison>> {
    let mut asset = Asset::open(File::open(asset)?)?;
    let root = asset.root();
    let level_count = usize::from(root.page.level) + 1;
    let mut totals = Totals { leaves: Vec::new(), cuts: vec![LodCut::default(); level_count] };
    add_subtree(&mut asset, &root, &[Vec::new()], &mut totals)?;

    let Totals { leaves, cuts } = totals;
    let compare_cut = |cut: &LodCut| Comparison {
        nodes: cut.node_count,
        ours: cut.error_sum / leaves.len() as f64,
        kd_tree: baseline_error(leaves.clone(), cut.node_count, split_at_median),
        covariance: baseline_error(leaves.clone(), cut.node_count, split_by_covariance),
    };
    Ok(cuts[1..].iter().map(compare_cut).collect())
}

/// Adds a page and all pages beneath it. `ancestor_colors` has a list for each family of the page, from the root down.
fn add_subtree(asset: &mut Asset, branch: &Branch, ancestor_colors: &[Vec<Oklab>], totals: &mut Totals) -> Result<()> {
    let page = asset.page(branch)?;
    let level = usize::from(branch.page.level);
    let mut ancestor_colors_by_child_page = vec![Vec::new(); page.children.len()];
    for (family, ancestors) in page.families().zip(ancestor_colors) {
        for node in family {
            let color: Oklab = Vector3::from(oklab_from_srgb(node.color)).cast();
            totals.cuts[level].node_count += 1;
            match node.child_page {
                Some(child_page) => {
                    let with_this_node = [ancestors.as_slice(), &[color]].concat();
                    ancestor_colors_by_child_page[usize::from(child_page)].push(with_this_node);
                }
                None => totals.add_leaf(Leaf { position: node.centre.into(), color }, level, ancestors),
            }
        }
    }
    for (child, ancestor_colors) in page.children.iter().zip(ancestor_colors_by_child_page) {
        add_subtree(asset, child, &ancestor_colors, totals)?;
    }
    Ok(())
}

impl Totals {
    fn add_leaf(&mut self, leaf: Leaf, level: usize, ancestor_colors: &[Oklab]) {
        self.leaves.push(leaf);
        // In finer cuts the leaf stands for itself, with no error.
        for finer_cut in &mut self.cuts[..level] {
            finer_cut.node_count += 1;
        }
        for (coarser_cut, ancestor_color) in self.cuts.iter_mut().rev().zip(ancestor_colors) {
            coarser_cut.error_sum += (leaf.color - ancestor_color).norm();
        }
    }
}

/// A node of a baseline, as a run of leaves. The order of the fields makes a heap give the longest run first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cluster {
    len: usize,
    start: usize,
}

/// Splits the largest cluster until there are `node_count`, and returns the error of giving each its mean colour.
/// `split` reorders a cluster's leaves into two runs, and returns the length of the first.
fn baseline_error(mut leaves: Vec<Leaf>, node_count: usize, split: fn(&mut [Leaf]) -> usize) -> f64 {
    let mut clusters = BinaryHeap::from([Cluster { len: leaves.len(), start: 0 }]);
    while clusters.len() < node_count
        && let Some(Cluster { len, start }) = clusters.pop()
    {
        let first_len = split(&mut leaves[start..start + len]).clamp(1, len - 1);
        clusters
            .extend([Cluster { len: first_len, start }, Cluster { len: len - first_len, start: start + first_len }]);
    }
    let mut error_sum = 0.0;
    for &Cluster { len, start } in &clusters {
        let members = &leaves[start..start + len];
        let mean_color = members.iter().map(|leaf| leaf.color).sum::<Oklab>() / len as f64;
        error_sum += members.iter().map(|leaf| (leaf.color - mean_color).norm()).sum::<f64>();
    }
    error_sum / leaves.len() as f64
}

fn split_at_median(leaves: &mut [Leaf]) -> usize {
    let mut min = leaves[0].position;
    let mut max = leaves[0].position;
    for leaf in leaves.iter() {
        min = min.inf(&leaf.position);
        max = max.sup(&leaf.position);
    }
    let longest_axis = (max - min).imax();
    let middle = leaves.len() / 2;
    leaves.select_nth_unstable_by(middle, |a, b| a.position[longest_axis].total_cmp(&b.position[longest_axis]));
    middle
}

fn split_by_covariance(leaves: &mut [Leaf]) -> usize {
    let mean = leaves.iter().map(|leaf| leaf.position).sum::<Vector3<f64>>() / leaves.len() as f64;
    let offsets = leaves.iter().map(|leaf| leaf.position - mean);
    let covariance: Matrix3<f64> = offsets.map(|offset| offset * offset.transpose()).sum();
    let eigen = covariance.symmetric_eigen();
    let principal_axis = eigen.eigenvectors.column(eigen.eigenvalues.imax());
    let is_past_mean = |leaf: &Leaf| (leaf.position - mean).dot(&principal_axis) > 0.0;
    leaves.sort_by_key(is_past_mean);
    leaves.partition_point(|leaf| !is_past_mean(leaf))
}
