// Holds a frame to its budget of strokes.
//
// When `place` has chosen too many, this widens their spacing and has it choose again. The painting
// gets broader rather than patchy, and the widening is continuous in the count, so nothing pops.
// Models share one budget, and all widen alike.

#import strokes

// Aiming under the budget lets a few rounds settle inside it.
const AIM = 0.94;
// Strokes that fill an area thin out with the square of their spacing, and those along edges with less.
const EXPONENT = 0.6;

@group(2) @binding(auto) var<storage, read_write> bucket_counts: array<u32>;
@group(2) @binding(auto) var<storage, read_write> counters: StrokeCounters;
@group(2) @binding(auto) var<storage, read_write> source_dispatches: array<Dispatch, 2>;
// How many each of those that share the budget has chosen.
@group(2) @binding(auto) var<storage, read> selected_counts: array<u32>;

var<workgroup> excess: f32;

@compute @workgroup_size(64)
fn fit_budget(@builtin(local_invocation_index) thread: u32) {
    if thread == 0u {
        var selected = 0u;
        for (var drawable = 0u; drawable < arrayLength(&selected_counts); drawable++) {
            selected += selected_counts[drawable];
        }
        excess = f32(selected) / (AIM * f32(counters.budget - min(counters.budget_spent, counters.budget / 2u)));
        excess = max(excess, f32(atomicExchange(&counters.candidate_count, 0u)) / (AIM * f32(counters.candidate_capacity)));
        source_dispatches[0].z = u32(excess > 1.0);
        source_dispatches[1].z = source_dispatches[0].z;
        atomicStore(&counters.node_count, 0u);
    }
    let over = workgroupUniformLoad(&excess);
    if over <= 1.0 {
        return;
    }
    for (var bucket = thread; bucket < arrayLength(&bucket_counts); bucket += 64u) {
        bucket_counts[bucket] = 0u;
    }
    if thread < 8u {
        atomicStore(&counters.count_by_layer[thread], 0u);
    }
    if thread == 0u {
        atomicStore(&counters.selected_count, 0u);
        counters.spacing_scale *= pow(over, EXPONENT);
    }
}
