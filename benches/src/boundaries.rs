//! How well a hierarchy keeps the boundaries of colour: Chi and Lee 2006, Fig. 5, as a number.
//!
//! Every leaf takes the colour of its node in a cut. The error is the mean Oklab distance from its
//! own colour. The two baselines split the same leaves into exactly as many nodes.

use std::collections::BinaryHeap;
use std::path::Path;

use anyhow::Result;
use impasto_formats::asset::{Asset, Branch};
use impasto_formats::color::oklab_from_srgb;
use nalgebra::{Matrix3, Vector3};

type V3 = Vector3<f64>;

/// The errors of one cut.
#[derive(Debug)]
pub struct Comparison {
    /// How many nodes each method uses.
    pub nodes: usize,
    /// One level of the asset, with its stored colours.
    pub ours: f64,
    /// Median cuts across the longest side.
    pub kd_tree: f64,
    /// Cuts at the mean, across the axis of greatest variance.
    pub covariance: f64,
}

#[derive(Clone, Copy)]
struct Leaf {
    position: V3,
    color: V3,
}

#[derive(Default)]
struct Tally {
    leaves: Vec<Leaf>,
    /// For each level's cut, its nodes and the sum of its errors.
    cuts: Vec<(usize, f64)>,
}

/// Compares every level above the leaves, finest first.
pub fn compare(asset: &Path) -> Result<Vec<Comparison>> {
    let mut asset = Asset::open(std::fs::File::open(asset)?)?;
    let root = asset.root();
    let mut tally = Tally { cuts: vec![(0, 0.0); usize::from(root.page.level) + 1], ..Tally::default() };
    walk(&mut asset, &root, &[Vec::new()], &mut tally)?;
    let Tally { leaves, cuts } = tally;
    let comparison = |&(nodes, error): &(usize, f64)| Comparison {
        nodes,
        ours: error / leaves.len() as f64,
        kd_tree: baseline(leaves.clone(), nodes, split_at_median),
        covariance: baseline(leaves.clone(), nodes, split_by_covariance),
    };
    Ok(cuts[1..].iter().map(comparison).collect())
}

/// `ancestries` holds, for each family of the page, the colours above it from the root down.
fn walk(asset: &mut Asset, branch: &Branch, ancestries: &[Vec<V3>], tally: &mut Tally) -> Result<()> {
    let (page, level) = (asset.page(branch)?, usize::from(branch.page.level));
    let mut below = vec![Vec::new(); page.children.len()];
    for (family, ancestry) in page.families().zip(ancestries) {
        for node in family {
            let color = Vector3::from(oklab_from_srgb(node.color)).cast();
            tally.cuts[level].0 += 1;
            if let Some(child_page) = node.child_page {
                below[usize::from(child_page)].push([ancestry.as_slice(), &[color]].concat());
                continue;
            }
            tally.leaves.push(Leaf { position: node.centre.into(), color });
            tally.cuts[..level].iter_mut().for_each(|cut| cut.0 += 1);
            tally.cuts.iter_mut().rev().zip(ancestry).for_each(|(cut, ancestor)| cut.1 += (color - ancestor).norm());
        }
    }
    page.children.iter().zip(below).try_for_each(|(child, ancestries)| walk(asset, child, &ancestries, tally))
}

/// Splits the fullest node until there are `nodes`, and returns the error.
fn baseline(mut leaves: Vec<Leaf>, nodes: usize, split: fn(&mut [Leaf]) -> usize) -> f64 {
    let mut cells = BinaryHeap::from([(leaves.len(), 0)]);
    while cells.len() < nodes {
        let Some((len, start)) = cells.pop() else { break };
        let cut = split(&mut leaves[start..start + len]).clamp(1, len - 1);
        cells.extend([(cut, start), (len - cut, start + cut)]);
    }
    let error = |&(len, start): &(usize, usize)| {
        let colors = leaves[start..start + len].iter().map(|leaf| leaf.color);
        let mean = colors.clone().sum::<V3>() / len as f64;
        colors.map(|color| (color - mean).norm()).sum::<f64>()
    };
    cells.iter().map(error).sum::<f64>() / leaves.len() as f64
}

fn split_at_median(leaves: &mut [Leaf]) -> usize {
    let corners = (leaves[0].position, leaves[0].position);
    let (low, high) =
        leaves.iter().fold(corners, |(low, high), leaf| (low.inf(&leaf.position), high.sup(&leaf.position)));
    let axis = (high - low).imax();
    leaves.select_nth_unstable_by(leaves.len() / 2, |a, b| a.position[axis].total_cmp(&b.position[axis]));
    leaves.len() / 2
}

fn split_by_covariance(leaves: &mut [Leaf]) -> usize {
    let mean = leaves.iter().map(|leaf| leaf.position).sum::<V3>() / leaves.len() as f64;
    let covariance: Matrix3<f64> =
        leaves.iter().map(|leaf| (leaf.position - mean) * (leaf.position - mean).transpose()).sum();
    let eigen = covariance.symmetric_eigen();
    let is_beyond =
        |leaf: &Leaf| (leaf.position - mean).dot(&eigen.eigenvectors.column(eigen.eigenvalues.imax())) > 0.0;
    leaves.sort_by_key(is_beyond);
    leaves.partition_point(|leaf| !is_beyond(leaf))
}
