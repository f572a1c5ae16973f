//! The bytes do not depend on how the work was done.

use std::cell::RefCell;
use std::path::Path;

use impasto_bake::{Bake, BakeError, Delegate, MEMORY_MIN, Step, run_task};

use crate::helpers::{bake_asset, bake_bytes, shrunken_tiles, small_tiles};
use crate::models::{hills, tetrahedron};

#[test]
fn threads_and_memory_do_not_change_the_bytes() {
    // The scan is large enough to be in two pieces, and to be surveyed on a subset.
    for make_source in [tetrahedron, || hills(620_000)] {
        let bake_on = |thread_count: usize, memory: Option<u64>| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(thread_count).build().unwrap();
            let mut options = shrunken_tiles(4);
            options.memory = memory;
            pool.install(|| bake_bytes(make_source(), &options).unwrap())
        };
        let on_one_thread = bake_on(1, None);
        assert!(bake_on(3, None) == on_one_thread, "threads changed the bytes");
        assert!(bake_on(2, Some(MEMORY_MIN)) == on_one_thread, "memory changed the bytes");
    }
}

/// Bakes the same small scan, or goes on with it, in the scratch folder `folder`.
fn bake_in(folder: &Path, stamp: &str, delegate: Option<Delegate>) -> Result<Vec<u8>, BakeError> {
    let mut bake = Bake::open(vec![hills(40_000)], &small_tiles(), folder, stamp)?;
    bake.run(&(), delegate)?;
    let mut bytes = Vec::new();
    bake.write(&mut bytes)?;
    Ok(bytes)
}

#[test]
fn a_bake_that_stops_after_every_task_repeats_none_and_gives_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let tasks_done = RefCell::new(Vec::new());
    let do_one_task_and_stop = |step: Step, tasks: &[usize]| {
        // Taking the last of the pending tasks changes their order too.
        let task = tasks[tasks.len() - 1];
        assert!(!tasks_done.borrow().contains(&(step, task)), "{step:?} {task} was repeated");
        run_task(folder.path(), step, task).unwrap();
        tasks_done.borrow_mut().push((step, task));
        Err("stopped".to_owned())
    };
    let bytes = (0..100).find_map(|_| bake_in(folder.path(), "", Some(&do_one_task_and_stop)).ok()).unwrap();
    assert!(bytes == bake_bytes(hills(40_000), &small_tiles()).unwrap());
    assert!(tasks_done.borrow().len() > 10);

    let refuse_tasks = |_: Step, _: &[usize]| Err(String::new());
    assert!(bake_in(folder.path(), "changed", Some(&refuse_tasks)).is_err(), "stale work was used");
}

#[test]
fn a_damaged_scratch_file_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let stop_before_pages = |step: Step, tasks: &[usize]| {
        if step == Step::Pages {
            return Err(String::new());
        }
        for &task in tasks {
            run_task(folder.path(), step, task).unwrap();
        }
        Ok(())
    };
    for file_name in ["points-0", "findings-1", "plan"] {
        // A new stamp starts the bake afresh.
        let stamp = file_name;
        bake_in(folder.path(), stamp, Some(&stop_before_pages)).unwrap_err();

        let file = folder.path().join(file_name);
        let mut bytes = std::fs::read(&file).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        std::fs::write(&file, bytes).unwrap();
        assert!(matches!(bake_in(folder.path(), stamp, None), Err(BakeError::Lost(_))), "{file_name}");
    }
}

#[test]
fn a_folder_with_other_files_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let other_file = folder.path().join("notes.txt");
    std::fs::write(&other_file, "keep").unwrap();
    assert!(matches!(bake_in(folder.path(), "", None), Err(BakeError::Taken { .. })));
    assert!(other_file.exists());
}

#[test]
fn a_folder_serves_one_bake_at_a_time_and_is_removed_by_cleaning() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("scratch");
    let first_bake = Bake::open(vec![hills(100)], &small_tiles(), &folder, "").unwrap();
    assert!(matches!(bake_in(&folder, "", None), Err(BakeError::Taken { .. })));
    first_bake.clean();
    assert!(!folder.exists());
}

#[test]
fn a_thousand_tiles_share_their_coarse_pages() {
    let mut asset = bake_asset(hills(60_000), &shrunken_tiles(6000));
    let page_count = asset.verify().unwrap();
    assert!(page_count < 150, "{page_count}");
    assert_eq!(asset.manifest().points, 60_000);
}
