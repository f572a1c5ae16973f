// Holds a frame to its budget of strokes. If too many were selected, this widens their spacing, forgets them, and lets
// the selecting passes run again. Otherwise it empties those passes' dispatches.
//
// Reads: `selected_counts` and `counters`.
// Writes: `counters`, `bucket_counts` and `source_dispatches`.
// There is one workgroup. Its first thread decides, and all threads clear the buckets.
//
// The painting gets broader rather than patchy, and the spacing is continuous in the count, so nothing pops. Models
// share one budget, and all widen alike.

#import constants
#import dispatch
#import strokes

// Aiming at this share of the budget lets a few rounds settle inside it.
const BUDGET_TARGET = 0.94;
// The spacing grows with this power of the overshoot. Strokes that fill an area thin out with the square of their
// spacing, which asks for 0.5, and those along edges thin out with less.
const SPACING_EXPONENT = 0.6;

@group(2) @binding(auto) var<storage, read_write> bucket_counts: array<u32>;
@group(2) @binding(auto) var<storage, read_write> counters: StrokeCounters;
// The dispatch over all nodes or backdrop anchors, and that over particles and edges. A `z` of 0 skips one.
@group(2) @binding(auto) var<storage, read_write> source_dispatches: array<Dispatch, 2>;
// How many strokes were selected by each drawable that shares the budget.
@group(2) @binding(auto) var<storage, read> selected_counts: array<u32>;

var<workgroup> shared_overshoot: f32;

// The strokes over their target, or the candidates over theirs if that is more.
fn find_overshoot(candidate_count: u32) -> f32 {
    var selected_count = 0u;
    for (var index = 0u; index < arrayLength(&selected_counts); index++) {
        selected_count += selected_counts[index];
    }
    // However much the background spent, half of the budget is left.
    let available = counters.budget - min(counters.budget_spent, counters.budget / 2u);
    let of_strokes = f32(selected_count) / (BUDGET_TARGET * f32(available));
    let of_candidates = f32(candidate_count) / (BUDGET_TARGET * f32(counters.candidate_capacity));
    return max(of_strokes, of_candidates);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn fit_budget(@builtin(local_invocation_index) thread: u32) {
    if thread == 0u {
        let candidate_count = atomicExchange(&counters.candidate_count, 0u);
        shared_overshoot = find_overshoot(candidate_count);
        let must_repeat = shared_overshoot > 1.0;
        source_dispatches[0].z = u32(must_repeat);
        source_dispatches[1].z = u32(must_repeat);
        atomicStore(&counters.node_count, 0u);
    }
    let overshoot = workgroupUniformLoad(&shared_overshoot);
    if overshoot <= 1.0 {
        return;
    }
    for (var bucket = thread; bucket < arrayLength(&bucket_counts); bucket += WORKGROUP_SIZE) {
        bucket_counts[bucket] = 0u;
    }
    if thread < LAYERS_MAX {
        atomicStore(&counters.count_by_layer[thread], 0u);
    }
    if thread == 0u {
        atomicStore(&counters.selected_count, 0u);
        counters.spacing_scale *= pow(overshoot, SPACING_EXPONENT);
    }
}
