//! The value of a channel at a time, as in appendix C of the glTF 2.0 specification.

use impasto_formats::asset::rig::{Channel, Interpolation, Property};
use nalgebra::{Quaternion, UnitQuaternion};

/// Writes the channel's value at `time` into `output`. Before its first key and after its last, a channel holds still.
pub fn sample(channel: &Channel, time: f32, output: &mut [f32]) {
    let times = &channel.times;
    let next = times.partition_point(|&key_time| key_time <= time);
    let before = next.saturating_sub(1);
    let after = next.min(times.len() - 1);
    let span = times[after] - times[before];
    let t = if span > 0.0 { (time - times[before]) / span } else { 0.0 };

    let width = output.len();
    let value = |index: usize| &channel.values[index * width..][..width];
    // The index of each value that counts, with its weight.
    let terms = match channel.interpolation {
        Interpolation::Step => vec![(before, 1.0)],
        Interpolation::Linear if channel.property == Property::Rotation => {
            output.copy_from_slice(&slerp(value(before), value(after), t));
            return;
        }
        Interpolation::Linear => vec![(before, 1.0 - t), (after, t)],
        Interpolation::Cubic => {
            // A Hermite spline. Each key has three values: its in-tangent, its own value and its out-tangent.
            let remaining = 1.0 - t;
            let eased = t * t * (3.0 - 2.0 * t);
            vec![
                (3 * before + 1, 1.0 - eased),
                (3 * after + 1, eased),
                (3 * before + 2, span * t * remaining * remaining),
                (3 * after, -span * t * t * remaining),
            ]
        }
    };
    for (component, number) in output.iter_mut().enumerate() {
        *number = terms.iter().map(|&(index, weight)| value(index)[component] * weight).sum();
    }
}

/// Interpolates two quaternions by the shorter way.
fn slerp(from: &[f32], to: &[f32], t: f32) -> [f32; 4] {
    let rotation = |xyzw: &[f32]| UnitQuaternion::new_normalize(Quaternion::from([xyzw[0], xyzw[1], xyzw[2], xyzw[3]]));
    let from = rotation(from);
    from.try_slerp(&rotation(to), t, 1e-6).unwrap_or(from).coords.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at<const N: usize>(property: Property, interpolation: Interpolation, values: &[f32], time: f32) -> [f32; N] {
        let channel = Channel { joint: 0, property, interpolation, times: vec![1.0, 3.0], values: values.to_vec() };
        let mut numbers = [0.0; N];
        sample(&channel, time, &mut numbers);
        numbers.map(|number| (number * 1e3).round() / 1e3)
    }

    #[test]
    fn keys_are_held_stepped_blended_and_splined() {
        let weight = |interpolation, values: &[f32], time| at::<1>(Property::Weights, interpolation, values, time)[0];
        assert_eq!([0.0, 1.5, 9.0].map(|time| weight(Interpolation::Linear, &[2.0, 6.0], time)), [2.0, 3.0, 6.0]);
        assert_eq!([2.9, 3.0].map(|time| weight(Interpolation::Step, &[2.0, 6.0], time)), [2.0, 6.0]);
        // These are the values and slopes of t³, which a cubic follows exactly.
        assert_eq!(weight(Interpolation::Cubic, &[0.0, 1.0, 3.0, 27.0, 27.0, 0.0], 1.5), 3.375);
    }

    #[test]
    fn a_rotation_takes_the_short_way_at_an_even_pace() {
        let quarter = [0.0, 0.0, 0.0, 1.0, 0.0, -0.5f32.sqrt(), 0.0, -0.5f32.sqrt()];
        // A quarter of 90° is 22.5°, and sin 11.25° is 0.195.
        assert_eq!(at(Property::Rotation, Interpolation::Linear, &quarter, 1.5), [0.0, 0.195, 0.0, 0.981]);
    }
}
