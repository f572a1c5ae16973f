//! What a file is. Its first bytes count for more than its name.

use std::io::Read;
use std::path::Path;

use image::ImageFormat;

use crate::{COPY_AGAIN, Problem, off, open_plain, stl};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Ply,
    Obj,
    TextStl,
    BinaryStl,
    Off,
    Gltf,
    Las,
    E57,
    Pcd,
    Table,
    Picture,
}

const HEAD_LEN: u64 = 1 << 16;
const TO_GLB: &str = "export it as GLB, OBJ or PLY";
const UNPACK: &str = "unpack it, and name the file inside";
/// Signatures and endings of what users may well bring, with the way to something that is read.
const FOREIGN: [(&[u8], &[&str], &str, &str); 10] = [
    (b"Kaydara FBX", &["fbx"], "an FBX file", TO_GLB),
    (b"BLENDER", &["blend"], "a Blender file", TO_GLB),
    (b"PXR-USDC", &["usd", "usda", "usdc", "usdz"], "a USD file", TO_GLB),
    (b"ISO-10303", &["step", "stp", "iges", "igs", "ifc", "3dm", "dxf", "dwg", "skp", "3mf"], "a CAD file", TO_GLB),
    (b"DRACO", &["drc"], "a bare Draco file", "convert it to PLY with `draco_decoder`"),
    (b"NGSP", &["splat", "ksplat", "spz", "sog"], "a file of packed splats", "export them as PLY"),
    (b"ADSK", &["ptx", "rcp", "rcs", "fls"], "a scanner's own file", "export it as E57 or LAZ"),
    (b"PK\x03\x04", &["zip", "7z", "rar"], "an archive", UNPACK),
    (b"\x1f\x8b\x08", &["gz"], "an archive", UNPACK),
    (b"version https://git-lfs", &[], "a Git LFS pointer", "fetch the file itself with `git lfs pull`"),
];

/// By a signature that no other format could start with.
fn signed(head: &[u8], text: &str, len: u64) -> Option<Kind> {
    let mut firsts = text.lines().filter_map(|line| crate::text::words(line).next());
    let first = firsts.next().unwrap_or_default();
    // HEIC and AVIF, which get the message for a picture that cannot be read.
    let is_heif = matches!(head.get(4..12), Some(b"ftypheic" | b"ftypheix" | b"ftypmif1" | b"ftypavif"));
    Some(match image::guess_format(head) {
        Ok(ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP | ImageFormat::Tiff) => Kind::Picture,
        _ if is_heif || (head.starts_with(b"BM") && head.get(6..10) == Some(&[0; 4])) => Kind::Picture,
        _ if head.starts_with(b"LASF") => Kind::Las,
        _ if head.starts_with(b"ASTM-E57") => Kind::E57,
        _ if head.starts_with(b"glTF") => Kind::Gltf,
        _ if stl::has_binary_length(head, len) => Kind::BinaryStl,
        _ if first.starts_with('{') => Kind::Gltf,
        _ if first.eq_ignore_ascii_case("ply") => Kind::Ply,
        _ if first.eq_ignore_ascii_case("solid") && !text.contains('\0') => Kind::TextStl,
        _ if first == "FIELDS" || (first == "VERSION" && firsts.next() == Some("FIELDS")) => Kind::Pcd,
        _ if off::is_keyword(first) => Kind::Off,
        _ if text.lines().any(is_obj_vertex) => Kind::Obj,
        _ => return None,
    })
}

fn is_obj_vertex(line: &str) -> bool {
    line.trim_start().strip_prefix('v').is_some_and(|rest| {
        rest.starts_with([' ', '\t']) && crate::text::numbers(rest).is_ok_and(|numbers| numbers.len() >= 3)
    })
}

impl Kind {
    pub fn of(path: &Path) -> Result<Self, Problem> {
        let (file, mut head) = (open_plain(path)?, Vec::new());
        (&file).take(HEAD_LEN).read_to_end(&mut head)?;
        let text = impasto_formats::text::decode(&head);
        if text.trim().is_empty() && head.len() < HEAD_LEN as usize {
            return Err(Problem::new("the file is empty", COPY_AGAIN));
        }
        if let Some(kind) = signed(&head, &text, file.metadata()?.len()) {
            return Ok(kind);
        }
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let foreign = FOREIGN.iter().find(|(_, endings, ..)| endings.contains(&ending.as_str()));
        if let Some((.., name, remedy)) = foreign.or(FOREIGN.iter().find(|own| head.starts_with(own.0))) {
            return Err(Problem::new(format!("this is {name}, which Impasto does not read"), remedy));
        }
        let is_text = !text.contains('\0');
        match ending.as_str() {
            "obj" if is_text => Ok(Self::Obj),
            "off" if is_text => Ok(Self::Off),
            "stl" if !is_text => Ok(Self::BinaryStl),
            ending if ImageFormat::from_extension(ending).is_some() => Ok(Self::Picture),
            "ply" | "glb" | "gltf" | "las" | "laz" | "e57" | "pcd" | "obj" | "off" if !is_text => {
                Err(Problem::malformed(format!("it does not start as a .{ending} file does")))
            }
            // Its rows would read as a table, with the wrong meaning.
            _ if text.lines().any(|line| ["end_header", "DATA ascii"].contains(&line.trim())) => {
                Err(Problem::malformed("other text stands before its header"))
            }
            _ if is_text => Ok(Self::Table),
            _ => Err(Problem::unknown_format()),
        }
    }
}
