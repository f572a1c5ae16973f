//! The kinds of video file that are written, and their codecs.

use std::path::Path;

/// From ffmpeg 7.1 on, the frames' tags overrule the encoder's.
const BT709: &str = "-vf scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp,\
    setparams=color_primaries=bt709:color_trc=bt709 -colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv";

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
    /// The kind that a file's name asks for.
    pub fn of(path: &Path) -> Option<Self> {
        let is = |own: &Self| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(own.name()));
        [Self::Mp4, Self::WebM, Self::Gif].into_iter().find(is)
    }

    /// The nearest size that it can hold. The H.264 that every player reads has even sides.
    pub fn fitted(self, size: [u32; 2]) -> [u32; 2] {
        size.map(|side| if self == Self::Mp4 { side.next_multiple_of(2) } else { side })
    }

    /// Whether it can be transparent.
    pub fn has_alpha(self) -> bool {
        self != Self::Mp4
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Mp4 => "mp4",
            Self::WebM => "webm",
            Self::Gif => "gif",
        }
    }

    /// ffmpeg's arguments for the draft. Brushwork is all fine detail, which lower qualities smear. With B-frames, an
    /// MP4 of uneven times would state the wrong length.
    pub(crate) fn drafting(self, has_alpha: bool) -> String {
        let format = if has_alpha { "yuva420p" } else { "yuv420p" };
        match self {
            Self::Mp4 => format!("{BT709} -pix_fmt yuv420p -c:v libx264 -crf 17 -preset fast -bf 0 -f mp4"),
            Self::WebM => {
                format!("{BT709} -pix_fmt {format} -c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -f webm")
            }
            Self::Gif => "-c:v ffv1 -pix_fmt bgra -f matroska".into(),
        }
    }
}
