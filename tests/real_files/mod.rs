//! Tests on real models, scans, paintings and videos. Those are in `../shared/data`, which is not part of the
//! project, so the tests run only with `--ignored` or `--include-ignored`.

mod models;
mod pictures;
