//! Runs ffmpeg and ffprobe, and collects the errors in their logs.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::sync::OnceLock;
use std::thread::JoinHandle;

use crate::error::VideoError;

/// The time base of the frames that we exchange with ffmpeg. Every usual frame rate divides it exactly.
pub const TICKS_PER_SECOND: i64 = 120_000;
/// How many errors are kept. A damaged video can have one in every frame.
const ERRORS_MAX: usize = 16;
const LOG_LINE_BYTES_MAX: u64 = 4096;

/// A path in a form that ffmpeg cannot take for an option or a protocol.
pub fn file_url(path: &Path) -> OsString {
    let mut url = OsString::from("file:");
    url.push(path);
    url
}

/// Splits options, none of which holds a space, into arguments.
pub fn options(text: &str) -> impl Iterator<Item = &str> {
    text.split_whitespace()
}

/// Options for an extra output that uses the video and audio tracks of an input, and is thrown away.
///
/// In a broadcast stream, ffmpeg counts time from the first track that is used. Pictures and sound that are read in
/// separate runs therefore agree only if each run uses both.
pub fn null_output_of_all_tracks(input: usize) -> String {
    format!("-map {input}:V:0 -map {input}:a? -c copy -t 1 -f null -")
}

/// A command for ffmpeg or ffprobe that logs down to `log_level`, and labels each line with its level.
pub fn command(program: &str, log_level: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-hide_banner", "-loglevel", &format!("repeat+level+{log_level}")]);
    command.env("AV_LOG_FORCE_NOCOLOR", "1").env_remove("FFREPORT");
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Whether ffmpeg has an option, filter or codec. `listing` is the arguments that make it list things of that kind.
pub fn supports(listing: &[&str], name: &str) -> bool {
    let Ok(output) = command("ffmpeg", "quiet").args(listing).output() else { return false };
    let text = String::from_utf8_lossy(&output.stdout);
    text.split(|letter: char| letter.is_whitespace() || letter == '[').any(|word| word == name)
}

/// The arguments by which no frame is dropped or repeated. The option's name changed in ffmpeg 5.1.
pub fn keep_every_frame() -> [&'static str; 2] {
    static OPTION: OnceLock<&str> = OnceLock::new();
    let option = OPTION.get_or_init(|| if supports(&["-h", "long"], "-fps_mode") { "-fps_mode" } else { "-vsync" });
    [option, "passthrough"]
}

/// A child process, which is killed when this is dropped.
pub struct Process {
    pub child: Child,
    /// The thread that reads the log, and returns the errors in it.
    log_reader: Option<JoinHandle<Vec<String>>>,
}

/// How a process ended.
pub struct Outcome {
    pub is_success: bool,
    /// The first errors in its log. A process that succeeds may have some too.
    pub errors: Vec<String>,
}

impl Outcome {
    pub fn first_error(&self) -> &str {
        self.errors.first().map_or("it gave no reason", String::as_str)
    }
}

impl Process {
    /// `video` is the name that an error gives.
    pub fn start(command: &mut Command, video: &Path) -> Result<Self, VideoError> {
        Self::start_watching_log(command, video, |_| {})
    }

    /// Like [`Self::start`], and calls `on_line` with each line of the log, on another thread.
    pub fn start_watching_log(
        command: &mut Command,
        video: &Path,
        on_line: impl FnMut(&str) + Send + 'static,
    ) -> Result<Self, VideoError> {
        let spawned = command.spawn();
        let program = command.get_program().to_string_lossy();
        let mut child = spawned.map_err(|error| VideoError::cannot_start(video, &program, &error))?;
        let log_reader = child.stderr.take().map(|stderr| std::thread::spawn(|| read_log(stderr, on_line)));
        Ok(Self { child, log_reader })
    }

    pub fn wait(&mut self) -> Outcome {
        let is_success = self.child.wait().is_ok_and(|status| status.success());
        let errors = self.log_reader.take().and_then(|thread| thread.join().ok()).unwrap_or_default();
        Outcome { is_success, errors }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Reads a log to its end, and returns its first errors.
fn read_log(stderr: ChildStderr, mut on_line: impl FnMut(&str)) -> Vec<String> {
    let mut reader = BufReader::new(stderr);
    let mut bytes = Vec::new();
    let mut errors = Vec::new();
    while reader.by_ref().take(LOG_LINE_BYTES_MAX).read_until(b'\n', &mut bytes).is_ok_and(|len| len > 0) {
        let line = String::from_utf8_lossy(&bytes);
        on_line(line.trim_end());
        if errors.len() < ERRORS_MAX
            && let Some(error) = error_in(&line)
        {
            errors.push(error.replace(char::is_control, " "));
        }
        bytes.clear();
    }
    errors
}

/// The message of a log line that reports an error.
fn error_in(line: &str) -> Option<&str> {
    let (_, message) = line.split_once("[error] ").or_else(|| line.split_once("[fatal] "))?;
    let message = message.trim();
    match message.strip_prefix("file:") {
        // The path is dropped, since a `VideoError` names the file itself.
        Some(path_and_message) => path_and_message.rsplit(": ").next(),
        None => Some(message),
    }
}
