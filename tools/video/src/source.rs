//! What counts as a video, and how it is named to ffmpeg.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::ffmpeg::as_file;

const EXTENSIONS: [&str; 22] = [
    "3gp", "asf", "avi", "dv", "flv", "gif", "h264", "hevc", "m2ts", "m4v", "mkv", "mov", "mp4", "mpeg", "mpg", "mts",
    "mxf", "nut", "ogv", "ts", "webm", "wmv",
];

/// A file, a pipe, a camera or an address.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) name: PathBuf,
    format: Option<String>,
    is_live: bool,
}

pub fn has_signature(path: &Path) -> bool {
    let mut head = Vec::new();
    _ = std::fs::File::open(path).and_then(|file| file.take(16).read_to_end(&mut head));
    let signatures: [(usize, &[u8]); 6] =
        [(4, b"ftyp"), (0, b"\x1a\x45\xdf\xa3"), (8, b"AVI "), (0, b"GIF8"), (0, b"OggS"), (0, b"YUV4MPEG2")];
    // HEIC and AVIF photos are in the same boxes as MP4.
    let is_photo = matches!(head.get(8..12), Some(b"heic" | b"heix" | b"mif1" | b"avif"));
    !is_photo
        && signatures
            .iter()
            .any(|(offset, signature)| head.get(*offset..).is_some_and(|rest| rest.starts_with(signature)))
}

impl Source {
    /// `None` if `name` is something other than a video. A `format` is one of ffmpeg's, and makes it one.
    /// `-` is the standard input. Nothing is read from a pipe or a device.
    pub fn named(name: &Path, format: Option<&str>) -> Option<Self> {
        let is_stream = match name.metadata() {
            _ if name == Path::new("-") => true,
            Ok(metadata) => !metadata.is_file() && !metadata.is_dir(),
            Err(_) => name.to_string_lossy().contains("://"),
        };
        let is_live = is_stream || format.is_some();
        let has_extension =
            name.extension().is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)));
        let source = Self { name: name.to_owned(), format: format.map(str::to_owned), is_live };
        (is_live || has_extension || has_signature(name)).then_some(source)
    }

    /// Whether it can be read only once, as it comes.
    pub fn is_live(&self) -> bool {
        self.is_live
    }

    pub(crate) fn is_stdin(&self) -> bool {
        self.name == Path::new("-")
    }

    /// Ends with `-i` and its name. A file is only ever a file: its name is no option or protocol, and a playlist in
    /// it reaches no network.
    pub(crate) fn arguments(&self) -> Vec<OsString> {
        let format = self.format.iter().flat_map(|format| ["-f".into(), format.into()]);
        let input: Vec<OsString> = match self.is_live {
            _ if self.is_stdin() => vec!["-i".into(), "pipe:0".into()],
            true if self.format.is_some() || !self.name.exists() => vec!["-i".into(), self.name.clone().into()],
            // ffmpeg knows a camera by its bare path.
            true => vec!["-i".into(), std::path::absolute(&self.name).unwrap_or(self.name.clone()).into()],
            false => vec!["-protocol_whitelist".into(), "file".into(), "-i".into(), as_file(&self.name)],
        };
        format.chain(input).collect()
    }
}
