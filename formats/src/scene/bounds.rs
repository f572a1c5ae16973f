//! Checks numbers as they are read, so that an error has their line.

use serde::de::{Deserialize, Deserializer, Error};

use super::{FORMAT_VERSION, SIDE_MAX};

/// Far more than any scene needs, and little enough that its square fits an `f32`.
const FAR: f64 = 1e12;

fn within<E: Error>(number: f64, low: f64, high: f64) -> Result<f64, E> {
    let shown =
        |end: f64| if (1e-3..=1e6).contains(&end.abs()) || end == 0.0 { end.to_string() } else { format!("{end:e}") };
    let refusal =
        || E::custom(format!("{number} is out of range; make it a number from {} to {}", shown(low), shown(high)));
    (low..=high).contains(&number).then_some(number).ok_or_else(refusal)
}

/// Exactly `N` numbers. An array alone would pass over any more.
fn counted<const N: usize, E: Error>(numbers: Vec<f64>) -> Result<[f64; N], E> {
    numbers.iter().try_for_each(|&number| within(number, -FAR, FAR).map(drop))?;
    numbers.try_into().map_err(|given: Vec<f64>| E::custom(format!("there are {} numbers; give {N}", given.len())))
}

pub fn all_finite<'a, D: Deserializer<'a>>(from: D) -> Result<[f64; 3], D::Error> {
    counted(Vec::deserialize(from)?)
}

pub fn seconds<'a, D: Deserializer<'a>>(from: D) -> Result<f64, D::Error> {
    within(f64::deserialize(from)?, 0.0, 1e6)
}

/// Each starts with a point and a radius, which must be positive.
pub fn dabs<'a, D: Deserializer<'a>, const N: usize>(from: D) -> Result<Vec<[f32; N]>, D::Error> {
    let dab = |numbers| {
        let dab: [f64; N] = counted(numbers)?;
        within(dab[3], 1.0 / FAR, FAR).map(|_| dab.map(|number| number as f32))
    };
    Vec::deserialize(from)?.into_iter().map(dab).collect()
}

pub fn size<'a, D: Deserializer<'a>>(from: D) -> Result<Option<[u32; 2]>, D::Error> {
    let [width, height] = counted(Vec::<u32>::deserialize(from)?.into_iter().map(f64::from).collect())?;
    Ok(Some([within(width, 1.0, SIDE_MAX.into())? as u32, within(height, 1.0, SIDE_MAX.into())? as u32]))
}

/// Gives 0, as a scene that was not read from a file has, so that the two compare equal.
pub fn version<'a, D: Deserializer<'a>>(from: D) -> Result<u32, D::Error> {
    match u32::deserialize(from)? {
        FORMAT_VERSION => Ok(0),
        other => Err(D::Error::custom(format!(
            "the scene has format {other}, but this program reads {FORMAT_VERSION}; update Impasto"
        ))),
    }
}

/// For keys that may be left out.
pub mod maybe {
    use super::{Deserialize, Deserializer, FAR, within};

    macro_rules! ranges {
        ($($name:ident: $low:expr, $high:expr;)+) => {$(
            pub fn $name<'a, D: Deserializer<'a>>(from: D) -> Result<Option<f64>, D::Error> {
                within(f64::deserialize(from)?, $low, $high).map(Some)
            }
        )+};
    }

    ranges! {
        finite: -FAR, FAR;
        positive: 1.0 / FAR, FAR;
        seconds: 0.0, 1e6;
        strength: 0.0, 100.0;
        pitch: -90.0, 90.0;
        zoom: 0.01, 1e4;
    }

    pub fn all_finite<'a, D: Deserializer<'a>>(from: D) -> Result<Option<[f64; 3]>, D::Error> {
        super::all_finite(from).map(Some)
    }
}
