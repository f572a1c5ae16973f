//! The Rust twins of the structs in the shaders' buffers. The fields are explained in the WGSL, and a test compares the
//! two layouts.
//!
//! WGSL starts a `vec3f` or a `vec4f` at a multiple of 16 bytes, and a `vec2f` at one of 8, where Rust packs arrays of
//! floats tightly. So each colour is followed by one scalar, and any gap is a named `padding` on both sides.

use bytemuck::{Pod, Zeroable};
use impasto_formats::pam::TONES_MAX;
use impasto_formats::scene::LAMPS_MAX;
use impasto_formats::style::{EDGE_LAYERS_MAX, LAYERS_MAX, PARTS_MAX};
use impasto_shaders::constants;

/// The style's parts, the rest of the model, and the sky.
pub const ZONES_MAX: usize = PARTS_MAX + 2;

// The shaders cannot see the stored formats, and so have their own copies of these limits.
const _: () = {
    assert!(constants::PAGE_NODES as usize == impasto_formats::asset::PAGE_NODES_MAX);
    assert!(constants::PAM_SIDE as usize == impasto_formats::pam::SIDE);
    assert!(constants::LAMPS_MAX as usize == LAMPS_MAX);
    assert!(constants::LAYERS_MAX as usize == LAYERS_MAX);
    assert!(constants::TONES_MAX as usize == TONES_MAX);
    assert!(constants::ZONES_MAX as usize == ZONES_MAX);
    assert!(constants::SKY_ZONE as usize == ZONES_MAX - 1);
    assert!(constants::NO_EDGE_CHANNEL as usize == EDGE_LAYERS_MAX);
};

