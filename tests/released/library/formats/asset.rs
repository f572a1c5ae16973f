//! The released interface of `impasto-formats`: asset.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::io;
use std::io::Write;

use impasto_formats::asset::rig::Rig;
use impasto_formats::asset::{
    Asset, AssetError, Branch, ByteSource, Dissimilarity, FAMILY_MAX, FORMAT_VERSION, Family, MAGIC, Manifest, Node,
    PAGE_NODES_MAX, PICTURE_DISTANCE, PackedPage, Page, PageRef, PageStack, Picture, Region, Span, Staging,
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
