//! A glTF file's buffers, of which only the ranges that are asked for are read and decompressed.

use std::cell::RefCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;
use std::rc::Rc;

use gltf::Document;
use gltf::buffer::{Source, View};

use super::container::Blob;
use super::draco;
use super::meshopt::{self, CompressedView};
use crate::error::Problem;
use crate::notes::Notes;

pub struct Buffers {
    blobs: Vec<Blob>,
    pub draco_accessors: draco::Accessors,
    /// The meshopt views that have been decoded, by their indices.
    decoded_views: RefCell<HashMap<usize, Blob>>,
    /// The latest Draco mesh, with the index of its view. Primitives are read one at a time, so one is enough.
    latest_draco_mesh: RefCell<Option<(usize, Rc<draco_core::Mesh>)>>,
}

impl Buffers {
    pub fn open(
        path: &Path,
        document: &Document,
        mut binary_chunk: Option<Blob>,
        draco_accessors: draco::Accessors,
        notes: &mut Notes,
    ) -> Result<Self, Problem> {
        let mut blobs = Vec::new();
        for buffer in document.buffers() {
            let blob = match buffer.source() {
                _ if meshopt::is_fallback(&buffer) => Blob::InMemory(Vec::new()),
                Source::Bin if buffer.index() == 0 => binary_chunk.take().ok_or_else(Problem::truncated)?,
                // Any other buffer with no URI is a placeholder for compressed views.
                Source::Bin => Blob::InMemory(Vec::new()),
                Source::Uri(uri) => Blob::from_uri(path, uri, notes).map_err(|cause| {
                    Problem::new(format!("its buffer cannot be read: {cause}"), "keep the .bin file beside the .gltf")
                })?,
            };
            blobs.push(blob);
        }
        Ok(Self { blobs, draco_accessors, decoded_views: RefCell::default(), latest_draco_mesh: RefCell::default() })
    }

    /// `count` bytes from `offset` in a view, or `None` if they are not all there.
    pub fn read(&self, view: &View, offset: usize, count: usize) -> Result<Option<Vec<u8>>, Problem> {
        let Some(compressed) = CompressedView::of(view) else {
            return Ok(self.read_uncompressed(view, offset, count));
        };
        let mut decoded_views = self.decoded_views.borrow_mut();
        let decoded = match decoded_views.entry(view.index()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let blob = self.blobs.get(compressed.buffer);
                let Some(bytes) = blob.and_then(|blob| blob.read(compressed.offset, compressed.len)) else {
                    return Ok(None);
                };
                entry.insert(Blob::InMemory(compressed.decode(&bytes)?))
            }
        };
        Ok(decoded.read(offset, count))
    }

    fn read_uncompressed(&self, view: &View, offset: usize, count: usize) -> Option<Vec<u8>> {
        if offset.saturating_add(count) > view.length() {
            return None;
        }
        self.blobs[view.buffer().index()].read(view.offset().checked_add(offset)?, count)
    }

    /// Decodes the Draco mesh that a view holds.
    pub fn draco_mesh(&self, view: &View) -> Result<Rc<draco_core::Mesh>, Problem> {
        let latest = self.latest_draco_mesh.take().filter(|(view_index, _)| *view_index == view.index());
        let mesh = match latest {
            Some((_, mesh)) => mesh,
            None => {
                let compressed = self.read(view, 0, view.length())?.ok_or_else(Problem::truncated)?;
                Rc::new(draco::decode(&compressed)?)
            }
        };
        self.latest_draco_mesh.replace(Some((view.index(), Rc::clone(&mesh))));
        Ok(mesh)
    }
}
