// Replaces each count with the sum of those before it: an exclusive prefix sum, in place.
//
// Reads and writes: `counts`.
// There is one workgroup. A thread owns a run of consecutive counts.

const THREAD_COUNT = 256u;

@group(2) @binding(auto) var<storage, read_write> counts: array<u32>;

var<workgroup> run_totals: array<u32, THREAD_COUNT>;

@compute @workgroup_size(THREAD_COUNT)
fn prefix_sum(@builtin(local_invocation_index) thread: u32) {
    let run_length = (arrayLength(&counts) + THREAD_COUNT - 1u) / THREAD_COUNT;
    let start = thread * run_length;
    let end = min(start + run_length, arrayLength(&counts));
    var run_total = 0u;
    for (var index = start; index < end; index++) {
        run_total += counts[index];
    }
    run_totals[thread] = run_total;
    workgroupBarrier();

    var sum = 0u;
    for (var earlier_run = 0u; earlier_run < thread; earlier_run++) {
        sum += run_totals[earlier_run];
    }
    for (var index = start; index < end; index++) {
        let count = counts[index];
        counts[index] = sum;
        sum += count;
    }
}
