//! The released interface of `impasto-formats`: text.

use std::fmt::Debug;

use impasto_formats::text::{Encoding, decode};

const _: fn(&[u8]) -> String = decode;

open_enum!(Encoding { Narrow, Wide(fn([u8; 2]) -> u16) });
implements!(Encoding: Clone, Copy, Debug, Send, Sync);
const _: fn(&[u8]) -> (Encoding, usize) = Encoding::of;
const _: fn(Encoding, &[u8], &mut String) = Encoding::append;
