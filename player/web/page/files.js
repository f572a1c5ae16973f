// Fetches for the player, which cannot wait. Each function answers at once: with the bytes, with nothing while they
// are on their way, or with an error once the tries are used up.

/** The pause before each try after the first, in milliseconds. */
export const PAUSES = [300, 1000, 3000];
/** A request that gives nothing for this long has failed. */
const PATIENCE = 20_000;
/** The first request of an asset. Its manifest and its coarsest pages lie here. */
const HEAD = 96 << 10;
/** Ranges are kept up to this many bytes, since several may have to be at hand together. */
const KEPT = 48 << 20;

/** Hears a "change" whenever asking again may give more. */
export const news = new EventTarget();

/** What would fail again. */
class Refusal extends Error {}

/** Runs `attempt` with a signal that aborts it once it stalls, and a function that says it has not. */
async function retried(attempt) {
  for (const pause of [...PAUSES, null]) {
    const stop = new AbortController();
    let timer;
    const isAlive = () => {
      clearTimeout(timer);
      timer = setTimeout(() => stop.abort(new Error("the server stopped answering")), PATIENCE);
    };
    try {
      isAlive();
      return await attempt(stop.signal, isAlive);
    } catch (error) {
      if (pause === null || error instanceof Refusal) throw error;
      await new Promise((resolve) => setTimeout(resolve, pause));
    } finally {
      clearTimeout(timer);
    }
  }
}

async function get(file, options) {
  const response = await fetch(file, options).catch((error) => {
    // A browser does not say whether the connection failed or the host refused this page.
    const isElsewhere = new URL(file, location.href).origin !== window.origin;
    if (!isElsewhere || !(error instanceof TypeError)) throw error;
    throw new Error("its host cannot be reached, or sends no CORS header (Access-Control-Allow-Origin) for this page");
  });
  if (response.ok) return response;
  const mayPass = response.status >= 500 || [408, 429].includes(response.status);
  throw new (mayPass ? Error : Refusal)(`the server answered ${response.status}`);
}

/** The start of a body, in the pieces that it came in. */
class Body {
  pieces = [];
  len = 0;

  constructor(response) {
    this.reader = response?.body.getReader();
  }

  /** Reads until it has `wanted()` bytes, or there are no more. */
  async read(wanted, isAlive, onPiece) {
    while (this.reader && this.len < wanted()) {
      const { done, value } = await this.reader.read();
      isAlive();
      if (done) this.reader = null;
      else this.pieces.push({ start: this.len, bytes: value });
      this.len += value?.length ?? 0;
      onPiece?.();
    }
    return this;
  }

  /** It is short where the body ends. */
  slice(start = 0, end = this.len) {
    const slice = new Uint8Array(Math.max(Math.min(end, this.len) - start, 0));
    for (const piece of this.pieces.filter((own) => own.start < end && own.start + own.bytes.length > start)) {
      slice.set(piece.bytes.subarray(Math.max(start - piece.start, 0), end - piece.start), Math.max(piece.start - start, 0));
    }
    return slice;
  }
}

const announce = () => news.dispatchEvent(new Event("change"));

/** Starts `work`, and returns what will hold its `value` or its `error`. */
function begun(work) {
  const task = {};
  retried(work).then((value) => (task.value = value), (error) => (task.error = error)).finally(announce);
  return task;
}

function outcome(task) {
  if (task.error) throw task.error;
  return task.value;
}

/** An asset, by ranges. From a host that ignores those, it is read in order, as far as it is needed. */
class Asset {
  size = Infinity;
  ranges = new Map();
  kept = 0;
  /** The whole file, if that is what the host sends, with how much of it is wanted and the task that reads it. */
  stream = null;
  wanted = HEAD;
  reading = null;

  constructor(file) {
    this.file = file;
    this.head = this.begin(0, HEAD);
  }

  /** A range of a compressed file counts its compressed bytes, so such a file is asked for whole. */
  async request(start, end, signal) {
    const isCompressed = (response) => (response.headers.get("Content-Encoding") ?? "identity") !== "identity";
    try {
      // Through its cache, a browser sends the ranges of one file one at a time.
      const response = await get(this.file, { signal, cache: "no-store", headers: { Range: `bytes=${start}-${end - 1}` } });
      if (response.status !== 206 || !isCompressed(response)) return response;
      await response.body.cancel();
      return await get(this.file, { signal });
    } catch (error) {
      // Chromium fails such a range before its headers can be seen.
      if (!(error instanceof TypeError) || this.size !== Infinity) throw error;
      const response = await get(this.file, { signal });
      if (isCompressed(response)) return response;
      await response.body.cancel();
      throw error;
    }
  }

  begin(start, end) {
    return begun(async (signal, isAlive) => {
      const body = new Body();
      // A server may send less of a range than was asked for.
      for (let at = start; at < Math.min(end, this.size); at = start + body.len) {
        const response = await this.request(at, end, signal);
        if (response.status !== 206) {
          if (this.stream) await response.body.cancel();
          else this.stream = new Body(response);
          return new Uint8Array();
        }
        const [, first, size] = /(\d+)-\d+\/(\d+)/.exec(response.headers.get("Content-Range")) ?? [null, at, this.size];
        if (Number(first) !== at) throw new Refusal("the server sent another range");
        if (![Infinity, Number(size)].includes(this.size)) throw new Refusal("it was replaced, so reload the page");
        this.size = Number(size);
        body.reader = response.body.getReader();
        await body.read(() => Infinity, isAlive);
        if (this.size === Infinity || start + body.len === at) break;
      }
      return body.slice();
    });
  }

  fromStream(start, end) {
    if (end <= this.stream.len || !this.stream.reader) return this.stream.slice(start, end);
    this.wanted = Math.max(this.wanted, end);
    if (this.reading && !outcome(this.reading)) return undefined;
    let isAgain = false;
    this.reading = begun(async (signal, isAlive) => {
      // What has come stays in use until a new try has passed it.
      const body = isAgain ? new Body(await get(this.file, { signal })) : this.stream;
      isAgain = true;
      const stalled = new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
      const onPiece = () => {
        if (body.len >= this.stream.len) this.stream = body;
        announce();
      };
      return Promise.race([body.read(() => this.wanted, isAlive, onPiece), stalled]);
    });
    return undefined;
  }

  read(start, end) {
    const head = outcome(this.head);
    if (!head) return undefined;
    if (end <= head.length) return head.subarray(start, end);
    if (this.stream) return this.fromStream(start, end);
    const key = `${start}-${end}`;
    if (!this.ranges.has(key)) {
      // Once one range has used up its tries, no new one is begun.
      this.ranges.forEach(outcome);
      this.ranges.set(key, Object.assign(this.begin(start, end), { len: end - start }));
      this.kept += end - start;
      for (const [oldest, task] of this.ranges) {
        if (this.kept <= KEPT || !task.value) break;
        this.ranges.delete(oldest);
        this.kept -= task.len;
      }
    }
    return outcome(this.ranges.get(key));
  }
}

const files = new Map();

function kept(key, make) {
  if (!files.has(key)) files.set(key, make());
  return files.get(key);
}

const asset = (file) => kept(`asset ${file}`, () => new Asset(file));

export function whole(file) {
  const read = async (signal, isAlive) => {
    const response = await get(file, { signal, cache: "no-cache" });
    return (await new Body(response).read(() => Infinity, isAlive)).slice();
  };
  return outcome(kept(`whole ${file}`, () => begun(read)));
}

/** It is endless if the host does not say. */
export const size = (file) => outcome(asset(file).head) && asset(file).size;

export const range = (file, offset, len) => asset(file).read(offset, offset + len);
