//! The released interface of `impasto-video`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::path::Path;
use std::time::Duration;

use impasto_video::{Container, Decoder, Encoder, Facts, Frame, Reading, Sound, Source, VideoError, Writing, probe};

const _: fn(&Source) -> Result<Option<Facts>, VideoError> = probe;

open_enum!(Container { Mp4, WebM, Gif });
implements!(Container: Clone, Copy, Debug, PartialEq, Eq, Send, Sync);
const _: fn(&Path) -> Option<Container> = Container::of;
const _: fn(Container, [u32; 2]) -> [u32; 2] = Container::fitted;
const _: fn(Container) -> bool = Container::has_alpha;

open_struct!(Decoder { warnings: Vec<String> });
implements!(Decoder: Send, Iterator<Item = Result<Frame, VideoError>>);
const _: fn(&Source, Option<&Facts>, Reading) -> Result<Decoder, VideoError> = Decoder::start;

open_struct!(Frame { size: [u32; 2], pixels: Vec<u8>, full_size: [u32; 2], time: Duration });
implements!(Frame: Send, Sync);

closed_struct!(Reading { start: Duration, rate: Option<f64>, rows_max: u32 });
implements!(Reading: Clone, Copy, Debug, Send, Sync);

closed_struct!(Sound { source: Source, codecs: Vec<String>, start: Duration, is_cut: bool });
implements!(Sound: Send, Sync);

implements!(Encoder: Send, Sync);
const _: fn(&Path, Container) -> Result<(), VideoError> = Encoder::check;
const _: fn(&Path, &Path, Writing) -> Result<Encoder, VideoError> = Encoder::start;
const _: fn(&mut Encoder, Duration, Vec<u8>) -> Result<(), VideoError> = Encoder::push;
const _: fn(Encoder, &Path, Duration, Option<&Sound>) -> Result<Option<String>, VideoError> = Encoder::finish;

closed_struct!(Writing { container: Container, size: [u32; 2], step: Duration, has_alpha: bool });
implements!(Writing: Clone, Copy, Debug, Send, Sync);

open_struct! {
    Facts {
        size: [u32; 2],
        frames: u64,
        duration: Duration,
        last_frame: Duration,
        sounds: Vec<String>,
    }
}
implements!(Facts: Clone, Debug, Send, Sync);

implements!(Source: Clone, Debug, Send, Sync);
const _: fn(&Path, Option<&str>) -> Option<Source> = Source::named;
const _: fn(&Source) -> bool = Source::is_live;

implements!(VideoError: Debug, Display, Error, Send, Sync);
