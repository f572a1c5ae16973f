//! The released interface of `impasto-shaders`.

use impasto_shaders::{source, specialised};

const _: fn(&str) -> String = source;
const _: fn(&str, &[(&str, f64)]) -> String = specialised;

fn names() -> impl Iterator<Item = &'static str> + Send + Sync {
    impasto_shaders::names()
}
