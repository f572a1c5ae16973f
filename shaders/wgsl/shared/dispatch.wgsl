// What compute passes share about their workgroups.

// The renderer divides its thread counts by this same number.
const WORKGROUP_SIZE = 64u;

// The arguments of an indirect dispatch, in workgroups. A pass that lists work for the next one counts them in `x`.
struct Dispatch {
    x: atomic<u32>,
    y: u32,
    z: u32,
}
