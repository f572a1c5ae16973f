// An exclusive prefix sum in place, by one workgroup. Each thread owns a run of the counts.

const THREADS = 256u;

@group(2) @binding(auto) var<storage, read_write> counts: array<u32>;

var<workgroup> totals: array<u32, THREADS>;

@compute @workgroup_size(THREADS)
fn prefix_sum(@builtin(local_invocation_index) thread: u32) {
    let run = (arrayLength(&counts) + THREADS - 1u) / THREADS;
    let start = thread * run;
    let end = min(start + run, arrayLength(&counts));
    var sum = 0u;
    for (var index = start; index < end; index++) {
        sum += counts[index];
    }
    totals[thread] = sum;
    workgroupBarrier();

    sum = 0u;
    for (var before = 0u; before < thread; before++) {
        sum += totals[before];
    }
    for (var index = start; index < end; index++) {
        let count = counts[index];
        counts[index] = sum;
        sum += count;
    }
}
