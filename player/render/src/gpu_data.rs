//! The structs that the CPU shares with shaders. Their fields are explained on their WGSL twins,
//! and a test compares the two layouts.

use bytemuck::{Pod, Zeroable};
use impasto_formats::pam::TONES_MAX;
use impasto_formats::scene::LAMPS_MAX;
use impasto_formats::style::{EDGE_LAYERS_MAX, LAYERS_MAX, PARTS_MAX};

/// Declares the structs, and a test that each is laid out as in the shader that it names.
macro_rules! shared_structs {
    ($($name:ident in $shader:literal { $($field:ident: $kind:ty,)+ })+) => {
        $(
            #[repr(C)]
            #[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
            pub struct $name { $(pub $field: $kind,)+ }
        )+

        #[test]
        fn layouts_match_the_shaders() {
            $(
                let fields = vec![$((stringify!($field).to_owned(), std::mem::offset_of!($name, $field))),+];
                assert_eq!(layout_in($shader, stringify!($name)), (size_of::<$name>(), fields), stringify!($name));
            )+
        }
    };
}

shared_structs! {
    Tracking in "cut" {
        drift: [f32; 2],
        shift: [f32; 2],
        cut: u32,
        lost: f32,
        padding: [u32; 2],
    }
    Tile in "cut" {
        scale: [f32; 2],
        offset: [f32; 2],
        corner: [f32; 2],
        relief_reach: f32,
        pixel: f32,
    }
    Lamp in "cut" {
        position: [f32; 3],
        reach: f32,
        light: [f32; 3],
        padding: f32,
    }
    Frame in "cut" {
        view_from_world: [[f32; 4]; 3],
        shadow_from_world: [[[f32; 4]; 4]; 2],
        extent: [f32; 2],
        reach: [f32; 2],
        model_centre: [f32; 3],
        model_radius: f32,
        light: [f32; 3],
        floor: f32,
        background: [f32; 4],
        focal: f32,
        near: f32,
        surface_spacing: f32,
        shadow_spacing: f32,
        finest_spacing: f32,
        ground: f32,
        view: u32,
        backdrop_anchors: u32,
        lamp_count: u32,
        is_oriented: u32,
        focus: f32,
        shadow_scale: f32,
        ambience: [f32; 3],
        time: f32,
        view_from_previous: [[f32; 4]; 4],
        previous_from_model: [[f32; 4]; 4],
        footage_scale: [f32; 2],
        footage_offset: [f32; 2],
        previous_focal: f32,
        step: f32,
        generation: u32,
        shuffle: u32,
        has_moved: u32,
        footage_emphasis: f32,
        padding: [u32; 2],
        tracking: Tracking,
        tile: Tile,
        lamps: [Lamp; LAMPS_MAX],
    }
    Layer in "cut" {
        color: [f32; 3],
        paint: u32,
        tone: [f32; 2],
        edge: [f32; 2],
        highlight: [f32; 2],
        hue: [f32; 2],
        saturation: [f32; 2],
        lightness: [f32; 2],
        spacing: f32,
        length: f32,
        width: f32,
        detail: f32,
        tolerance: f32,
        follow_edges: f32,
        follow_light: f32,
        thickness: f32,
        opacity: f32,
        vary_angle: f32,
        vary_size: f32,
        vary_lightness: f32,
        vary_hue: f32,
        vary_place: f32,
        scale: f32,
        curvature: f32,
        angle: f32,
        curve: f32,
        abstraction: f32,
        importance: f32,
        silhouette: f32,
        swell: f32,
        depth_fade: f32,
        shading: f32,
        specular: f32,
        shininess: f32,
        grain: f32,
        noise_size: f32,
        noise_color: f32,
        noise_angle: f32,
        noise_width: f32,
        noise_place: f32,
        support: u32,
        mark: u32,
        source: u32,
        direction: u32,
        is_fixed: u32,
        spills: u32,
        first_brush: u32,
        brushes: u32,
        gradient: [f32; 2],
        trail: f32,
        channel: u32,
    }
    Hand in "cut" {
        first_map: u32,
        tones: u32,
        texel: f32,
        flow: f32,
        twinkle: f32,
        palette: f32,
        turn: f32,
        body: f32,
        paper: [f32; 3],
        ink: f32,
        means: [[f32; 4]; TONES_MAX],
    }
    Look in "cut" {
        key: [f32; 3],
        shadows: f32,
        fill: [f32; 3],
        contours: f32,
        bounce: [f32; 3],
        relight: f32,
        tint: [f32; 3],
        chroma: f32,
        sky: [f32; 3],
        mottle: f32,
        glow: [f32; 3],
        weave: f32,
        ground: [f32; 3],
        thread: f32,
        relief: f32,
        gloss: f32,
        transition: u32,
        layer_count: u32,
        pam_luminance: f32,
        pam_chroma: f32,
        looseness: f32,
        outline: f32,
        is_picture: u32,
        exposure: f32,
        has_color: u32,
        boost: f32,
        canvas: [f32; 3],
        tooth: f32,
        washes: [f32; 2],
        flatness: f32,
        steps: f32,
        subject_mottle: f32,
        abstraction: f32,
        wash_blur: f32,
        wash_edges: f32,
        wash_grain: f32,
        wash_reserve: f32,
        vignette: f32,
        extent: f32,
        emphasis: [f32; 4],
        fade: f32,
        turn: f32,
        lag: f32,
        lift: f32,
        padding: u32,
        land: f32,
        seeded_layers: u32,
        footage_chroma: f32,
        channels: [u32; EDGE_LAYERS_MAX],
        layers: [Layer; LAYERS_MAX],
        hands: [Hand; HANDS],
    }
    Node in "cut" {
        centre: [f32; 3],
        extents: [u16; 2],
        anchor: [f32; 3],
        birth: f32,
        seed: u32,
        anchor_normal_j: [i8; 4],
        anchor_axis_curvature: [i8; 4],
        links: [u16; 2],
        normal_cone: [i8; 4],
        direction_marks: [i8; 4],
        color_openness: [u8; 4],
        region_curvature_zone: u32,
    }
    Page in "cut" {
        view_from_model: [[f32; 4]; 3],
        origin: [f32; 3],
        spacing: f32,
        parent_origin: [f32; 3],
        count: u32,
        first_node: u32,
        first_parent: u32,
        children_ready: u32,
        level: u32,
        place: [f32; 3],
        arrival: f32,
        scale: f32,
        model_radius: f32,
        finest_spacing: f32,
        salt: u32,
    }
    Pick in "pick" {
        place: [f32; 2],
        depth: u32,
        row: u32,
        point: [f32; 3],
        scale: f32,
    }
    StoredSplat in "cut" {
        centre: [f32; 3],
        radius: f32,
        normal_xy: u32,
        normal_z_weight: u32,
        direction: u32,
        color_openness: u32,
        tilt_say_zone: u32,
        region: u32,
    }
    Anchor in "place" {
        place: [f32; 2],
        spacing: f32,
        age: f32,
        birth: f32,
        seed: u32,
        layer: u32,
        on_ground: u32,
    }
    Seed in "place" {
        place: [f32; 2],
        axis: [f32; 2],
        spacing: f32,
        alpha: f32,
        birth: f32,
        seed: u32,
        bucket: u32,
        arrival: u32,
        depth: f32,
        zone: u32,
        normal: u32,
        region_color: u32,
        bend: f32,
        size: f32,
        particle: u32,
        padding: u32,
    }
    Particle in "swarm" {
        place: [f32; 2],
        depth: f32,
        seed: u32,
        layer_dying: u32,
        rank: f32,
        born: u32,
        shown: u32,
        alpha: f32,
        angle: f32,
        bounds: [u32; 2],
        aim_curvature: [u32; 2],
        paint: [u32; 2],
    }
    Grid in "swarm" {
        size: [u32; 2],
        first: u32,
        side: f32,
    }
    Census in "swarm" {
        particles: u32,
        earlier: u32,
        cells: u32,
        padding: u32,
        grids: [Grid; LAYERS_MAX],
    }
    Tie in "pose" {
        corners: [u32; 3],
        weights: [u16; 2],
    }
    Vertex in "pose" {
        columns: [[f32; 4]; 3],
        rest_stretch: [f32; 4],
    }
    Tally in "place" {
        indices: u32,
        instances: u32,
        first_index: u32,
        base_vertex: u32,
        first_instance: u32,
        seeds: u32,
        room: u32,
        spent: u32,
        widening: f32,
        sifted: u32,
        born: u32,
        born_max: u32,
        by_layer: [u32; LAYERS_MAX],
    }
    Stroke in "shape" {
        place: [f32; 2],
        tangent: [f32; 2],
        ends: [f32; 2],
        sides: [f32; 2],
        aim: [f32; 3],
        layer: u32,
        paint_alpha: u32,
        streak_brush: u32,
        curvature_height: u32,
        miss: u32,
    }
}

