//! Child processes, and waiting for what they do.

use std::process::Child;
use std::time::{Duration, Instant};

/// Far longer than a frame takes, even when other tests share a software GPU. Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(180);

/// A process that is ended when the test ends, even by failing.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[cfg(target_os = "linux")]
impl Running {
    /// The time that the process has spent in user and in kernel mode, in clock ticks of 10 ms.
    fn cpu_ticks(&self) -> u64 {
        /// The position of `utime` among the fields, which `stime` follows. See `man proc_pid_stat`.
        const USER_TIME_FIELD: usize = 13;
        let status = std::fs::read_to_string(format!("/proc/{}/stat", self.0.id())).unwrap();
        status.split(' ').skip(USER_TIME_FIELD).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    }

    /// Whether the process uses next to no CPU time over the next second.
    pub fn is_idle(&self) -> bool {
        let ticks_before = self.cpu_ticks();
        std::thread::sleep(Duration::from_secs(1));
        self.cpu_ticks() - ticks_before < 2
    }
}

fn poll(interval: Duration, mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !condition() {
        if start.elapsed() > TIMEOUT {
            return false;
        }
        std::thread::sleep(interval);
    }
    true
}

/// Waits for a condition that lasts once it holds, and returns whether it came in time.
#[must_use]
pub fn eventually(condition: impl FnMut() -> bool) -> bool {
    poll(Duration::from_millis(200), condition)
}

/// Like [`eventually`], for a condition that is cheap to check and must be acted on at once.
#[must_use]
pub fn as_soon_as(condition: impl FnMut() -> bool) -> bool {
    poll(Duration::from_millis(2), condition)
}
