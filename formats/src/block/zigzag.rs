//! Zigzag coding maps 0, −1, 1 and −2 to 0, 1, 2 and 3, so that small differences of either sign have small codes.

#[cfg(feature = "write")]
pub fn encode(value: i32) -> u32 {
    ((value << 1) ^ (value >> 31)) as u32
}

pub fn decode(code: u32) -> i32 {
    (code >> 1) as i32 ^ -((code & 1) as i32)
}