/// The parts, the rest of the model, and the sky.
pub const HANDS: usize = PARTS_MAX + 2;
pub const BRUSH_LENGTH: usize = 192;
pub const BRUSH_WIDTH: usize = 64;
pub const BUCKETS: usize = 8192;
pub const CELL_SPACINGS: f32 = 1.14;

#[cfg(test)]
fn layout_in(shader: &str, name: &str) -> (usize, Vec<(String, usize)>) {
    let module = naga::front::wgsl::parse_str(&impasto_shaders::specialised(shader, &[])).unwrap();
    let (_, found) = module.types.iter().find(|(_, kind)| kind.name.as_deref() == Some(name)).unwrap();
    let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
    (*span as usize, members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize)).collect())
}

#[test]
fn constants_match_the_shaders() {
    let source = impasto_shaders::source("place");
    let page_nodes = ("PAGE_NODES", impasto_formats::asset::PAGE_NODES_MAX);
    for (name, value) in
        [("BRUSH_LENGTH", BRUSH_LENGTH), ("BRUSH_WIDTH", BRUSH_WIDTH), ("BUCKETS", BUCKETS), page_nodes]
    {
        assert!(source.contains(&format!("const {name} = {value}u;")), "{name}");
    }
    assert!(impasto_shaders::source("swarm").contains(&format!("const CELL_SPACINGS = {CELL_SPACINGS};")));
    assert!(impasto_shaders::source("swatch").contains(&format!("const MAP_SIDE = {}.0;", impasto_formats::pam::SIDE)));
}
