//! Buffer views under `EXT_meshopt_compression` and its successor from Khronos, through meshoptimizer itself.

use gltf::buffer::View;
use gltf::json::Value;
use meshopt::ffi;

use crate::{Problem, limits};

pub const EXTENSIONS: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
/// No mode packs more than this into a byte.
const RATIO_MAX: usize = 1024;

pub struct Packing<'a>(&'a Value);

type Decode = unsafe extern "C" fn(*mut std::ffi::c_void, usize, usize, *const u8, usize) -> i32;
type Filter = unsafe extern "C" fn(*mut std::ffi::c_void, usize, usize);

impl<'a> Packing<'a> {
    pub fn of(view: &'a View) -> Option<Self> {
        EXTENSIONS.iter().find_map(|name| view.extension_value(name)).map(Self)
    }

    pub fn number(&self, key: &str) -> usize {
        self.0[key].as_u64().unwrap_or(0) as usize
    }

    /// The library asserts these rules of the specification, and trusts them.
    fn functions(&self, count: usize, stride: usize) -> Option<(Decode, Option<Filter>)> {
        let filter: Option<Filter> = match (self.0["filter"].as_str().unwrap_or("NONE"), stride) {
            ("NONE", _) => None,
            ("OCTAHEDRAL", 4 | 8) => Some(ffi::meshopt_decodeFilterOct),
            ("QUATERNION", 8) => Some(ffi::meshopt_decodeFilterQuat),
            ("EXPONENTIAL", _) => Some(ffi::meshopt_decodeFilterExp),
            ("COLOR", 4 | 8) => Some(ffi::meshopt_decodeFilterColor),
            _ => return None,
        };
        match (self.0["mode"].as_str()?, stride) {
            ("ATTRIBUTES", 4..=256) if stride.is_multiple_of(4) => Some((ffi::meshopt_decodeVertexBuffer, filter)),
            ("TRIANGLES", 2 | 4) if count.is_multiple_of(3) => Some((ffi::meshopt_decodeIndexBuffer, None)),
            ("INDICES", 2 | 4) => Some((ffi::meshopt_decodeIndexSequence, None)),
            _ => None,
        }
    }

    pub fn decode(&self, packed: &[u8]) -> Result<Vec<u8>, Problem> {
        let damaged =
            || Problem::new("its meshopt data is damaged", "copy it again, or export it with compression off");
        let (count, stride) = (self.number("count"), self.number("byteStride"));
        let (decode, filter) = self.functions(count, stride).ok_or_else(damaged)?;
        let len = count.checked_mul(stride).filter(|len| len / RATIO_MAX <= packed.len()).ok_or_else(damaged)?;
        limits::PACKED_BYTES.check(len)?;
        let mut words = vec![0u32; len.div_ceil(4)];
        // SAFETY: `words` is aligned and holds `count` elements of `stride` bytes, the strides are those that each
        // function takes, and the decoders check `packed` themselves. The safe wrappers need the stride as a type.
        #[allow(unsafe_code)]
        unsafe {
            if decode(words.as_mut_ptr().cast(), count, stride, packed.as_ptr(), packed.len()) != 0 {
                return Err(damaged());
            }
            filter.into_iter().for_each(|filter| filter(words.as_mut_ptr().cast(), count, stride));
        }
        Ok(words.into_iter().flat_map(u32::to_le_bytes).take(len).collect())
    }
}
