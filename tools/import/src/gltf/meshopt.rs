//! Buffer views under `EXT_meshopt_compression` and its successor from Khronos, through meshoptimizer itself.

use std::ffi::c_void;

use gltf::Buffer;
use gltf::buffer::View;
use meshopt::ffi;

use crate::error::Problem;
use crate::limits;

pub const EXTENSIONS: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
/// No mode decodes one byte to more bytes than this.
const RATIO_MAX: usize = 1024;

/// Takes the output, its count and stride, and the input with its length. Returns 0 on success.
type DecodeFn = unsafe extern "C" fn(*mut c_void, usize, usize, *const u8, usize) -> i32;
/// Takes decoded elements, and their count and stride, and changes them in place.
type FilterFn = unsafe extern "C" fn(*mut c_void, usize, usize);

/// Whether a buffer is only for readers that lack the extension. Its file need not exist.
pub fn is_fallback(buffer: &Buffer) -> bool {
    EXTENSIONS.iter().filter_map(|name| buffer.extension_value(name)).any(|extension| extension["fallback"] == true)
}

/// What the extension says of a view.
pub struct CompressedView<'a> {
    /// Where the compressed bytes are.
    pub buffer: usize,
    pub offset: usize,
    pub len: usize,
    /// How many elements they decode to, and the bytes of each.
    count: usize,
    stride: usize,
    mode: Option<&'a str>,
    filter: &'a str,
}

impl<'a> CompressedView<'a> {
    pub fn of(view: &'a View) -> Option<Self> {
        let extension = EXTENSIONS.iter().find_map(|name| view.extension_value(name))?;
        let number = |key: &str| extension[key].as_u64().unwrap_or(0) as usize;
        Some(Self {
            buffer: number("buffer"),
            offset: number("byteOffset"),
            len: number("byteLength"),
            count: number("count"),
            stride: number("byteStride"),
            mode: extension["mode"].as_str(),
            filter: extension["filter"].as_str().unwrap_or("NONE"),
        })
    }

    /// The library's functions for this view. `None` if it breaks the specification's rules for counts and strides,
    /// which the library only asserts.
    fn functions(&self) -> Option<(DecodeFn, Option<FilterFn>)> {
        let filter: Option<FilterFn> = match (self.filter, self.stride) {
            ("NONE", _) => None,
            ("OCTAHEDRAL", 4 | 8) => Some(ffi::meshopt_decodeFilterOct),
            ("QUATERNION", 8) => Some(ffi::meshopt_decodeFilterQuat),
            ("EXPONENTIAL", _) => Some(ffi::meshopt_decodeFilterExp),
            ("COLOR", 4 | 8) => Some(ffi::meshopt_decodeFilterColor),
            _ => return None,
        };
        match (self.mode?, self.stride) {
            ("ATTRIBUTES", 4..=256) if self.stride.is_multiple_of(4) => Some((ffi::meshopt_decodeVertexBuffer, filter)),
            ("TRIANGLES", 2 | 4) if self.count.is_multiple_of(3) => Some((ffi::meshopt_decodeIndexBuffer, None)),
            ("INDICES", 2 | 4) => Some((ffi::meshopt_decodeIndexSequence, None)),
            _ => None,
        }
    }

    pub fn decode(&self, compressed: &[u8]) -> Result<Vec<u8>, Problem> {
        let Self { count, stride, .. } = *self;
        let (decode, filter) = self.functions().ok_or_else(damaged)?;
        let len = count.checked_mul(stride).ok_or_else(damaged)?;
        if len / RATIO_MAX > compressed.len() {
            return Err(damaged());
        }
        limits::DECOMPRESSED_BYTES.check(len)?;
        let mut words = vec![0u32; len.div_ceil(4)];
        // SAFETY: `words` is aligned and holds `count` elements of `stride` bytes, the strides are those that each
        // function takes, and the decoders check `compressed` themselves. The safe wrappers need the stride as a type.
        #[allow(unsafe_code)]
        unsafe {
            if decode(words.as_mut_ptr().cast(), count, stride, compressed.as_ptr(), compressed.len()) != 0 {
                return Err(damaged());
            }
            if let Some(filter) = filter {
                filter(words.as_mut_ptr().cast(), count, stride);
            }
        }
        Ok(words.into_iter().flat_map(u32::to_le_bytes).take(len).collect())
    }
}

fn damaged() -> Problem {
    Problem::new("its meshopt data is damaged", "copy it again, or export it with compression off")
}