/// Declares the structs, and a test that each is laid out as in the shader that it names.
macro_rules! shared_structs {
    ($($name:ident in $shader:literal { $($field:ident: $kind:ty,)+ })+) => {
        $(
            #[repr(C)]
            #[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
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
    Camera in "lod_cut" {
        view_from_world: [[f32; 4]; 3],
        extent: [f32; 2],
        guard_extent: [f32; 2],
        focal: f32,
        near: f32,
        focus_distance: f32,
        splat_spacing: f32,
    }
    Shot in "lod_cut" {
        background: [f32; 4],
        seconds: f32,
        view: u32,
        padding: [u32; 2],
    }
    Lamp in "shadow_maps" {
        position: [f32; 3],
        reach: f32,
        color: [f32; 3],
        padding: f32,
    }
    Lighting in "shadow_maps" {
        shadow_from_world: [[[f32; 4]; 4]; 2],
        direction: [f32; 3],
        floor_height: f32,
        footage_tint: [f32; 3],
        ground_visibility: f32,
        shadow_scale: f32,
        lamp_count: u32,
        padding: [u32; 2],
        lamps: [Lamp; LAMPS_MAX],
    }
    Tile in "upscale" {
        scale: [f32; 2],
        offset: [f32; 2],
        corner_px: [f32; 2],
        relief_radius_px: f32,
        pixel_size: f32,
    }
    View in "upscale" {
        camera: Camera,
        shot: Shot,
        lighting: Lighting,
        tile: Tile,
    }
    Model in "fit_strokes" {
        centre: [f32; 3],
        radius: f32,
        shadow_spacing: f32,
        finest_spacing: f32,
        has_oriented_normals: u32,
        padding: u32,
    }
    History in "fit_strokes" {
        view_from_previous_view: [[f32; 4]; 4],
        previous_view_from_model: [[f32; 4]; 4],
        previous_focal: f32,
        step_seconds: f32,
        generation: u32,
        shuffle: u32,
        has_footage_moved: u32,
        padding_a: u32,
        padding_b: [u32; 2],
    }
    Footage in "fit_strokes" {
        uv_scale: [f32; 2],
        uv_offset: [f32; 2],
        emphasis: f32,
        padding_a: u32,
        padding_b: [u32; 2],
    }
    Tracking in "track_footage" {
        drift: [f32; 2],
        shift: [f32; 2],
        scene_cut_generation: u32,
        lost_share: f32,
        padding: [u32; 2],
    }
    Drawable in "fit_strokes" {
        model: Model,
        history: History,
        footage: Footage,
        tracking: Tracking,
    }
    Layer in "fit_strokes" {
        color: [f32; 3],
        color_source: u32,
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
        brush_count: u32,
        gradient: [f32; 2],
        trail: f32,
        edge_channel: u32,
    }
    PamParams in "fit_strokes" {
        first_map: u32,
        tone_count: u32,
        texel_size: f32,
        flow_speed: f32,
        twinkle: f32,
        palette_share: f32,
        angle: f32,
        body: f32,
        paper_color: [f32; 3],
        ink_luma: f32,
        tone_means: [[f32; 4]; TONES_MAX],
    }
    Style in "fit_strokes" {
        key_light: [f32; 3],
        shadow_strength: f32,
        fill_light: [f32; 3],
        contour_darkening: f32,
        bounce_light: [f32; 3],
        relight: f32,
        tint: [f32; 3],
        chroma: f32,
        sky_color: [f32; 3],
        backdrop_mottle: f32,
        glow_color: [f32; 3],
        weave: f32,
        ground_color: [f32; 3],
        thread_size: f32,
        relief: f32,
        gloss: f32,
        has_transitions: u32,
        layer_count: u32,
        pam_luminance: f32,
        pam_chroma: f32,
        pam_looseness: f32,
        pam_outline: f32,
        is_baked_picture: u32,
        exposure: f32,
        has_color: u32,
        pam_boost: f32,
        canvas_color: [f32; 3],
        tooth: f32,
        backdrop_wash: f32,
        subject_wash: f32,
        flatness: f32,
        light_steps: f32,
        subject_mottle: f32,
        abstraction: f32,
        wash_blur: f32,
        wash_edges: f32,
        wash_grain: f32,
        wash_reserve: f32,
        vignette: f32,
        backdrop_extent: f32,
        emphasis: [f32; 4],
        fade_seconds: f32,
        turn_speed: f32,
        lag_seconds: f32,
        lift: f32,
        padding: u32,
        land_share: f32,
        seeded_layers: u32,
        footage_chroma: f32,
        layer_from_edge_channel: [u32; 4],
        layers: [Layer; LAYERS_MAX],
        pam_params: [PamParams; ZONES_MAX],
    }
    Node in "lod_cut" {
        centre: [f32; 3],
        extents: [u16; 2],
        anchor: [f32; 3],
        birth: f32,
        seed: u32,
        anchor_normal_j: [i8; 4],
        anchor_axis_curvature: [i8; 4],
        links: [u16; 2],
        normal_cone: [i8; 4],
        direction_flags: [i8; 4],
        color_ambient_occlusion: [u8; 4],
        region_curvature_zone: u32,
    }
    Page in "lod_cut" {
        view_from_model: [[f32; 4]; 3],
        origin: [f32; 3],
        spacing: f32,
        parent_origin: [f32; 3],
        node_count: u32,
        first_node: u32,
        first_parent: u32,
        children_ready: u32,
        level: u32,
        model_origin: [f32; 3],
        fade_in: f32,
        scale: f32,
        model_radius: f32,
        finest_spacing: f32,
        instance_seed: u32,
    }
    PackedSplat in "lod_cut" {
        centre: [f32; 3],
        radius: f32,
        normal_xy: u32,
        normal_z_weight: u32,
        orientation: u32,
        color_ambient_occlusion: u32,
        zone_tilt_color_weight: u32,
        region_importance: u32,
    }
    Pick in "pick" {
        position: [f32; 2],
        depth: u32,
        page_row: u32,
        model_point: [f32; 3],
        picture_height: f32,
    }
    SkinBinding in "pose" {
        corners: [u32; 3],
        weights: [u16; 2],
    }
    SkinVertex in "pose" {
        columns: [[f32; 4]; 3],
        rest_stretch: [f32; 4],
    }
    BackdropAnchor in "select_backdrop_strokes" {
        position: [f32; 2],
        spacing: f32,
        age: f32,
        birth: f32,
        seed: u32,
        layer: u32,
        is_on_ground: u32,
    }
    StrokeCounters in "select_strokes" {
        index_count: u32,
        instance_count: u32,
        first_index: u32,
        base_vertex: u32,
        first_instance: u32,
        selected_count: u32,
        budget: u32,
        budget_spent: u32,
        spacing_scale: f32,
        node_count: u32,
        candidate_count: u32,
        candidate_capacity: u32,
        anchor_count: u32,
        count_by_layer: [u32; LAYERS_MAX],
    }
    SelectedStroke in "select_strokes" {
        position: [f32; 2],
        axis: [f32; 2],
        spacing: f32,
        alpha: f32,
        birth: f32,
        seed: u32,
        bucket: u32,
        index_in_bucket: u32,
        depth: f32,
        zone: u32,
        normal: u32,
        region_color: u32,
        curvature: f32,
        size_scale: f32,
        has_particle: u32,
        particle_index: u32,
    }
    Stroke in "fit_strokes" {
        position: [f32; 2],
        tangent: [f32; 2],
        ends: [f32; 2],
        sides: [f32; 2],
        reference_color: [f32; 3],
        layer_flags: u32,
        paint_alpha: u32,
        streak_brush: u32,
        curvature_height: u32,
        landing_offset: u32,
    }
    Swatch in "fit_strokes" {
        log_depth: f32,
        scale: f32,
        weight: f32,
        seed: u32,
        zone: u32,
    }
    Particle in "update_particles" {
        position: [f32; 2],
        depth: f32,
        seed: u32,
        flags_layer: u32,
        rank: f32,
        birth_generation: u32,
        generation_after_drawn: u32,
        alpha: f32,
        angle: f32,
        bounds: [u32; 2],
        reference_color_bend: [u32; 2],
        paint: [u32; 2],
    }
    ParticleGrid in "update_particles" {
        size: [u32; 2],
        first_cell: u32,
        cell_size: f32,
    }
    ParticleCounts in "update_particles" {
        count: u32,
        previous_count: u32,
        cell_count: u32,
        padding: u32,
        grids: [ParticleGrid; LAYERS_MAX],
    }
    Slice in "draw_slices" {
        count: u32,
        instances: u32,
        first: [u32; 3],
        number: u32,
    }
}

/// A value from −1 to 1 as a byte, as WGSL's `unpack4x8snorm` reads it.
pub fn snorm(value: f32) -> i8 {
    (value * 127.0 + 0.5f32.copysign(value)) as i8
}

/// A 3 by 3 matrix as WGSL stores it, with each column padded to four floats.
pub fn padded_columns(matrix: &nalgebra::Matrix3<f64>) -> [[f32; 4]; 3] {
    std::array::from_fn(|column| matrix.column(column).push(0.0).cast().into())
}

/// The size of a struct in a shader, and the name and the offset of each of its fields.
#[cfg(test)]
fn layout_in(shader: &str, name: &str) -> (usize, Vec<(String, usize)>) {
    let module = naga::front::wgsl::parse_str(&impasto_shaders::specialised(shader, &[])).unwrap();
    let found = module.types.iter().find(|(_, kind)| kind.name.as_deref() == Some(name));
    let (_, kind) = found.unwrap_or_else(|| panic!("{shader} has no {name}"));
    let naga::TypeInner::Struct { members, span } = &kind.inner else { panic!("{name} is no struct") };
    let fields = members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize));
    (*span as usize, fields.collect())
}
