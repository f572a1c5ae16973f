//! Fades pages in and out, so that detail never pops.

use super::resident::ResidentPages;
use super::walk::Visit;

/// Moves each visited page towards its target by at most `step`.
///
/// Nodes morph from their parents. So a page shows only while its parent shows fully, and a parent does not fade out
/// while any of its children shows.
pub fn fade_pages(resident: &mut ResidentPages, visits: &[Visit], step: f32) {
    let fade_before = |visit: &Visit| resident.get(&visit.request.key()).map_or(0.0, |page| page.fade_in[visit.copy]);
    let mut least_fades = vec![0.0; visits.len()];
    for visit in visits.iter().filter(|visit| fade_before(visit) > 0.0) {
        if let Some(parent) = visit.parent {
            least_fades[parent.visit] = fade_before(&visits[parent.visit]);
        }
    }

    // Parents come before their children.
    let mut fades = vec![0.0; visits.len()];
    for (index, visit) in visits.iter().enumerate() {
        let Some(page) = resident.get_mut(&visit.request.key()) else { continue };
        let before = page.fade_in[visit.copy];
        fades[index] = match visit.parent {
            None => 1.0,
            Some(parent) if fades[parent.visit] < 1.0 => 0.0,
            // No cut reaches the page yet, so it can change at once, unseen.
            Some(_) if !visit.is_needed => visit.target_fade,
            Some(_) => visit.target_fade.clamp(before - step, before + step).max(least_fades[index]),
        };
        page.fade_in[visit.copy] = fades[index];
    }
}
