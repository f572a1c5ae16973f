//! The J map: Chi and Lee 2006, eq. 1 to 3.

use rayon::prelude::*;

use super::quantise::CLASSES_MAX;
use crate::math::V3;
use crate::survey::Survey;

/// J has no bound when every class is a single point.
const J_MAX: f32 = 4.0;

/// J = (S_T − S_W) / S_W: near 0 where classes are one or well mixed, and high where they part.
fn j(window: impl Iterator<Item = (V3, u8)>) -> f32 {
    let mut classes = [(V3::zeros(), 0.0); CLASSES_MAX];
    let (mut sum, mut squares, mut count) = (V3::zeros(), 0.0, 0.0);
    for (position, class) in window {
        let (class_sum, class_count) = &mut classes[usize::from(class)];
        (*class_sum, *class_count) = (*class_sum + position, *class_count + 1.0);
        (sum, squares, count) = (sum + position, squares + position.norm_squared(), count + 1.0);
    }
    let total = squares - sum.norm_squared() / count;
    let within = squares
        - classes.iter().filter(|class| class.1 > 0.0).map(|(sum, count)| sum.norm_squared() / count).sum::<f32>();
    if total > 0.0 { ((total - within) / within.max(total * 1e-3)).clamp(0.0, J_MAX) } else { 0.0 }
}

/// J over each point and its nearest `neighbours`.
pub fn local_j(survey: &Survey, classes: &[u8], neighbours: usize) -> Vec<f32> {
    let around = |point: usize| {
        let window = survey.graph.nearest(point, neighbours).chain([point]);
        j(window.map(|other| (survey.positions[other] - survey.positions[point], classes[other])))
    };
    (0..survey.len()).into_par_iter().map(around).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patch(class: impl Fn(u8, u8) -> u8) -> f32 {
        j((0..16).map(|i| (V3::new(f32::from(i % 4), f32::from(i / 4), 0.0), class(i % 4, i / 4))))
    }

    #[test]
    fn two_halves_give_the_value_worked_by_hand() {
        // S_T = 16 × (1.25 + 1.25) = 40 and S_W = 16 × (0.25 + 1.25) = 24.
        assert!((patch(|x, _| x / 2) - 16.0 / 24.0).abs() < 1e-5);
    }

    #[test]
    fn mixed_and_plain_patches_give_zero() {
        assert!(patch(|x, y| (x + y) % 2) < 1e-5);
        assert!(patch(|_, _| 3) < 1e-5);
    }

    #[test]
    fn a_wider_window_finds_the_border_from_farther_away() {
        let survey = crate::shapes::plane(|_, _| [0; 3]);
        let classes: Vec<u8> = survey.positions.iter().map(|p| u8::from(p.x > 0.0)).collect();
        let raised = |neighbours| {
            local_j(&survey, &classes, neighbours)[60 * 120..][..120].iter().filter(|&&j| j > 0.01).count()
        };
        assert_eq!([raised(8), raised(20)], [2, 4]);
    }
}
