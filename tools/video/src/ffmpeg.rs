//! Starts ffmpeg's programs, and hears what they say.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::path::Path;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::sync::OnceLock;
use std::thread::JoinHandle;

use crate::VideoError;

const INSTALL: &str = "install ffmpeg (https://ffmpeg.org), or use numbered pictures such as frames/%04d.png";
/// A damaged film can have an error in every frame.
const ERRORS_MAX: usize = 16;
const LINE_LEN_MAX: u64 = 4096;

/// A path that ffmpeg cannot take for an option or a protocol.
pub fn as_file(path: &Path) -> OsString {
    ["file:".as_ref(), path.as_os_str()].join(std::ffi::OsStr::new(""))
}

pub fn words(text: &str) -> Vec<OsString> {
    text.split_whitespace().map(OsString::from).collect()
}

/// An output that goes nowhere. In a broadcast's stream, ffmpeg counts time from the first track that is used, so
/// pictures and sound that are read apart agree only if each run uses both.
pub fn with_all_tracks(input: usize) -> Vec<OsString> {
    words(&format!("-map {input}:V:0 -map {input}:a? -c copy -t 1 -f null -"))
}

/// A program that labels each line of its log, down to `level`.
pub fn command(program: &str, level: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-hide_banner", "-loglevel", &format!("repeat+level+{level}")]).env("AV_LOG_FORCE_NOCOLOR", "1");
    command.env_remove("FFREPORT").stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Whether ffmpeg has this option, filter or encoder. `list` is the arguments that list those.
pub fn offers(list: &[&str], name: &str) -> bool {
    let listed = command("ffmpeg", "quiet").args(list).output().map(|output| output.stdout).unwrap_or_default();
    String::from_utf8_lossy(&listed)
        .split(|letter: char| letter.is_whitespace() || letter == '[')
        .any(|word| word == name)
}

/// The arguments by which no frame is dropped or repeated. Their name changed in ffmpeg 5.1.
pub fn every_frame() -> [&'static str; 2] {
    static OPTION: OnceLock<&str> = OnceLock::new();
    [OPTION.get_or_init(|| if offers(&["-h", "long"], "-fps_mode") { "-fps_mode" } else { "-vsync" }), "passthrough"]
}

/// A child that does not outlive this.
pub struct Process {
    pub child: Child,
    log: Option<JoinHandle<Vec<String>>>,
}

/// How a process ended.
pub struct Ending {
    pub is_success: bool,
    pub errors: Vec<String>,
}

impl Ending {
    pub fn cause(&self) -> &str {
        self.errors.first().map_or("it gave no reason", String::as_str)
    }
}

impl Process {
    /// `hear` gets each line of the log, on another thread. `name` is the video that errors are put down to.
    pub fn start(
        command: &mut Command,
        name: &Path,
        hear: impl FnMut(&str) + Send + 'static,
    ) -> Result<Self, VideoError> {
        let mut child = command.spawn().map_err(|error| {
            let program = command.get_program().display();
            let cause = match error.kind() {
                ErrorKind::NotFound => format!("video needs {program}, which is not on the PATH"),
                _ => format!("{program} cannot be started ({error})"),
            };
            VideoError::new(name, cause, INSTALL)
        })?;
        let log = child.stderr.take().map(|stderr| std::thread::spawn(|| errors_in(stderr, hear)));
        Ok(Self { child, log })
    }

    pub fn wait(&mut self) -> Ending {
        let is_success = self.child.wait().is_ok_and(|status| status.success());
        Ending { is_success, errors: self.log.take().and_then(|log| log.join().ok()).unwrap_or_default() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn errors_in(stderr: ChildStderr, mut hear: impl FnMut(&str)) -> Vec<String> {
    let (mut reader, mut bytes, mut errors) = (BufReader::new(stderr), Vec::new(), Vec::new());
    while reader.by_ref().take(LINE_LEN_MAX).read_until(b'\n', &mut bytes).is_ok_and(|len| len > 0) {
        let line = String::from_utf8_lossy(&bytes);
        hear(line.trim_end());
        let said = ["[error] ", "[fatal] "].iter().find_map(|label| Some(line.split_once(label)?.1.trim()));
        // The caller names the file itself.
        let said =
            said.map(|said| said.strip_prefix("file:").and_then(|rest| rest.rsplit(": ").next()).unwrap_or(said));
        errors.extend(said.filter(|_| errors.len() < ERRORS_MAX).map(|said| said.replace(char::is_control, " ")));
        bytes.clear();
    }
    errors
}
