//! A glTF file's buffers, of which only the ranges that are asked for are read.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::rc::Rc;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, general_purpose::PAD};
use gltf::Document;
use gltf::buffer::{Source, View};

use super::draco;
use super::meshopt::{self, Packing};
use crate::texture::find_companion;
use crate::{Notes, Problem, open_plain};

const BASE64: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::STANDARD, PAD.with_decode_padding_mode(DecodePaddingMode::Indifferent));

/// The bytes that a URI stands for, or a GLB's binary chunk.
pub enum Bytes {
    Embedded(Vec<u8>),
    InFile { file: File, start: u64, len: u64 },
}

impl Bytes {
    /// A data URI, or a file named relative to the model.
    pub fn at(model: &Path, uri: &str, notes: &mut Notes) -> Result<Self, String> {
        if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            return BASE64.decode(data).map(Self::Embedded).map_err(|e| e.to_string());
        }
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        let whole = |file: File| Ok(Self::InFile { start: 0, len: file.metadata()?.len(), file });
        open_plain(&find_companion(model, &name, notes)).and_then(whole).map_err(|own| format!("{name}: {}", own.cause))
    }

    pub fn all(&self) -> Option<Vec<u8>> {
        match self {
            Self::Embedded(bytes) => Some(bytes.clone()),
            Self::InFile { len, .. } => self.range(0, *len as usize),
        }
    }

    fn range(&self, offset: usize, count: usize) -> Option<Vec<u8>> {
        let end = offset.checked_add(count)?;
        match self {
            Self::Embedded(bytes) => bytes.get(offset..end).map(Vec::from),
            Self::InFile { file, start, len } => {
                let (mut file, mut bytes) = (file, (end as u64 <= *len).then(|| vec![0; count])?);
                file.seek(SeekFrom::Start(start + offset as u64)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
                Some(bytes)
            }
        }
    }
}

pub struct Buffers {
    buffers: Vec<Bytes>,
    pub draco: draco::Attributes,
    /// What compressed views were decoded to, by their numbers. Of Draco's meshes, only the last is needed again.
    unpacked: RefCell<HashMap<usize, Bytes>>,
    mesh: RefCell<Option<(usize, Rc<draco_core::Mesh>)>>,
}

impl Buffers {
    pub fn open(
        path: &Path,
        document: &Document,
        mut chunk: Option<Bytes>,
        draco: draco::Attributes,
        notes: &mut Notes,
    ) -> Result<Self, Problem> {
        let is_fallback = |buffer: &gltf::Buffer| {
            meshopt::EXTENSIONS
                .iter()
                .filter_map(|name| buffer.extension_value(name))
                .any(|own| own["fallback"] == true)
        };
        let open = |buffer: gltf::Buffer| match buffer.source() {
            _ if is_fallback(&buffer) => Ok(Bytes::Embedded(Vec::new())),
            // Any other buffer with no URI is a placeholder for compressed views.
            Source::Bin if buffer.index() > 0 => Ok(Bytes::Embedded(Vec::new())),
            Source::Bin => chunk.take().ok_or_else(Problem::truncated),
            Source::Uri(uri) => Bytes::at(path, uri, notes).map_err(|cause| {
                Problem::new(format!("its buffer cannot be read: {cause}"), "keep the .bin file beside the .gltf")
            }),
        };
        let buffers = document.buffers().map(open).collect::<Result<_, _>>()?;
        Ok(Self { buffers, draco, unpacked: RefCell::default(), mesh: RefCell::default() })
    }

    /// `count` bytes from `offset` in a view, or `None` if they are not all there.
    pub fn read(&self, view: &View, offset: usize, count: usize) -> Result<Option<Vec<u8>>, Problem> {
        let Some(packing) = Packing::of(view) else {
            let start = view.offset().checked_add(offset).filter(|_| offset.saturating_add(count) <= view.length());
            return Ok(start.and_then(|start| self.buffers[view.buffer().index()].range(start, count)));
        };
        let mut unpacked = self.unpacked.borrow_mut();
        if !unpacked.contains_key(&view.index()) {
            let [buffer, start, len] = ["buffer", "byteOffset", "byteLength"].map(|key| packing.number(key));
            let Some(packed) = self.buffers.get(buffer).and_then(|own| own.range(start, len)) else { return Ok(None) };
            unpacked.extend([(view.index(), Bytes::Embedded(packing.decode(&packed)?))]);
        }
        Ok(unpacked[&view.index()].range(offset, count))
    }

    pub fn draco_mesh(&self, view: &View) -> Result<Rc<draco_core::Mesh>, Problem> {
        let last = self.mesh.take().filter(|(number, _)| *number == view.index());
        let decode = || draco::decode(&self.read(view, 0, view.length())?.ok_or_else(Problem::truncated)?).map(Rc::new);
        let mesh = last.map_or_else(decode, |(_, mesh)| Ok(mesh))?;
        self.mesh.replace(Some((view.index(), Rc::clone(&mesh))));
        Ok(mesh)
    }
}

/// The JSON of a glTF or GLB file, and where the latter's binary chunk is.
pub fn unpack(path: &Path) -> Result<(Vec<u8>, Option<Bytes>), Problem> {
    const CHUNK_HEADER_LEN: u64 = 8;
    let mut file = open_plain(path)?;
    let (file_len, mut json) = (file.metadata()?.len(), Vec::new());
    (&mut file).take(12 + CHUNK_HEADER_LEN).read_to_end(&mut json)?;
    if !json.starts_with(b"glTF") {
        file.read_to_end(&mut json)?;
        return Ok((json, None));
    }
    let &[_, version, len, json_len, _] = json.as_chunks().0 else { return Err(Problem::truncated()) };
    let [version, len, json_len] = [version, len, json_len].map(|word| u64::from(u32::from_le_bytes(word)));
    if version != 2 {
        return Err(Problem::new(format!("it is glTF {version}"), "export it as glTF 2"));
    }
    let json_end = json.len() as u64 + json_len;
    if !(json_end..=file_len).contains(&len) {
        return Err(Problem::truncated());
    }
    json.resize(json_len as usize, 0);
    file.read_exact(&mut json)?;
    let start = json_end + CHUNK_HEADER_LEN;
    Ok((json, len.checked_sub(start).map(|len| Bytes::InFile { file, start, len })))
}
