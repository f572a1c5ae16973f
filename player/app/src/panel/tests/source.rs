//! A source of local files, with made-up videos that need no ffmpeg.

use std::time::Duration;

use impasto_formats::asset::Asset;
use impasto_formats::scene::Object;
use impasto_render::Image;
use impasto_scene::{AssetSource, DesktopSource, FileKind, FileSource, Footage, Result};

/// The name of a video that can be opened at any time.
pub const RECORDED_VIDEO: &str = "recorded.mp4";
/// The name of a video that has no length, as a camera's has none.
pub const LIVE_VIDEO: &str = "live.mp4";
pub const VIDEO_DURATION: Duration = Duration::from_secs(10);
/// A video gives one frame after its first, this much later.
pub const VIDEO_FRAME_PERIOD: Duration = Duration::from_millis(500);

pub struct TestSource;

impl AssetSource for TestSource {
    fn bytes(&self, file: &str) -> Result<Vec<u8>> {
        FileSource.bytes(file)
    }

    fn asset(&self, object: &Object) -> Result<Asset> {
        FileSource.asset(object)
    }
}

impl DesktopSource for TestSource {
    fn footage(&self, file: &str, start: Duration) -> Result<Footage> {
        if self.kind(file) != FileKind::Video {
            return FileSource.footage(file, start);
        }
        let mut next_frame = Some((grey_frame(), start + VIDEO_FRAME_PERIOD));
        Ok(Footage {
            frame: grey_frame(),
            feed: Some(Box::new(move || Ok(next_frame.take()))),
            duration: (file == RECORDED_VIDEO).then_some(VIDEO_DURATION),
        })
    }

    fn kind(&self, file: &str) -> FileKind {
        if [RECORDED_VIDEO, LIVE_VIDEO].contains(&file) { FileKind::Video } else { FileSource.kind(file) }
    }
}

fn grey_frame() -> Image {
    Image::new([8, 8], &[128; 8 * 8 * 4]).unwrap()
}
