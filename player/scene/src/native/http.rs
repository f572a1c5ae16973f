//! HTTP requests that are tried again when they may yet succeed.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use flate2::read::MultiGzDecoder;
use ureq::tls::{TlsConfig, TlsProvider};
use ureq::{Agent, Body};

pub type Response = ureq::http::Response<Body>;

/// The pause before each attempt after the first.
const RETRY_PAUSES: [Duration; 3] = [Duration::from_millis(300), Duration::from_secs(1), Duration::from_secs(3)];
/// The time allowed for connecting, and again for the headers of the response.
const RESPONSE_TIMEOUT: Duration = Duration::from_secs(15);
/// The time allowed for a body. A whole asset may be one body, which is left waiting until more of it is needed.
const BODY_TIMEOUT: Duration = Duration::from_secs(60);

static AGENT: LazyLock<Agent> = LazyLock::new(|| {
    #[expect(deprecated, reason = "the other provider takes minutes to build, and only public pictures are fetched")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().provider(TlsProvider::Rustls).unversioned_rustls_crypto_provider(provider).build();
    Agent::config_builder()
        .tls_config(tls)
        .timeout_connect(Some(RESPONSE_TIMEOUT))
        .timeout_recv_response(Some(RESPONSE_TIMEOUT))
        .timeout_recv_body(Some(BODY_TIMEOUT))
        .build()
        .into()
});

/// An error that would only happen again, so that [`with_retries`] gives up at once.
pub fn permanent_error(cause: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, cause.into())
}

/// Repeats `attempt` until it succeeds, fails with a [`permanent_error`], or has used up its retries.
pub fn with_retries<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for pause in RETRY_PAUSES {
        match attempt() {
            Err(error) if error.kind() != ErrorKind::InvalidInput => std::thread::sleep(pause),
            outcome => return outcome,
        }
    }
    attempt()
}

/// Requests a file, or a `range` of its bytes, once.
pub fn get(url: &str, range: Option<Range<u64>>) -> io::Result<Response> {
    let mut request = AGENT.get(url);
    if let Some(range) = range {
        request = request.header("Range", format!("bytes={}-{}", range.start, range.end - 1));
    }
    request.call().map_err(|error| match error {
        // A timeout, a rate limit or a server's own fault may pass.
        ureq::Error::StatusCode(code @ (408 | 429 | 500..)) => io::Error::other(format!("the server answered {code}")),
        ureq::Error::StatusCode(code) => permanent_error(format!("the server answered {code}")),
        ureq::Error::BadUri(_) | ureq::Error::Http(_) => permanent_error("this is not a valid address"),
        error => io::Error::other(error.to_string()),
    })
}

/// Fetches a small file, but no more than `bytes_max` of it.
pub fn fetch_whole(url: &str, bytes_max: u64) -> io::Result<Vec<u8>> {
    with_retries(|| {
        let body = decoded_body(get(url, None)?)?;
        let mut bytes = Vec::new();
        body.take(bytes_max).read_to_end(&mut bytes)?;
        Ok(bytes)
    })
}

pub fn header<'a>(response: &'a Response, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

/// How the body is compressed, if it is. Hosts that store a file compressed send it so, whatever was asked for.
pub fn compression(response: &Response) -> Option<&str> {
    header(response, "Content-Encoding").filter(|encoding| !encoding.eq_ignore_ascii_case("identity"))
}

/// The body of a response, decompressed.
pub fn decoded_body(response: Response) -> io::Result<Box<dyn Read + Send>> {
    let compression = compression(&response).map(str::to_ascii_lowercase);
    let body = response.into_body().into_reader();
    match compression.as_deref() {
        None => Ok(Box::new(body)),
        Some("gzip" | "x-gzip") => Ok(Box::new(MultiGzDecoder::new(body))),
        Some(_) => Err(permanent_error("the server compresses it with something other than gzip")),
    }
}
