//! Detects a file's format. Its first bytes count for more than its name.

use std::io::Read;
use std::path::Path;

use image::ImageFormat;

use crate::error::{COPY_AGAIN, Problem};
use crate::files::open_regular_file;
use crate::text::{parse_numbers, words};
use crate::{off, stl};

/// How many bytes at the start of a file are looked at.
const HEAD_LEN: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum FileFormat {
    Picture,
    Model(ModelFormat),
}

/// The formats of meshes and scans.
#[derive(Clone, Copy, PartialEq)]
pub enum ModelFormat {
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
}

/// A format that users may well bring, but that is not read.
struct Unsupported {
    signature: &'static [u8],
    extensions: &'static [&'static str],
    description: &'static str,
    /// How to get a file that is read.
    remedy: &'static str,
}

const EXPORT_AS_MESH: &str = "export it as GLB, OBJ or PLY";
const UNPACK: &str = "unpack it, and name the file inside";

const UNSUPPORTED: [Unsupported; 10] = [
    Unsupported { signature: b"Kaydara FBX", extensions: &["fbx"], description: "an FBX file", remedy: EXPORT_AS_MESH },
    Unsupported {
        signature: b"BLENDER",
        extensions: &["blend"],
        description: "a Blender file",
        remedy: EXPORT_AS_MESH,
    },
    Unsupported {
        signature: b"PXR-USDC",
        extensions: &["usd", "usda", "usdc", "usdz"],
        description: "a USD file",
        remedy: EXPORT_AS_MESH,
    },
    Unsupported {
        signature: b"ISO-10303",
        extensions: &["step", "stp", "iges", "igs", "ifc", "3dm", "dxf", "dwg", "skp", "3mf"],
        description: "a CAD file",
        remedy: EXPORT_AS_MESH,
    },
    Unsupported {
        signature: b"DRACO",
        extensions: &["drc"],
        description: "a bare Draco file",
        remedy: "convert it to PLY with `draco_decoder`",
    },
    Unsupported {
        signature: b"NGSP",
        extensions: &["splat", "ksplat", "spz", "sog"],
        description: "a file of packed splats",
        remedy: "export them as PLY",
    },
    Unsupported {
        signature: b"ADSK",
        extensions: &["ptx", "rcp", "rcs", "fls"],
        description: "a scanner's own file",
        remedy: "export it as E57 or LAZ",
    },
    Unsupported {
        signature: b"PK\x03\x04",
        extensions: &["zip", "7z", "rar"],
        description: "an archive",
        remedy: UNPACK,
    },
    Unsupported { signature: b"\x1f\x8b\x08", extensions: &["gz"], description: "an archive", remedy: UNPACK },
    Unsupported {
        signature: b"version https://git-lfs",
        extensions: &[],
        description: "a Git LFS pointer",
        remedy: "fetch the file itself with `git lfs pull`",
    },
];

/// Whether the file is a picture, by its first bytes or else by its name.
pub fn is_picture(path: &Path) -> bool {
    match FileFormat::detect(path) {
        Ok(format) => format == FileFormat::Picture,
        Err(_) => ImageFormat::from_path(path).is_ok(),
    }
}

impl FileFormat {
    pub fn detect(path: &Path) -> Result<Self, Problem> {
        let file = open_regular_file(path)?;
        let mut head = Vec::new();
        (&file).take(HEAD_LEN as u64).read_to_end(&mut head)?;
        let text = impasto_formats::text::decode(&head);
        if text.trim().is_empty() && head.len() < HEAD_LEN {
            return Err(Problem::new("the file is empty", COPY_AGAIN));
        }
        if has_picture_signature(&head) {
            return Ok(Self::Picture);
        }
        if let Some(format) = model_format_from_signature(&head, &text, file.metadata()?.len()) {
            return Ok(Self::Model(format));
        }
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        check_supported(&extension, &head)?;
        Self::from_extension(&extension, &text)
    }

