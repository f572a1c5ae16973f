// Holds a frame to its budget of strokes.
//
// When `place` has chosen too many, this widens their spacing and has it choose again. The painting
// gets broader rather than patchy, and the widening is continuous in the count, so nothing pops.
// Models share one budget, and all widen alike.

#import frame
#import strokes

// Aiming under the budget lets a few rounds settle inside it.
const AIM = 0.94;
// Strokes that fill an area thin out with the square of their spacing, and those along edges with less.
const EXPONENT = 0.6;

@group(0) @binding(5) var<storage, read_write> counts: array<u32>;
@group(0) @binding(18) var<storage, read_write> tally: Tally;
@group(0) @binding(20) var<storage, read_write> again: array<Dispatch, 2>;
// How many each of those that share the budget has chosen.
@group(0) @binding(36) var<storage, read> chosen: array<u32>;

var<workgroup> excess: f32;

@compute @workgroup_size(64)
fn review(@builtin(local_invocation_index) thread: u32) {
    if thread == 0u {
        var seeds = 0u;
        for (var model = 0u; model < arrayLength(&chosen); model++) {
            seeds += chosen[model];
        }
        excess = f32(seeds) / (AIM * f32(tally.room - min(tally.spent, tally.room / 2u)));
        excess = max(excess, f32(atomicExchange(&tally.born, 0u)) / (AIM * f32(tally.born_max)));
        again[0].z = u32(excess > 1.0);
        again[1].z = again[0].z;
        atomicStore(&tally.sifted, 0u);
    }
    let over = workgroupUniformLoad(&excess);
    if over <= 1.0 {
        return;
    }
    for (var bucket = thread; bucket < arrayLength(&counts); bucket += 64u) {
        counts[bucket] = 0u;
    }
    if thread < 8u {
        atomicStore(&tally.by_layer[thread], 0u);
    }
    if thread == 0u {
        atomicStore(&tally.seeds, 0u);
        tally.widening *= pow(over, EXPONENT);
    }
}
