//! The released interface of `impasto-formats`.

mod asset {
    use std::error::Error;
    use std::fmt::{Debug, Display};
    use std::io;
    use std::io::Write;

    use impasto_formats::asset::rig::Rig;
    use impasto_formats::asset::{
        Asset, AssetError, Branch, ByteSource, Dissimilarity, FAMILY_MAX, FORMAT_VERSION, Family, MAGIC, Manifest,
        Node, PAGE_NODES_MAX, PICTURE_DISTANCE, PackedPage, Page, PageRef, PageStack, Picture, Region, Span, Staging,
        write_asset,
    };
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    const _: u32 = FORMAT_VERSION;
    const _: [u8; 8] = MAGIC;
    const _: f64 = PICTURE_DISTANCE;
    const _: usize = FAMILY_MAX;
    const _: usize = PAGE_NODES_MAX;

    closed_struct! {
        Manifest {
            origin: [f64; 3],
            model_from_source: [[f64; 3]; 3],
            points: u64,
            has_color: bool,
            is_scan: bool,
            spacing: f32,
            color_step: u8,
            levels: Vec<u64>,
            pages: u64,
            root: PageRef,
            regions: u32,
            region_blocks: Vec<Span>,
            staging: Staging,
            parts: Vec<Vec<String>>,
            picture: Option<Picture>,
            clips: Vec<(String, f32)>,
            rig_blocks: Vec<Span>,
        }
    }
    implements!(Manifest: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(&Manifest, u8) -> f32 = Manifest::spacing_at;
    const _: fn(&Manifest) -> u64 = Manifest::nodes;

    closed_struct!(Picture { centre: [f32; 3], aspect: f32, is_relief: bool, is_guided: bool });
    implements!(Picture: Clone, Copy, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    closed_struct!(Span { offset: u64, len: u64 });
    implements!(Span: Clone, Copy, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    closed_struct! {
        Staging {
            outline: Vec<[f32; 3]>,
            yaw: f32,
            pitch: f32,
            floor: f32,
            stands: bool,
            mean_color: [u8; 3],
            bright: f32,
        }
    }
    implements!(Staging: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct!(Branch { page: PageRef });
    implements!(Branch: Clone, Debug, PartialEq, Send, Sync);

    closed_struct! {
        Node {
            centre: [f64; 3],
            size: f32,
            radius: f32,
            normal: [f32; 3],
            cone: f32,
            two_sided: bool,
            direction: [f32; 3],
            color: [u8; 3],
            openness: f32,
            curvature: f32,
            j: f32,
            region: u32,
            part: u16,
            child_page: Option<u8>,
        }
    }
    implements!(Node: Clone, Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct!(Page { nodes: Vec<Node>, children: Vec<Branch> });
    implements!(Page: Clone, Debug, PartialEq, Send, Sync);

    closed_struct!(PageRef { level: u8, from_end: u64, len: u32, centre: [f64; 3], radius: f32 });
    implements!(PageRef: Clone, Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    implements!(Asset: Send);
    const _: fn(&Asset) -> &Manifest = Asset::manifest;
    const _: fn(&Asset) -> u64 = Asset::bytes_read;
    const _: fn(&Asset) -> Branch = Asset::root;
    const _: fn(&mut Asset, &Branch) -> Result<Page, AssetError> = Asset::page;
    const _: fn(&mut Asset) -> Result<Vec<Region>, AssetError> = Asset::regions;
    const _: fn(&mut Asset) -> Result<Rig, AssetError> = Asset::rig;
    const _: fn(&mut Asset) -> Result<u64, AssetError> = Asset::verify;

    closed_struct!(Dissimilarity { color: f32, curvature: f32, coverage: f32, cone: f32, j: f32 });
    implements!(Dissimilarity: Clone, Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    closed_struct! {
        Region {
            parent: u32,
            color: [u8; 3],
            direction: [f32; 3],
            size: f32,
            dissimilarity: Dissimilarity,
        }
    }
    implements!(Region: Clone, Copy, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    implements!(Family<'static>: Send, Sync);

    implements!(PackedPage: Send, Sync);

    implements!(PageStack: Send, Sync);
    const _: fn(u64) -> PageStack = PageStack::above;
    const _: fn(&mut PageStack, PackedPage, [f64; 3], f32, &[PageRef]) -> PageRef = PageStack::push;
    const _: fn(PageStack) -> Vec<Vec<u8>> = PageStack::into_blocks;

    open_enum! {
        AssetError {
            NotAnAsset,
            Version(u32),
            Truncated { needed: u64, len: u64 },
            Damaged { part: String, cause: &'static str },
            Io(io::Error),
        }
    }
    implements!(AssetError: Debug, Display, Error, Send, Sync, From<io::Error>);

    const _: for<'a> fn(Option<&'a Node>, &'a [Node]) -> Family<'a> = |parent, children| Family { parent, children };

    struct MySource;

    impl ByteSource for MySource {
        fn size(&mut self) -> io::Result<u64> {
            Ok(0)
        }

        fn read_at(&mut self, _offset: u64, _buffer: &mut [u8]) -> io::Result<()> {
            Ok(())
        }
    }

    implements!(dyn ByteSource: Send);

    fn open(source: impl ByteSource + 'static) -> Result<Asset, AssetError> {
        Asset::open(source)
    }

    fn open_a_reader(reader: impl io::Read + io::Seek + Send + 'static) -> Result<Asset, AssetError> {
        Asset::open(reader)
    }

    fn families(page: &Page) -> impl Iterator<Item = &[Node]> + Send + Sync {
        page.families()
    }

    fn pack<'a>(manifest: &Manifest, level: u8, families: impl Iterator<Item = Family<'a>>) -> PackedPage {
        PackedPage::new(manifest, level, families)
    }

    fn write<E: From<io::Error>>(
        manifest: &mut Manifest,
        regions: &[Region],
        rig: Option<&Rig>,
        out: &mut dyn Write,
        write_pages: impl FnOnce(&mut dyn Write) -> Result<(), E>,
    ) -> Result<(), E> {
        write_asset::<E>(manifest, regions, rig, out, write_pages)
    }
}

mod rig {
    use std::fmt::Debug;

    use impasto_formats::asset::rig::{
        Channel, Clip, Interpolation, Joint, Piece, Property, RIG_LEN_MAX, RIG_VERTICES_MAX, Rig,
    };
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    const _: usize = RIG_LEN_MAX;
    const _: usize = RIG_VERTICES_MAX;

    closed_struct!(Rig { joints: Vec<Joint>, pieces: Vec<Piece>, clips: Vec<Clip> });
    implements!(Rig: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(&Rig) -> Result<(), &'static str> = Rig::check;

    closed_struct! {
        Joint {
            parent: Option<u32>,
            matrix: [[f32; 4]; 4],
            translation: [f32; 3],
            rotation: [f32; 4],
            scale: [f32; 3],
            weights: Vec<f32>,
        }
    }
    implements!(Joint: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(&mut Joint, Property) -> &mut [f32] = Joint::numbers_mut;

    closed_struct! {
        Piece {
            joint: u32,
            part: u16,
            bones: Vec<(u32, [[f32; 4]; 4])>,
            positions: Vec<[f32; 3]>,
            pulls: Vec<Vec<([u16; 4], [f32; 4])>>,
            targets: Vec<Vec<[f32; 3]>>,
            triangles: Vec<[u32; 3]>,
        }
    }
    implements!(Piece: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    closed_struct!(Clip { name: String, channels: Vec<Channel> });
    implements!(Clip: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(&Clip) -> f32 = Clip::seconds;

    closed_struct! {
        Channel {
            joint: u32,
            property: Property,
            interpolation: Interpolation,
            times: Vec<f32>,
            values: Vec<f32>,
        }
    }
    implements!(Channel: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_enum!(Property { Translation, Rotation, Scale, Weights });
    implements!(Property: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

    closed_enum!(Interpolation { Step, Linear, Cubic });
    implements!(Interpolation: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
}

mod color {

    use impasto_formats::color::{
        linear_from_srgb, oklab_from_srgb, srgb_from_linear, srgb_from_oklab, srgb_from_yuv, yuv_from_srgb,
    };

    const _: fn([u8; 3]) -> [f32; 3] = linear_from_srgb;
    const _: fn([f32; 3]) -> [u8; 3] = srgb_from_linear;
    const _: fn([u8; 3]) -> [f32; 3] = oklab_from_srgb;
    const _: fn([f32; 3]) -> [u8; 3] = srgb_from_oklab;
    const _: fn([u8; 3]) -> [f32; 3] = yuv_from_srgb;
    const _: fn([f32; 3]) -> [u8; 3] = srgb_from_yuv;
}

mod hash {

    use impasto_formats::hash::{derive, noise, random};

    const _: fn(u32, u32) -> u32 = derive;
    const _: fn(u32, u32) -> f32 = random;
    const _: fn(u32, f32, f32) -> f32 = noise;
}

mod pam {
    use std::error::Error;
    use std::fmt::{Debug, Display};

    use impasto_formats::pam::{Dab, FORMAT_VERSION, Hand, MAGIC, Pam, PamError, SIDE, TONES_MAX, Tone};
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    const _: [u8; 8] = MAGIC;
    const _: u32 = FORMAT_VERSION;
    const _: usize = SIDE;
    const _: usize = TONES_MAX;

    open_enum!(PamError { NotAPam, Version(u32), Damaged { part: String, cause: &'static str } });
    implements!(PamError: Debug, Display, Error, Send, Sync);

    closed_struct!(Pam { hand: Hand, tones: Vec<Tone>, sky: Vec<Tone>, dabs: Vec<Dab> });
    implements!(Pam: Clone, Debug, PartialEq, Send, Sync);
    const _: fn(&[u8]) -> Result<Pam, PamError> = Pam::decode;
    const _: fn(&Pam) -> Vec<u8> = Pam::encode;

    closed_struct!(Hand { stroke_texels: f32, stroke_share: f32, body: f32 });
    implements!(Hand: Clone, Copy, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(&Hand) -> f32 = Hand::texel;

    closed_struct!(Tone { mean: [f32; 3], is_key: bool, texels: Vec<[u8; 3]> });
    implements!(Tone: Clone, Debug, PartialEq, Send, Sync);

    closed_struct!(Dab { to_middle: [i8; 2], rank: u8, height: u8 });
    implements!(Dab: Clone, Copy, Debug, Default, PartialEq, Send, Sync);
}

mod scene {
    use std::collections::BTreeMap;
    use std::error::Error;
    use std::fmt::{Debug, Display};

    use impasto_formats::scene::{
        INSTANCES_MAX, Instance, LAMPS_MAX, Lamp, Object, Pivot, Pose, SIDE_MAX, Scene, SceneError, assign,
        is_of_layers, key_of,
    };
    use impasto_formats::style::Color;
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    const _: usize = LAMPS_MAX;
    const _: usize = INSTANCES_MAX;
    const _: u32 = SIDE_MAX;
    const _: fn(&mut Vec<String>, &str, &str) = assign;
    const _: fn(&str) -> bool = is_of_layers;
    const _: fn(&str) -> &str = key_of;

    implements!(SceneError: Debug, Display, Error, Send, Sync);

    open_struct! {
        Scene {
            title: String,
            style: String,
            pam: String,
            set: Vec<String>,
            size: Option<[u32; 2]>,
            background: String,
            footage: String,
            view: String,
            time: f64,
            floor: Option<f64>,
            camera: Pose,
            keys: Vec<Pose>,
            lamps: Vec<Lamp>,
            objects: Vec<Object>,
        }
    }
    implements!(Scene: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(&str) -> bool = Scene::is_scene;
    const _: fn(&str) -> Result<Scene, SceneError> = Scene::from_toml;
    const _: fn(&Scene) -> String = Scene::to_toml;
    const _: fn(&str) -> Scene = Scene::of_model;

    open_struct! {
        Pose {
            time: Option<f64>,
            target: Option<[f64; 3]>,
            distance: Option<f64>,
            yaw: Option<f64>,
            pitch: Option<f64>,
            zoom: Option<f64>,
            ease: bool,
        }
    }
    implements!(Pose: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct! {
        Lamp {
            position: [f64; 3],
            color: Option<Color>,
            strength: Option<f64>,
            reach: Option<f64>,
        }
    }
    implements!(Lamp: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct! {
        Object {
            name: String,
            file: String,
            style: String,
            pam: String,
            set: Vec<String>,
            clip: String,
            pivot: Pivot,
            height: Option<f64>,
            position: [f64; 3],
            rotation: [f64; 3],
            scale: Option<f64>,
            comb: Vec<[f32; 7]>,
            importance: Vec<[f32; 5]>,
            bake: BTreeMap<String, String>,
            instances: Vec<Instance>,
        }
    }
    implements!(Object: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(&str) -> Object = Object::of;
    const _: fn(&Object) -> bool = Object::has_own_look;

    open_struct!(Instance { position: [f64; 3], rotation: [f64; 3], scale: Option<f64> });
    implements!(Instance: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_enum!(Pivot { Foot, File });
    implements!(Pivot: Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

    fn rename_files<E>(scene: &mut Scene, rename: impl FnMut(&str) -> Result<String, E>) -> Result<(), E> {
        scene.rename_files::<E>(rename)
    }
}

mod style {
    use std::error::Error;
    use std::fmt::{Debug, Display};
    use std::str::FromStr;

    use impasto_formats::style::{
        BUILT_IN, Backdrop, Brushwork, Canvas, Choice, Color, Direction, EDGE_LAYERS_MAX, Emphasis, LAYERS_MAX, Layer,
        Light, Mark, Motion, PARTS_MAX, Paint, Palette, Part, Relief, Source, Style, StyleError, Subject, Support,
        Wash, built_in,
    };
    use serde::Serialize;
    use serde::de::DeserializeOwned;

    const _: usize = LAYERS_MAX;
    const _: usize = EDGE_LAYERS_MAX;
    const _: usize = PARTS_MAX;
    const _: &[(&str, &str)] = BUILT_IN;
    const _: fn(&str) -> Result<&'static str, StyleError> = built_in;

    closed_struct!(Color { 0: [u8; 3] });
    implements!(Color: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
    implements!(Color: FromStr<Err = StyleError>, TryFrom<String, Error = StyleError>);
    implements!(String: From<Color>);

    open_enum!(Direction { Field, Region, Gradient, Normal, Level });
    implements!(Direction: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

    open_struct! {
        Layer {
            name: String,
            on: Support,
            from: Source,
            spacing: f32,
            probability: f32,
            fixed: bool,
            abstraction: f32,
            detail: f32,
            gradient: [f32; 2],
            curvature: f32,
            tone: [f32; 2],
            swell: f32,
            edge: [f32; 2],
            silhouette: f32,
            highlight: [f32; 2],
            importance: f32,
            depth_fade: f32,
            trail: f32,
            mark: Mark,
            image: String,
            length: f32,
            width: f32,
            scale: f32,
            tolerance: f32,
            spill: bool,
            thickness: f32,
            opacity: f32,
            grain: f32,
            direction: Direction,
            angle: f32,
            follow_edges: f32,
            follow_light: f32,
            curve: f32,
            color: Paint,
            hue: [f32; 2],
            saturation: [f32; 2],
            lightness: [f32; 2],
            shading: f32,
            specular: f32,
            shininess: f32,
            vary_angle: f32,
            vary_place: f32,
            vary_size: f32,
            vary_lightness: f32,
            vary_hue: f32,
            noise_size: f32,
            noise_angle: f32,
            noise_color: f32,
            noise_width: f32,
            noise_place: f32,
        }
    }
    implements!(Layer: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(&Layer) -> bool = Layer::uses_edges;
    const _: fn(&Layer) -> bool = Layer::uses_regions;

    open_enum! {
        Mark {
            Brush,
            Flat,
            Dab,
            Wash,
            Ink,
            Hair,
            Curl,
            Pen,
            Dot,
            Image,
            Hatching,
            Halftone,
            Tsun,
            Tam,
            Pam,
        }
    }
    implements!(Mark: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(Mark) -> bool = Mark::is_tam;

    open_enum!(Paint { Picture, Surface, Region, Flat(Color) });
    implements!(Paint: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
    implements!(Paint: TryFrom<String, Error = StyleError>);
    implements!(String: From<Paint>);

    open_enum!(Source { Seeds, Contours, Edges, Borders, Screen });
    implements!(Source: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(Source) -> bool = Source::is_line;

    open_enum!(Support { Subject, Backdrop, Footage });
    implements!(Support: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

    open_struct!(Emphasis { point: [f32; 2], radius: f32, around: f32, background: f32 });
    implements!(Emphasis: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct!(Motion { fade: f32, turn: f32, lag: f32 });
    implements!(Motion: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct! {
        Brushwork {
            file: String,
            scale: f32,
            luminance: f32,
            chroma: f32,
            boost: f32,
            palette: f32,
            looseness: f32,
            outline: f32,
            flow: f32,
            twinkle: f32,
        }
    }
    implements!(Brushwork: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct! {
        Part {
            name: String,
            pam: String,
            scale: f32,
            angle: f32,
            palette: f32,
            flow: f32,
            twinkle: f32,
        }
    }
    implements!(Part: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct! {
        Backdrop {
            ground: bool,
            mottle: f32,
            vignette: f32,
            extent: f32,
            palette: Choice,
            deep: Palette,
            pale: Palette,
            night: Palette,
        }
    }
    implements!(Backdrop: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct!(Canvas { color: Color, weave: f32, tooth: f32, thread: f32 });
    implements!(Canvas: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_enum!(Choice { Auto, Deep, Pale, Night });
    implements!(Choice: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

    open_struct! {
        Light {
            azimuth: f32,
            fixed: bool,
            elevation: f32,
            key: Color,
            fill: Color,
            bounce: Color,
            shadows: f32,
            contours: f32,
            relight_scans: f32,
            flatness: f32,
            steps: f32,
        }
    }
    implements!(Light: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct!(Palette { sky: Color, glow: Color, ground: Color });
    implements!(Palette: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct!(Relief { depth: f32, gloss: f32 });
    implements!(Relief: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct! {
        Subject {
            color: Color,
            chroma: f32,
            lift: f32,
            mottle: f32,
            abstraction: f32,
            importance: String,
        }
    }
    implements!(Subject: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct!(Wash { subject: f32, backdrop: f32, blur: f32, edges: f32, grain: f32, reserve: f32 });
    implements!(Wash: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

    open_struct! {
        Style {
            brush: f32,
            transition: bool,
            coherence: bool,
            budget: f32,
            canvas: Canvas,
            relief: Relief,
            light: Light,
            subject: Subject,
            wash: Wash,
            backdrop: Backdrop,
            motion: Motion,
            emphasis: Emphasis,
            pam: Brushwork,
            parts: Vec<Part>,
            layers: Vec<Layer>,
        }
    }
    implements!(Style: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
    const _: fn(&str) -> Result<Style, StyleError> = Style::from_toml;
    const _: fn(&Style) -> Result<(), StyleError> = Style::validate;
    const _: fn(&Style) -> Vec<&str> = Style::pam_files;
    const _: fn(&Style) -> Vec<&str> = Style::image_files;
    const _: fn(&Style) -> bool = Style::is_animated;
    const _: fn(&Style) -> String = Style::to_toml;

    implements!(StyleError: Debug, Display, Error, Send, Sync);

    fn set<'a>(style: &mut Style, settings: impl IntoIterator<Item = &'a str>) -> Result<(), StyleError> {
        style.set(settings)
    }

    fn files_mut(style: &mut Style) -> impl Iterator<Item = &mut String> + Send + Sync {
        style.files_mut()
    }
}

mod text {
    use std::fmt::Debug;

    use impasto_formats::text::{Encoding, decode};

    const _: fn(&[u8]) -> String = decode;

    open_enum!(Encoding { Narrow, Wide(fn([u8; 2]) -> u16) });
    implements!(Encoding: Clone, Copy, Debug, Send, Sync);
    const _: fn(&[u8]) -> (Encoding, usize) = Encoding::of;
    const _: fn(Encoding, &[u8], &mut String) = Encoding::append;
}