    /// The format of a file that has no known signature, and starts with `text`.
    fn from_extension(extension: &str, text: &str) -> Result<Self, Problem> {
        let is_text = !text.contains('\0');
        match extension {
            "obj" if is_text => Ok(Self::Model(ModelFormat::Obj)),
            "off" if is_text => Ok(Self::Model(ModelFormat::Off)),
            "stl" if !is_text => Ok(Self::Model(ModelFormat::BinaryStl)),
            _ if ImageFormat::from_extension(extension).is_some() => Ok(Self::Picture),
            "ply" | "glb" | "gltf" | "las" | "laz" | "e57" | "pcd" | "obj" | "off" if !is_text => {
                Err(Problem::malformed(format!("it does not start as a .{extension} file does")))
            }
            // The rows of such a PLY or PCD file would read as a table, with the wrong meaning.
            _ if text.lines().any(|line| ["end_header", "DATA ascii"].contains(&line.trim())) => {
                Err(Problem::malformed("other text stands before its header"))
            }
            _ if is_text => Ok(Self::Model(ModelFormat::Table)),
            _ => Err(Problem::unknown_format()),
        }
    }
}

/// TIFF, HEIC and AVIF count too, so that they get the message for a picture that cannot be read.
fn has_picture_signature(head: &[u8]) -> bool {
    let is_common = matches!(
        image::guess_format(head),
        Ok(ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP | ImageFormat::Tiff)
    );
    let is_heif = matches!(head.get(4..12), Some(b"ftypheic" | b"ftypheix" | b"ftypmif1" | b"ftypavif"));
    // Text could start with `BM` too, so BMP's four reserved bytes are checked as well.
    let is_bmp = head.starts_with(b"BM") && head.get(6..10) == Some(&[0; 4]);
    is_common || is_heif || is_bmp
}

/// Recognises a format by a start that no other format could have. `text` is `head`, decoded.
fn model_format_from_signature(head: &[u8], text: &str, file_len: u64) -> Option<ModelFormat> {
    let mut keywords = text.lines().filter_map(|line| words(line).next());
    let keyword = keywords.next().unwrap_or_default();
    if head.starts_with(b"LASF") {
        Some(ModelFormat::Las)
    } else if head.starts_with(b"ASTM-E57") {
        Some(ModelFormat::E57)
    } else if head.starts_with(b"glTF") {
        Some(ModelFormat::Gltf)
    } else if stl::has_binary_length(head, file_len) {
        Some(ModelFormat::BinaryStl)
    } else if keyword.starts_with('{') {
        Some(ModelFormat::Gltf)
    } else if keyword.eq_ignore_ascii_case("ply") {
        Some(ModelFormat::Ply)
    } else if keyword.eq_ignore_ascii_case("solid") && !text.contains('\0') {
        Some(ModelFormat::TextStl)
    } else if keyword == "FIELDS" || (keyword == "VERSION" && keywords.next() == Some("FIELDS")) {
        Some(ModelFormat::Pcd)
    } else if off::is_keyword(keyword) {
        Some(ModelFormat::Off)
    } else if text.lines().any(is_obj_vertex) {
        Some(ModelFormat::Obj)
    } else {
        None
    }
}

fn is_obj_vertex(line: &str) -> bool {
    let Some(rest) = line.trim_start().strip_prefix('v') else { return false };
    rest.starts_with([' ', '\t']) && parse_numbers(rest).is_ok_and(|numbers| numbers.len() >= 3)
}

/// The extension is tried before the signature, since USDZ, 3MF and SOG are all ZIP archives.
fn check_supported(extension: &str, head: &[u8]) -> Result<(), Problem> {
    let by_extension = UNSUPPORTED.iter().find(|format| format.extensions.contains(&extension));
    let by_signature = UNSUPPORTED.iter().find(|format| head.starts_with(format.signature));
    let Some(format) = by_extension.or(by_signature) else { return Ok(()) };
    Err(Problem::new(format!("this is {}, which Impasto does not read", format.description), format.remedy))
}
