//! A glTF file's buffers, of which only the ranges that are asked for are read.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use base64::Engine;
use gltf::Document;
use gltf::buffer::{Source, View};

use crate::texture::find_companion;
use crate::{Notes, Problem};

/// The bytes that a URI stands for, or a GLB's binary chunk.
pub enum Bytes {
    Embedded(Vec<u8>),
    InFile { file: File, start: u64, len: u64 },
}

impl Bytes {
    /// A data URI, or a file named relative to the model.
    pub fn at(model: &Path, uri: &str, notes: &mut Notes) -> Result<Self, String> {
        if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            return base64::prelude::BASE64_STANDARD.decode(data).map(Self::Embedded).map_err(|e| e.to_string());
        }
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        let whole = |file: File| Ok(Self::InFile { start: 0, len: file.metadata()?.len(), file });
        File::open(find_companion(model, &name, notes)).and_then(whole).map_err(|error| format!("{name}: {error}"))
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

pub struct Buffers(Vec<Bytes>);

impl Buffers {
    pub fn open(
        path: &Path,
        document: &Document,
        mut chunk: Option<Bytes>,
        notes: &mut Notes,
    ) -> Result<Self, Problem> {
        let open = |buffer: gltf::Buffer| match buffer.source() {
            Source::Bin => chunk.take().ok_or_else(Problem::truncated),
            Source::Uri(uri) => Bytes::at(path, uri, notes).map_err(|cause| {
                Problem::new(format!("its buffer cannot be read: {cause}"), "keep the .bin file beside the .gltf")
            }),
        };
        document.buffers().map(open).collect::<Result<_, _>>().map(Self)
    }

    /// `count` bytes from `offset` in a view, or `None` if they are not all there.
    pub fn read(&self, view: &View, offset: usize, count: usize) -> Option<Vec<u8>> {
        offset.checked_add(count).filter(|&end| end <= view.length())?;
        self.0[view.buffer().index()].range(view.offset().checked_add(offset)?, count)
    }
}

/// The JSON of a glTF or GLB file, and where the latter's binary chunk is.
pub fn unpack(path: &Path) -> Result<(Vec<u8>, Option<Bytes>), Problem> {
    const CHUNK_HEADER_LEN: u64 = 8;
    let mut file = File::open(path)?;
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
