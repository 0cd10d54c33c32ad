// The page's end of the connection. Times are milliseconds on this page's own clock.

const FRAME_PERIOD = 200; // as often as robots send their poses, by default
const STALE_AFTER = 1000;
const REOPEN_AFTER = 3000; // without an answer
const RETRY_PERIOD = 500; // of a closed socket, and of a stop that the console has not taken

// The rows of one of the console's histories. A new edition replaces the old only once it is whole.
class History {
  rows = [];
  #edition = -1;
  #arriving = [];
  get cursor() { return [this.#edition, this.#arriving.length]; }
  take({ edition, rows, is_whole }) {
    if (edition !== this.#edition) [this.#edition, this.#arriving] = [edition, []];
    this.#arriving.push(...rows);
    if (is_whole || !this.rows.length) this.rows = this.#arriving;
  }
}

class Link {
  trails = new History();
  readings = new History();
  frame = null;
  freshAt = null; // the frame on show is no older than this
  stopPressedAt = null; // of a stop that the console has not taken
  #socket;
  #askedAt = null;
  #press = "";
  #stopping = [];
  #stopSentAt = 0;

  constructor(show) {
    this.show = show;
    this.#open();
  }

  get isLive() { return this.#isOpen && this.freshAt !== null && performance.now() - this.freshAt < STALE_AFTER; }
  get #isOpen() { return this.#socket.readyState === WebSocket.OPEN; }

  // Each request quotes the frame that the operator saw, so that the console can refuse a late one.
  send(request) {
    if (this.#isOpen) this.#socket.send(JSON.stringify({ ...request, seen: this.frame?.time }));
  }

  // No names means every robot. So does a stop that follows one which has not arrived.
  stop(names) {
    this.#stopping = this.stopPressedAt === null ? names : [];
    this.#press = crypto.getRandomValues(new Uint32Array(2)).join("-");
    this.stopPressedAt ??= performance.now();
    this.#sendStop();
  }

  // Call this several times a second.
  tend() {
    const now = performance.now(), isClosed = this.#socket.readyState > WebSocket.OPEN;
    if (this.stopPressedAt !== null && now - this.#stopSentAt > RETRY_PERIOD) this.#sendStop();
    if (this.#askedAt === null ? isClosed : now - this.#askedAt > (isClosed ? RETRY_PERIOD : REOPEN_AFTER)) this.#open();
  }

  // By both ways at once. The console takes each press once.
  #sendStop() {
    const press = this.#press, givingUp = new AbortController();
    this.#stopSentAt = performance.now();
    const stop = { do: "stop", press, robots: this.#stopping };
    this.send(stop);
    setTimeout(() => givingUp.abort(), 4 * RETRY_PERIOD); // a browser opens only six connections
    fetch(`/stop${location.search}`, { method: "POST", body: JSON.stringify(stop), signal: givingUp.signal }).then(
      (response) => response.ok && this.#taken([press]),
      () => {}, // `tend` tries again, and the page shows that the stop has not arrived
    );
  }

  #taken(presses) {
    if (presses.includes(this.#press)) this.stopPressedAt = null;
  }

  #open() {
    this.#socket?.close();
    const socket = this.#socket = new WebSocket(`ws://${location.host}/live${location.search}`);
    this.#askedAt = performance.now();
    socket.onopen = () => this.#askAfter(0, socket);
    socket.onmessage = ({ data }) => {
      const frame = this.frame = JSON.parse(data), askedAt = this.#askedAt;
      this.trails.take(frame.trails);
      this.readings.take(frame.readings);
      this.#taken(frame.presses);
      this.show(frame);
      this.freshAt = askedAt; // last, so that a page that cannot draw goes stale
      this.#askAfter(askedAt + FRAME_PERIOD - performance.now(), socket);
    };
  }

  // The question is also the heartbeat, so only a page that is being painted asks it.
  #askAfter(wait, socket) {
    const ask = () => {
      if (socket !== this.#socket) return;
      if (document.hidden) return this.#askAfter(FRAME_PERIOD, socket);
      this.#askedAt = performance.now();
      this.send({ do: "look", trails: this.trails.cursor, readings: this.readings.cursor });
    };
    this.#askedAt = null;
    setTimeout(() => requestAnimationFrame(ask), wait);
  }
}
