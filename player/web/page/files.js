// Fetches files for the player, which cannot wait.
//
// Each exported function answers at once. It returns `undefined` while the bytes are on their way, and throws once the
// retries are used up.

/** The pause before each attempt after the first. */
export const RETRY_PAUSES_MS = [300, 1000, 3000];
/** A request that gives nothing for this long has failed. */
const STALL_TIMEOUT_MS = 20_000;
/** The length of an asset's first request. The manifest and the coarsest pages lie within it. */
const HEAD_BYTES = 96 << 10;
/** Ranges are kept up to this many bytes, since several may have to be at hand together. */
const CACHED_BYTES_MAX = 48 << 20;
const PARTIAL_CONTENT = 206;
/** A timeout and a rate limit may pass, as may any fault of the server's own. */
const TRANSIENT_CLIENT_STATUSES = [408, 429];

/** Dispatches "change" whenever asking again may give more. */
export const fetchEvents = new EventTarget();

function announceChange() {
  fetchEvents.dispatchEvent(new Event("change"));
}

/** An error that would only happen again, and so is not retried. */
class PermanentError extends Error {}

/**
 * Repeats `attempt` until it succeeds, throws a `PermanentError`, or has used up its retries.
 *
 * `attempt` gets a signal that aborts when it stalls, and a function to call whenever it makes progress.
 */
async function withRetries(attempt) {
  for (let retries = 0; ; retries++) {
    const controller = new AbortController();
    let stallTimer;
    const resetStallTimer = () => {
      clearTimeout(stallTimer);
      stallTimer = setTimeout(() => controller.abort(new Error("the server stopped answering")), STALL_TIMEOUT_MS);
    };
    try {
      resetStallTimer();
      return await attempt(controller.signal, resetStallTimer);
    } catch (error) {
      if (retries === RETRY_PAUSES_MS.length || error instanceof PermanentError) throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_PAUSES_MS[retries]));
    } finally {
      clearTimeout(stallTimer);
    }
  }
}

/** Runs an `attempt` with retries, and lets its result be polled. */
class Task {
  value = undefined;
  error = undefined;

  constructor(attempt) {
    const succeed = (value) => {
      this.value = value;
    };
    const fail = (error) => {
      this.error = error;
    };
    withRetries(attempt).then(succeed, fail).finally(announceChange);
  }

  throwIfFailed() {
    if (this.error) throw this.error;
  }

  /** Returns the result, or `undefined` while there is none yet. */
  poll() {
    this.throwIfFailed();
    return this.value;
  }
}

/** Like `fetch`, but throws for a status that is not a success. */
async function get(file, options) {
  let response;
  try {
    response = await fetch(file, options);
  } catch (error) {
    // A browser does not say whether the connection failed or the host refused this page.
    const isCrossOrigin = new URL(file, location.href).origin !== window.origin;
    if (!isCrossOrigin || !(error instanceof TypeError)) throw error;
    throw new Error("its host cannot be reached, or sends no CORS header (Access-Control-Allow-Origin) for this page");
  }
  if (response.ok) return response;
  const message = `the server answered ${response.status}`;
  const isTransient = response.status >= 500 || TRANSIENT_CLIENT_STATUSES.includes(response.status);
  throw isTransient ? new Error(message) : new PermanentError(message);
}

function isCompressed(response) {
  const encoding = response.headers.get("Content-Encoding") ?? "identity";
  return encoding !== "identity";
}

/** The bytes that have been read from one response, or from several in a row, in the chunks that they came in. */
class Download {
  chunks = [];
  length = 0;
  /** Reads the present response. It is `null` once that has ended. */
  reader = null;

  constructor(response) {
    if (response) this.continueWith(response);
  }

  continueWith(response) {
    this.reader = response.body.getReader();
  }

  /** Reads until there are `wantedLength()` bytes, or the response ends. Calls `onProgress` after each read. */
  async readUntil(wantedLength, onProgress) {
    while (this.reader && this.length < wantedLength()) {
      const { done, value } = await this.reader.read();
      if (done) {
        this.reader = null;
      } else {
        this.chunks.push({ start: this.length, bytes: value });
        this.length += value.length;
      }
      onProgress();
    }
  }

  readToEnd(onProgress) {
    return this.readUntil(() => Infinity, onProgress);
  }

  /** Copies a range of the bytes. The copy is short where they end. */
  slice(start = 0, end = this.length) {
    const copy = new Uint8Array(Math.max(Math.min(end, this.length) - start, 0));
    for (const chunk of this.chunks) {
      const overlaps = chunk.start < end && chunk.start + chunk.bytes.length > start;
      if (overlaps) {
        const overlap = chunk.bytes.subarray(Math.max(start - chunk.start, 0), end - chunk.start);
        copy.set(overlap, Math.max(chunk.start - start, 0));
      }
    }
    return copy;
  }
}

/** An asset that is read by ranges. From a host that ignores ranges, it is read in order as far as it is needed. */
class RemoteAsset {
  /** The length of the file, which is infinite until the host has stated it. */
  size = Infinity;
  /** The task and the length of each range that has been asked for, oldest first. */
  ranges = new Map();
  cachedBytes = 0;
  /** The download of the whole file, if that is what the host sends. */
  stream = null;
  /** How much of that download is needed. */
  wantedStreamLength = HEAD_BYTES;
  /** The last task that read on in that download. */
  streamTask = null;

  constructor(file) {
    this.file = file;
    this.headTask = this.fetchRange(0, HEAD_BYTES);
  }

  /** The length of the file, or `undefined` until the first request has been answered. */
  pollSize() {
    return this.headTask.poll() ? this.size : undefined;
  }

