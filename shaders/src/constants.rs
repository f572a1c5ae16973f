//! The numbers that both Rust and WGSL need. A shader gets them with `#import constants`.

/// Declares Rust constants, and [`WGSL`] with the same ones.
macro_rules! shared_constants {
    ($($(#[$doc:meta])* $name:ident: $kind:ty = $value:literal;)+) => {
        $($(#[$doc])* pub const $name: $kind = $value;)+

        /// The text of the `constants` module.
        pub const WGSL: &str =
            concat!($("const ", stringify!($name), ": ", stringify!($kind), " = ", stringify!($value), ";\n"),+);
    };
}

shared_constants! {
    // Limits of the stored formats. The renderer checks at compile time that they equal the formats' own.
    PAGE_NODES: u32 = 2048;
    LAMPS_MAX: u32 = 4;
    LAYERS_MAX: u32 = 8;
    TONES_MAX: u32 = 24;
    PAM_SIDE: u32 = 384;

    /// Zone 0 is the model outside any of the style's parts. The parts follow, and the sky is last.
    ZONES_MAX: u32 = 9;
    SKY_ZONE: u32 = 8;

    /// The size of a brush's texture, in texels.
    BRUSH_LENGTH: u32 = 192;
    BRUSH_WIDTH: u32 = 64;
    /// Each layer's strokes are sorted through this many buckets.
    BUCKETS_PER_LAYER: u32 = 8192;
    /// The side of a particle's cell, in stroke spacings. Strokes on a model lie closer, but the youngest are faint.
    CELL_SPACINGS: f32 = 1.14;
    /// The width of the texture of regions, which is WebGPU's default limit.
    REGIONS_PER_ROW: u32 = 8192;
    /// The steps into which a style's `abstraction` is divided.
    ABSTRACTION_LEVELS: u32 = 24;
    /// The texels between the patches of the optical flow's search.
    FLOW_PATCH_STRIDE: u32 = 3;

    // `Layer::color_source`.
    COLOR_FROM_REFERENCE: u32 = 0;
    COLOR_FROM_SURFACE: u32 = 1;
    COLOR_FROM_REGION: u32 = 2;
    COLOR_FLAT: u32 = 3;

    // `Layer::mark`. Shaders compare these by order: textured marks, then analytic ones, then swatches.
    MARK_BRISTLES: u32 = 0;
    /// Any mark from a texture but the bristle brush.
    MARK_STAMP: u32 = 1;
    MARK_PEN: u32 = 2;
    MARK_DOT: u32 = 3;
    MARK_PAM: u32 = 4;
    MARK_TAM: u32 = 5;

    // `Layer::source`.
    FROM_SEEDS: u32 = 0;
    FROM_CONTOURS: u32 = 1;
    FROM_EDGES: u32 = 2;
    FROM_BORDERS: u32 = 3;
    FROM_SCREEN: u32 = 4;

    // `Layer::support`.
    ON_SUBJECT: u32 = 0;
    ON_BACKDROP: u32 = 1;
    ON_FOOTAGE: u32 = 2;

    // `Layer::direction`. On footage, the field stands in for those up to the gradient.
    ALONG_FIELD: u32 = 0;
    ALONG_REGION: u32 = 1;
    ALONG_GRADIENT: u32 = 2;
    ALONG_NORMAL: u32 = 3;
    ALONG_LEVEL: u32 = 4;

    /// `Layer::edge_channel` of a layer that uses no edges: one past the four channels of a texture.
    NO_EDGE_CHANNEL: u32 = 4;

    // `Shot::view`.
    VIEW_PAINTING: u32 = 0;
    VIEW_NORMALS: u32 = 1;
    VIEW_CURVATURE: u32 = 2;
    VIEW_DIRECTION: u32 = 3;
    VIEW_J: u32 = 4;
    VIEW_REGIONS: u32 = 5;
    VIEW_LEVELS: u32 = 6;
    VIEW_IMPORTANCE: u32 = 7;

    // The switch `TARGET_ENCODING`.
    /// The target stores the sRGB values that it is given, as `Rgba8Unorm` does.
    TARGET_SRGB_BY_SHADER: u32 = 0;
    /// The target encodes what it is given to sRGB, as `Rgba8UnormSrgb` does.
    TARGET_SRGB_BY_HARDWARE: u32 = 1;
    /// The target stores linear light, as `Rgba16Float` does.
    TARGET_LINEAR: u32 = 2;
}
