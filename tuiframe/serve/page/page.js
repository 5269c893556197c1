// Connects the screen to the server, and again when the connection is lost.
// tuiframe/serve/web_link.py describes the messages.

import { hideNotice, showNotice } from "./notices.js";
import { Screen, paintPage } from "./screen.js";

const PIECE = 1 << 14; // Bytes of input in one message.
const HIDDEN_DELAY = 1000; // A hidden page draws nothing, and asks for frames this seldom.
const FIRST_SILENCE = 20000;
const RETRY_DELAYS = [0.5, 1, 2, 3, 5, 8, 10]; // In seconds.
const LIBRARIES = ["Terminal", "ImageAddon", "UnicodeGraphemesAddon", "WebglAddon"];

// One connection, and so one run of the app.
class Connection {
  #socket;
  #screen;
  #onEnd;
  #parsed = 0;
  #drawn = 0;
  #reportTimer = null;
  #silence = FIRST_SILENCE;
  #silenceTimer;
  #welcomed = false;
  #ended = false;

  constructor(screen, onWelcome, onEnd) {
    [this.#screen, this.#onEnd] = [screen, onEnd];
    const url = new URL("socket.ws", location.href);
    url.protocol = url.protocol.replace("http", "ws");
    const socket = (this.#socket = new WebSocket(url));
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      const token = decodeURIComponent(location.hash.match(/token=([^&]*)/)?.[1] ?? "");
      socket.send(JSON.stringify({ hello: { token, size: screen.size, webgl: screen.webgl } }));
    };
    socket.onmessage = ({ data }) => {
      if (typeof data === "string") this.#obey(JSON.parse(data), onWelcome);
      else screen.terminal.write(new Uint8Array(data), () => this.#noteParsed());
      this.#expectMore();
    };
    socket.onclose = () => this.end({ kind: "lost" });
    this.#expectMore();
  }

  type(bytes) {
    for (let at = 0; this.#isLive && at < bytes.length; at += PIECE) {
      this.#socket.send(bytes.subarray(at, at + PIECE));
    }
  }

  report(message) {
    if (this.#isLive) this.#socket.send(JSON.stringify(message));
  }

  end(ending) {
    if (this.#ended) return;
    this.#ended = true;
    clearTimeout(this.#silenceTimer);
    this.#socket.onmessage = null;
    this.#socket.close();
    this.#onEnd(ending);
  }

  get #isLive() {
    return this.#welcomed && this.#socket.readyState === WebSocket.OPEN;
  }

  #obey(message, onWelcome) {
    if (message.welcome) {
      this.#welcomed = true;
      this.#silence = 1000 * message.welcome.stall_time;
      onWelcome(message.welcome);
    } else if ("background" in message) {
      this.#screen.paint(message.background);
    } else if ("ping" in message) {
      this.report({ drawn: this.#drawn });
    } else if (message.end) {
      this.end(message.end);
    }
  }

  #expectMore() {
    clearTimeout(this.#silenceTimer);
    if (!this.#ended) {
      this.#silenceTimer = setTimeout(() => this.end({ kind: "lost" }), this.#silence);
    }
  }

  // What is parsed is drawn in the next animation frame. The server waits to hear of that.
  #noteParsed() {
    this.#parsed += 1;
    if (this.#reportTimer !== null) return;
    const report = () => {
      clearTimeout(this.#reportTimer);
      cancelAnimationFrame(frame);
      [this.#reportTimer, this.#drawn] = [null, this.#parsed];
      this.report({ drawn: this.#drawn });
    };
    const frame = requestAnimationFrame(report);
    this.#reportTimer = setTimeout(report, HIDDEN_DELAY);
  }
}

class Page {
  #screen = new Screen(document.getElementById("terminal"));
  #connection = null;
  #attempts = 0;
  #everConnected = false;
  #retryTimer = null;

  constructor() {
    const { terminal } = this.#screen;
    const encoder = new TextEncoder();
    terminal.onData((text) => this.#connection?.type(encoder.encode(text)));
    terminal.onBinary((text) => this.#connection?.type(Uint8Array.from(text, (c) => c.charCodeAt())));
    this.#screen.onResize = () => this.#connection?.report({ size: this.#screen.size });
    addEventListener("online", () => this.#retryTimer !== null && this.#connect());
    this.#screen.ready.then(() => {
      addEventListener("hashchange", () => this.#connect());
      this.#connect();
    });
  }

  #connect() {
    clearTimeout(this.#retryTimer);
    this.#retryTimer = null;
    this.#connection ??= new Connection(
      this.#screen,
      (limits) => this.#welcomed(limits),
      (ending) => this.#ended(ending),
    );
  }

  #welcomed(limits) {
    const screen = this.#screen;
    [this.#attempts, this.#everConnected, screen.limits] = [0, true, limits];
    screen.terminal.write("\x18\x1bc"); // In turn with the last app's output, unlike `reset`.
    screen.fit();
    screen.onResize(); // The window may have changed since the hello.
    hideNotice();
    screen.terminal.focus();
  }

  #ended({ kind, message }) {
    this.#connection = null;
    const again = { label: "Start again", run: () => this.#connect() };
    if (kind === "exited") {
      showNotice("calm", "The app has ended", "You can close this page.", again);
    } else if (kind === "failed") {
      showNotice("error", "The app has stopped", message, again);
    } else if (kind === "refused" && this.#everConnected) {
      const text = "The server was started again, with a new token. Ask for its new address.";
      showNotice("error", "This address has expired", text);
    } else if (kind === "refused") {
      showNotice("error", "The token is missing or wrong", message);
    } else if (kind === "full") {
      this.#retry("The server is full");
    } else if (this.#everConnected) {
      this.#retry("Connection lost", kind === "stopped" ? message : "");
    } else {
      const text = "A proxy must pass WebSockets on, and the server must know its address.";
      this.#retry("Cannot connect", `${text} The server's log may say more.`);
    }
  }

  #retry(title, reason = "") {
    const delay = RETRY_DELAYS[Math.min(this.#attempts++, RETRY_DELAYS.length - 1)];
    const now = { label: "Try now", run: () => this.#connect() };
    showNotice("warning", title, `${reason} This page keeps trying to connect.`.trim(), now);
    // The spread keeps the pages of a whole team from coming back in the same moment.
    this.#retryTimer = setTimeout(() => this.#connect(), delay * (800 + 400 * Math.random()));
  }
}

if (LIBRARIES.every((name) => name in window)) {
  new Page();
} else {
  paintPage(null);
  const text = document.documentElement.dataset.source === "cdn"
    ? `The server has no copy of xterm.js, and this browser could not get it from the CDN.
       Install npm on the server and start it again, or let this browser reach the CDN.`
    : "The files of xterm.js did not arrive whole. A proxy must pass them on unchanged.";
  showNotice("error", "The terminal could not be loaded", text, {
    label: "Try again",
    run: () => location.reload(),
  });
}
