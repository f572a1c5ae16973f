//! OBJ, and MTL: the same bytes are both.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    impasto_fuzz::write("a.mtl", bytes);
    impasto_fuzz::import("a.obj", &[bytes, b"\nmtllib a.mtl\n"].concat());
});
