//! The kinds of video file that are written, and their codecs.

use std::path::Path;

/// Converts RGB to BT.709, and says so in the file. Both the frames and the encoder are tagged, since from ffmpeg 7.1
/// on the frames' tags overrule the encoder's.
const TO_BT709: &str = "-vf scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp,\
    setparams=color_primaries=bt709:color_trc=bt709 \
    -colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv";

/// A kind of video file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Container {
    /// H.264, with sound.
    Mp4,
    /// VP9, with sound and alpha.
    WebM,
    /// One palette for all frames, and no sound.
    Gif,
}

impl Container {
    /// The kind that a file's extension asks for.
    #[doc(alias = "from_path")]
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        [Self::Mp4, Self::WebM, Self::Gif]
            .into_iter()
            .find(|container| extension.eq_ignore_ascii_case(container.name()))
    }

    /// The nearest size that this kind of file can hold. The H.264 that every player reads has even sides.
    pub fn fitted(self, size: [u32; 2]) -> [u32; 2] {
        if self == Self::Mp4 { size.map(|side| side.next_multiple_of(2)) } else { size }
    }

    /// Whether this kind of file can be transparent.
    pub fn has_alpha(self) -> bool {
        self != Self::Mp4
    }

    /// The file extension, which is also ffmpeg's name for the format.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Mp4 => "mp4",
            Self::WebM => "webm",
            Self::Gif => "gif",
        }
    }

    /// The encoder of the draft. A GIF's draft is lossless, since its palette is chosen afterwards.
    pub(crate) fn draft_encoder(self) -> &'static str {
        match self {
            Self::Mp4 => "libx264",
            Self::WebM => "libvpx-vp9",
            Self::Gif => "ffv1",
        }
    }

    /// ffmpeg's output options for the draft. Quality is high, since brushwork is all fine detail, which lower
    /// qualities smear.
    pub(crate) fn draft_options(self, has_alpha: bool) -> String {
        let encoder = self.draft_encoder();
        match self {
            // With B-frames, an MP4 of uneven frame times would state the wrong length.
            Self::Mp4 => format!("{TO_BT709} -pix_fmt yuv420p -c:v {encoder} -crf 17 -preset fast -bf 0 -f mp4"),
            Self::WebM => {
                let format = if has_alpha { "yuva420p" } else { "yuv420p" };
                format!("{TO_BT709} -pix_fmt {format} -c:v {encoder} -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -f webm")
            }
            Self::Gif => format!("-c:v {encoder} -pix_fmt bgra -f matroska"),
        }
    }
}