  /** The bytes from `start` up to `end`, or `undefined` while they are on their way. */
  pollBytes(start, end) {
    const head = this.headTask.poll();
    if (!head) return undefined;
    if (end <= head.length) return head.subarray(start, end);
    return this.stream ? this.pollStream(start, end) : this.pollRange(start, end);
  }

  pollRange(start, end) {
    const key = `${start}-${end}`;
    if (!this.ranges.has(key)) {
      // Once one range has used up its retries, no new one is requested.
      for (const { task } of this.ranges.values()) task.throwIfFailed();
      this.ranges.set(key, { task: this.fetchRange(start, end), length: end - start });
      this.cachedBytes += end - start;
      this.evictOldRanges();
    }
    return this.ranges.get(key).task.poll();
  }

  /** Drops the oldest ranges while too many bytes are kept, but none that is still on its way. */
  evictOldRanges() {
    for (const [key, { task, length }] of this.ranges) {
      if (this.cachedBytes <= CACHED_BYTES_MAX || !task.value) break;
      this.ranges.delete(key);
      this.cachedBytes -= length;
    }
  }

  /** Starts a task for a range. If the host sends the whole file, that becomes `stream` and the task has no bytes. */
  fetchRange(start, end) {
    return new Task(async (signal, onProgress) => {
      const download = new Download();
      // A server may send less of a range than was asked for, so one range may take several requests.
      let offset = start;
      while (offset < Math.min(end, this.size)) {
        const response = await this.requestRange(offset, end, signal);
        if (response.status !== PARTIAL_CONTENT) {
          if (this.stream) await response.body.cancel();
          else this.stream = new Download(response);
          return new Uint8Array();
        }
        this.checkContentRange(response, offset);
        download.continueWith(response);
        await download.readToEnd(onProgress);
        const wasEmpty = start + download.length === offset;
        if (this.size === Infinity || wasEmpty) break;
        offset = start + download.length;
      }
      return download.slice();
    });
  }

  /** A range of a compressed file counts its compressed bytes, so such a file is requested whole instead. */
  async requestRange(start, end, signal) {
    try {
      // Through its cache, a browser sends the ranges of one file one at a time.
      const options = { signal, cache: "no-store", headers: { Range: `bytes=${start}-${end - 1}` } };
      const response = await get(this.file, options);
      if (response.status !== PARTIAL_CONTENT || !isCompressed(response)) return response;
      await response.body.cancel();
      return await get(this.file, { signal });
    } catch (error) {
      // Chromium fails a compressed range before its headers can be seen. A request for the whole file tells.
      const mayBeCompressed = error instanceof TypeError && this.size === Infinity;
      if (!mayBeCompressed) throw error;
      const response = await get(this.file, { signal });
      if (isCompressed(response)) return response;
      await response.body.cancel();
      throw error;
    }
  }

  /** Notes the file's size, and checks that a partial response starts at `offset` and is of the same file as before. */
  checkContentRange(response, offset) {
    // The header reads "bytes FIRST-LAST/SIZE". A host of another origin may hide it.
    const match = /(?<first>\d+)-\d+\/(?<size>\d+)/.exec(response.headers.get("Content-Range"));
    if (!match) return;
    if (Number(match.groups.first) !== offset) throw new PermanentError("the server sent another range");
    const size = Number(match.groups.size);
    if (this.size !== Infinity && this.size !== size) throw new PermanentError("it was replaced, so reload the page");
    this.size = size;
  }

  pollStream(start, end) {
    const hasEnded = !this.stream.reader;
    if (end <= this.stream.length || hasEnded) return this.stream.slice(start, end);
    this.wantedStreamLength = Math.max(this.wantedStreamLength, end);
    const isReading = this.streamTask && !this.streamTask.poll();
    if (!isReading) this.streamTask = this.readStream();
    return undefined;
  }

  /** Starts a task that reads on in the whole file. Its result is `true`. A retry must download from the start. */
  readStream() {
    let isRetry = false;
    return new Task(async (signal, onProgress) => {
      const download = isRetry ? new Download(await get(this.file, { signal })) : this.stream;
      isRetry = true;
      const onRead = () => {
        onProgress();
        // The bytes of a failed download stay in use until the retry has passed them.
        if (download.length >= this.stream.length) this.stream = download;
        announceChange();
      };
      // The first download was requested with an earlier signal, so this one cannot abort its reads.
      const stalled = new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
      await Promise.race([download.readUntil(() => this.wantedStreamLength, onRead), stalled]);
      return true;
    });
  }
}

/** The task that fetches each small file, and each asset, by name. */
const wholeFileTasks = new Map();
const assets = new Map();

function assetNamed(file) {
  if (!assets.has(file)) assets.set(file, new RemoteAsset(file));
  return assets.get(file);
}

function fetchWhole(file) {
  return new Task(async (signal, onProgress) => {
    const download = new Download(await get(file, { signal, cache: "no-cache" }));
    await download.readToEnd(onProgress);
    return download.slice();
  });
}

/** All the bytes of a small file. */
export function wholeFile(file) {
  if (!wholeFileTasks.has(file)) wholeFileTasks.set(file, fetchWhole(file));
  return wholeFileTasks.get(file).poll();
}

/** The length of an asset, which is infinite if the host does not state it. */
export function assetSize(file) {
  return assetNamed(file).pollSize();
}

/** Some bytes of an asset. They are fewer than `length` where the file ends. */
export function assetRange(file, offset, length) {
  return assetNamed(file).pollBytes(offset, offset + length);
}
