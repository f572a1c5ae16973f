//! The bytes do not depend on how the work was done.

use std::cell::Cell;
use std::path::Path;

use impasto_bake::{Bake, BakeError, Delegate, MEMORY_MIN, Step, run_task};

use crate::models::{baked, baked_with, hills, open, tetrahedron, tiled};

#[test]
fn threads_and_memory_do_not_change_the_bytes() {
    // The scan is large enough to be in two pieces, and to be surveyed on a subset.
    for source in [tetrahedron, || hills(620_000)] {
        let on = |threads, memory| {
            let (pool, mut options) = (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), tiled(4));
            options.memory = memory;
            pool.install(|| baked_with(source(), &options).unwrap())
        };
        let alone = on(1, None);
        assert!(alone == on(3, None) && alone == on(2, Some(MEMORY_MIN)));
    }
}

fn run(folder: &Path, stamp: &str, delegate: Option<Delegate>) -> Result<Vec<u8>, BakeError> {
    let (mut bake, mut bytes) = (Bake::open(vec![hills(40_000)], &tiled(40), folder, stamp)?, Vec::new());
    bake.run(&(), delegate)?;
    bake.write(&mut bytes).map(|_| bytes)
}

#[test]
fn a_bake_that_stops_after_every_task_repeats_none_and_gives_the_same_bytes() {
    let (folder, done) = (tempfile::tempdir().unwrap(), Cell::new(Vec::new()));
    // The last task of those left, so that their order differs too.
    let one_task = |step: Step, tasks: &[usize]| {
        let task = tasks[tasks.len() - 1];
        run_task(folder.path(), step, task).unwrap();
        done.set([done.take(), vec![(step, task)]].concat());
        Err("stopped".to_owned())
    };
    let bytes = (0..100).find_map(|_| run(folder.path(), "", Some(&one_task)).ok()).unwrap();
    assert!(bytes == baked(hills(40_000), None).unwrap());
    let done = done.take();
    assert!(done.len() > 10 && done.iter().all(|task| done.iter().filter(|other| *other == task).count() == 1));
    assert!(run(folder.path(), "changed", Some(&|_, _| Err(String::new()))).is_err(), "stale work was used");
}

#[test]
fn damaged_scratch_is_an_error_or_harmless() {
    let folder = tempfile::tempdir().unwrap();
    let stop_before_pages = |step, tasks: &[usize]| match step {
        Step::Pages => Err(String::new()),
        _ => tasks.iter().try_for_each(|&task| run_task(folder.path(), step, task)).map_err(|error| error.to_string()),
    };
    for name in ["points-0", "findings-1", "plan"] {
        run(folder.path(), name, Some(&stop_before_pages)).unwrap_err();
        let mut bytes = std::fs::read(folder.path().join(name)).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        std::fs::write(folder.path().join(name), bytes).unwrap();
        assert!(matches!(run(folder.path(), name, None), Err(BakeError::Lost(_))), "{name}");
    }
}

#[test]
fn a_folder_with_other_files_or_another_bake_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (mine, theirs) = (folder.path().join("mine"), folder.path().join("notes.txt"));
    std::fs::write(&theirs, "keep").unwrap();
    assert!(matches!(run(folder.path(), "", None), Err(BakeError::Taken { .. })) && theirs.exists());
    let first = Bake::open(vec![hills(100)], &tiled(1), &mine, "").unwrap();
    assert!(matches!(run(&mine, "", None), Err(BakeError::Taken { .. })));
    first.clean();
    assert!(!mine.exists());
}

#[test]
fn a_thousand_tiles_share_their_coarse_pages() {
    let mut asset = open(&baked_with(hills(60_000), &tiled(6000)).unwrap()).unwrap();
    assert!(asset.verify().unwrap() < 150 && asset.manifest().points == 60_000);
}
