//! What counts as a video, and how it is named to ffmpeg.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::ffmpeg::file_url;

const EXTENSIONS: [&str; 22] = [
    "3gp", "asf", "avi", "dv", "flv", "gif", "h264", "hevc", "m2ts", "m4v", "mkv", "mov", "mp4", "mpeg", "mpg", "mts",
    "mxf", "nut", "ogv", "ts", "webm", "wmv",
];
/// The offsets and signatures of MP4, Matroska, AVI, GIF, Ogg and Y4M.
const SIGNATURES: [(usize, &[u8]); 6] =
    [(4, b"ftyp"), (0, b"\x1a\x45\xdf\xa3"), (8, b"AVI "), (0, b"GIF8"), (0, b"OggS"), (0, b"YUV4MPEG2")];
/// Enough of a file to hold any of the signatures.
const HEAD_LEN: u64 = 16;

/// Where a video comes from: a file, a pipe, a camera or a URL.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) name: PathBuf,
    format: Option<String>,
    is_live: bool,
}

/// Whether a file starts as a video does.
pub fn has_video_signature(path: &Path) -> bool {
    let mut head = Vec::new();
    // A file that cannot be read leaves `head` empty, and so has no signature.
    _ = File::open(path).and_then(|file| file.take(HEAD_LEN).read_to_end(&mut head));
    // HEIC and AVIF photos are in the same boxes as MP4.
    if matches!(head.get(8..12), Some(b"heic" | b"heix" | b"mif1" | b"avif")) {
        return false;
    }
    SIGNATURES.iter().any(|&(offset, signature)| head.get(offset..).is_some_and(|rest| rest.starts_with(signature)))
}

fn has_video_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Whether `name` is the standard input, a pipe, a device or a URL.
fn is_stream(name: &Path) -> bool {
    if name == Path::new("-") {
        return true;
    }
    match name.metadata() {
        Ok(metadata) => !metadata.is_file() && !metadata.is_dir(),
        Err(_) => name.to_string_lossy().contains("://"),
    }
}

impl Source {
    /// The video called `name`, or `None` if that is something other than a video. `-` is the standard input.
    ///
    /// `format` is one of ffmpeg's input formats. With one, any name counts as a live video. This call reads nothing
    /// from a pipe or a device.
    pub fn named(name: &Path, format: Option<&str>) -> Option<Self> {
        let is_live = is_stream(name) || format.is_some();
        let is_video = is_live || has_video_extension(name) || has_video_signature(name);
        is_video.then(|| Self { name: name.to_owned(), format: format.map(str::to_owned), is_live })
    }

    /// Whether the video can be read only once, as it comes.
    pub fn is_live(&self) -> bool {
        self.is_live
    }

    pub(crate) fn is_stdin(&self) -> bool {
        self.name == Path::new("-")
    }

    /// The arguments that make this an input of ffmpeg or ffprobe. They end with `-i` and the name.
    pub(crate) fn input_arguments(&self) -> Vec<OsString> {
        let mut arguments: Vec<OsString> = Vec::new();
        if let Some(format) = &self.format {
            arguments.extend(["-f".into(), format.into()]);
        }
        let input = if self.is_stdin() {
            "pipe:0".into()
        } else if !self.is_live {
            // A file is only ever a file: its name is no option or protocol, and a playlist in it reaches no network.
            arguments.extend(["-protocol_whitelist".into(), "file".into()]);
            file_url(&self.name)
        } else if self.format.is_some() || !self.name.exists() {
            self.name.clone().into()
        } else {
            // ffmpeg knows a camera by its bare path.
            std::path::absolute(&self.name).unwrap_or_else(|_| self.name.clone()).into()
        };
        arguments.extend(["-i".into(), input]);
        arguments
    }
}
