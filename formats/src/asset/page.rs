//! A page: neighbouring spheres of one level, and where their children are.

use serde::{Deserialize, Serialize};

use super::code::{Code, Scale};
use super::predict::{Predictor, RESIDUALS};
use super::{Damage, Manifest, block};

/// The most spheres in a page, and so the size of a slot in the player's pool.
pub const PAGE_NODES_MAX: usize = 2048;
/// The most pages that hold one page's children. Whether each is loaded then fits a word.
pub(super) const CHILD_PAGES_MAX: usize = 32;
/// The most children of one sphere.
pub const FAMILY_MAX: usize = 16;

/// The residuals, then the page that holds each parent's children, and the sizes of the families.
pub(super) const COLUMNS: usize = RESIDUALS + 2;

/// Where a page is, in the file and in space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PageRef {
    /// Its level in the hierarchy.
    pub level: u8,
    /// How far its first byte is before the end of the last page.
    pub from_end: u64,
    /// Its stored length.
    pub len: u32,
    /// The centre of a ball around its spheres, their parents' centres and all their descendants.
    pub centre: [f64; 3],
    /// That ball's radius.
    pub radius: f32,
}

/// One sphere of the hierarchy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// Its centre, in the model's space.
    pub centre: [f64; 3],
    /// The square root of the area that it stands for.
    pub size: f32,
    /// The radius of a disc that leaves no hole towards its neighbours.
    pub radius: f32,
    /// The mean unit normal.
    pub normal: [f32; 3],
    /// The angle about `normal` that holds all normals beneath, in radians.
    pub cone: f32,
    /// Whether its back can be seen, so that it must never be culled by its cone.
    pub two_sided: bool,
    /// The unit tangent that strokes follow. Its sign says only which way they flow.
    pub direction: [f32; 3],
    /// The mean colour, as sRGB.
    pub color: [u8; 3],
    /// The share of the sky that it sees.
    pub openness: f32,
    /// The mean magnitude of the larger principal curvature.
    pub curvature: f32,
    /// The mean of the J map: high where regions meet.
    pub j: f32,
    /// Its region in the merge tree.
    pub region: u32,
    /// Its place in the manifest's parts. Past their end, it has no name.
    pub part: u16,
    /// Which of the page's child pages holds its children, or `None` for a leaf.
    pub child_page: Option<u8>,
}

/// A child page as its parent stores it, which holds wherever in the file the two are put.
#[derive(Serialize, Deserialize)]
pub(super) struct ChildRef {
    /// The bytes between the end of the parent and the start of the child.
    pub gap: u64,
    pub len: u32,
    pub centre: [f64; 3],
    pub radius: f32,
}

/// All that is needed to read a page: where it is, and the parents that its spheres differ from.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    /// Where it is.
    pub page: PageRef,
    parents: Vec<Code>,
}

impl Branch {
    pub(super) fn root(page: PageRef) -> Self {
        Self { page, parents: vec![Code::default()] }
    }
}

/// Spheres of one level. Families follow one another in the order of their parents.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    /// The spheres.
    pub nodes: Vec<Node>,
    /// The pages of the level below that hold their children.
    pub children: Vec<Branch>,
    family_sizes: Vec<u32>,
}

impl Page {
    pub(super) fn decode(block: &[u8], branch: &Branch, manifest: &Manifest) -> Result<Self, Damage> {
        let (children, [residuals @ .., page_steps, family_sizes]) = block::open::<_, COLUMNS>(block)?;
        let mut children = branches(children, &branch.page)?;
        let is_family = |&size: &u32| (1..=FAMILY_MAX).contains(&(size as usize));
        if family_sizes.len() != branch.parents.len() || !family_sizes.iter().all(is_family) {
            return Err("its families do not match their parents");
        }
        let count = family_sizes.iter().sum::<u32>() as usize;
        if count > PAGE_NODES_MAX || residuals.iter().any(|column| column.len() != count) {
            return Err("its columns do not match its families");
        }

        let (scale, mut nodes) = (Scale::new(manifest, branch.page.level), Vec::with_capacity(count));
        let (mut page_steps, mut child_page) = (page_steps.into_iter(), 0u8);
        for (parent, &size) in branch.parents.iter().zip(&family_sizes) {
            let mut predictor = Predictor::new(parent, size as usize);
            for _ in 0..size {
                let (code, is_parent) = predictor.code(std::array::from_fn(|column| residuals[column][nodes.len()]));
                if code.region >= manifest.regions {
                    return Err("a sphere names a region that is not there");
                }
                if is_parent {
                    child_page =
                        child_page.wrapping_add(block::unzigzag(page_steps.next().ok_or("it ends early")?) as u8);
                    let child = children.get_mut(usize::from(child_page));
                    child.ok_or("a sphere names a child page that is not there")?.parents.push(code);
                }
                nodes.push(Node { child_page: is_parent.then_some(child_page), ..scale.node(&code) });
            }
        }
        if children.iter().any(|child| child.parents.is_empty()) {
            return Err("no sphere names one of its child pages");
        }
        children.iter_mut().for_each(|child| child.parents.shrink_to_fit());
        Ok(Self { nodes, children, family_sizes })
    }

    /// The sibling groups, one for each parent whose children are here.
    pub fn families(&self) -> impl Iterator<Item = &[Node]> {
        let mut rest = self.nodes.as_slice();
        self.family_sizes.iter().filter_map(move |&size| rest.split_off(..size as usize))
    }
}

/// Children lie after their parent and one level lower, so no walk of the pages can loop.
fn branches(children: Vec<ChildRef>, parent: &PageRef) -> Result<Vec<Branch>, Damage> {
    if children.len() > CHILD_PAGES_MAX {
        return Err("it has too many child pages");
    }
    let branch = |ChildRef { gap, len, centre, radius }| {
        let from_end = parent.from_end.checked_sub(gap.checked_add(parent.len.into())?)?;
        let page = PageRef { level: parent.level.checked_sub(1)?, from_end, len, centre, radius };
        (from_end >= len.into()).then_some(Branch { page, parents: Vec::new() })
    };
    children.into_iter().map(branch).collect::<Option<_>>().ok_or("a child page lies outside the file")
}
