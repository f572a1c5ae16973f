//! Where a glTF file keeps its bytes: in a GLB's chunks, in data URIs, or in other files.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, general_purpose::PAD};

use crate::error::Problem;
use crate::files::{find_companion, open_regular_file};
use crate::notes::Notes;

/// Exporters differ on whether they pad.
const BASE64: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::STANDARD, PAD.with_decode_padding_mode(DecodePaddingMode::Indifferent));
/// A GLB starts with its signature, its version and its length.
const GLB_HEADER_LEN: u64 = 12;
/// Each chunk starts with its length and its type.
const CHUNK_HEADER_LEN: u64 = 8;

/// Bytes of which any range can be read. Those in a file stay there until they are asked for.
pub enum Blob {
    InMemory(Vec<u8>),
    InFile { file: File, start: u64, len: u64 },
}

impl Blob {
    /// Opens a data URI, or a file that is named relative to the `model`.
    pub fn from_uri(model: &Path, uri: &str, notes: &mut Notes) -> Result<Self, String> {
        if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            return BASE64.decode(data).map(Self::InMemory).map_err(|error| error.to_string());
        }
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        let path = find_companion(model, &name, notes);
        Self::from_file(&path).map_err(|problem| format!("{name}: {}", problem.cause))
    }

    fn from_file(path: &Path) -> Result<Self, Problem> {
        let file = open_regular_file(path)?;
        let len = file.metadata()?.len();
        Ok(Self::InFile { file, start: 0, len })
    }

    pub fn read_all(&self) -> Option<Vec<u8>> {
        match self {
            Self::InMemory(bytes) => Some(bytes.clone()),
            Self::InFile { len, .. } => self.read(0, *len as usize),
        }
    }

    /// `count` bytes from `offset` on, or `None` if they are not all there.
    pub fn read(&self, offset: usize, count: usize) -> Option<Vec<u8>> {
        let end = offset.checked_add(count)?;
        match self {
            Self::InMemory(bytes) => bytes.get(offset..end).map(Vec::from),
            Self::InFile { len, .. } if end as u64 > *len => None,
            Self::InFile { file, start, .. } => {
                let mut file: &File = file;
                let mut bytes = vec![0; count];
                file.seek(SeekFrom::Start(start + offset as u64)).ok()?;
                file.read_exact(&mut bytes).ok()?;
                Some(bytes)
            }
        }
    }
}

/// A glTF or GLB file.
pub struct Container {
    pub json: Vec<u8>,
    /// Only a GLB has one.
    pub binary_chunk: Option<Blob>,
}

impl Container {
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let mut file = open_regular_file(path)?;
        let file_len = file.metadata()?.len();
        let json_start = GLB_HEADER_LEN + CHUNK_HEADER_LEN;
        let mut head = Vec::new();
        (&mut file).take(json_start).read_to_end(&mut head)?;
        if !head.starts_with(b"glTF") {
            let mut json = head;
            file.read_to_end(&mut json)?;
            return Ok(Self { json, binary_chunk: None });
        }

        let &[_signature, version, glb_len, json_len, _chunk_type] = head.as_chunks().0 else {
            return Err(Problem::truncated());
        };
        let [version, glb_len, json_len] = [version, glb_len, json_len].map(|word| u64::from(u32::from_le_bytes(word)));
        if version != 2 {
            return Err(Problem::new(format!("it is glTF {version}"), "export it as glTF 2"));
        }
        let json_end = json_start + json_len;
        if json_end > glb_len || glb_len > file_len {
            return Err(Problem::truncated());
        }
        let mut json = vec![0; json_len as usize];
        file.read_exact(&mut json)?;
        let start = json_end + CHUNK_HEADER_LEN;
        let binary_chunk = glb_len.checked_sub(start).map(|len| Blob::InFile { file, start, len });
        Ok(Self { json, binary_chunk })
    }
}
