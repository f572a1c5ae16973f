// The geometry by which a stroke or a swatch is drawn.
//
// A stroke is one quad, whose pixels each find their own position on its arc. A strip that followed the arc would have
// many thin triangles, and every GPU shades past the edges of each. There are two spaces, both in picture heights:
//
// - A quad point is along the stroke's tangent in x, and across it in y.
// - An arc point is along the curved arc in x, and away from it in y.

#import math
#import strokes

const QUAD_VERTICES = 4u;
// Bounds Newton's step near the arc's centre of curvature, where the nearest point is ill defined.
const NEWTON_DIVISOR_MIN = 0.3;

// The strokes that `fit_strokes` wrote, in draw order.
@group(2) @binding(auto) var<storage, read> strokes: array<Stroke>;

// The quad point at a corner of the box around the arc that lies between `ends` and `sides`.
fn quad_corner(vertex: u32, ends: vec2f, sides: vec2f, curvature: f32) -> vec2f {
    let is_at_second_end = ((vertex >> 1u) & 1u) != 0u;
    let is_at_second_side = (vertex & 1u) != 0u;
    let end = select(ends.x, ends.y, is_at_second_end);
    // The outer side of a bend reaches further along the tangent than the arc itself.
    let slope = curvature * end;
    let flare = max(-curvature * sides.x, -curvature * sides.y) * inverseSqrt(1.0 + slope * slope);
    // How far the arc leaves its tangent.
    let sag = 0.5 * curvature * max(ends.x * ends.x, ends.y * ends.y);
    let side = select(sides.x + min(sag, 0.0), sides.y + max(sag, 0.0), is_at_second_side);
    return vec2f(end * (1.0 + flare), side);
}

fn picture_from_quad(stroke: Stroke, quad_point: vec2f) -> vec2f {
    return stroke.position + stroke.tangent * quad_point.x + perpendicular(stroke.tangent) * quad_point.y;
}

// The arc is a parabola, and one step of Newton's method finds the nearest point of it.
fn arc_from_quad(quad_point: vec2f, curvature: f32) -> vec2f {
    let slope = curvature * quad_point.x;
    let above_arc = quad_point.y - 0.5 * slope * quad_point.x;
    let divisor = max(1.0 - curvature * above_arc + slope * slope, NEWTON_DIVISOR_MIN);
    let along = quad_point.x + slope * above_arc / divisor;
    let nearest_slope = curvature * along;
    let across = (quad_point.y - 0.5 * nearest_slope * along) * sqrt(1.0 + nearest_slope * nearest_slope);
    return vec2f(along, across);
}
