// The terminal on the page: its size and colours, the keys, the clipboard and links.

import { decoderReady, drawBlockGlyphs, followImitatedScreens, useRealPixels } from "./drawing.js";
import { hideToast, showToast } from "./notices.js";

const FONTS = `ui-monospace, "SF Mono", Menlo, "Cascadia Mono", Consolas, "JetBrains Mono",
  "DejaVu Sans Mono", "Noto Sans Mono", monospace`;
const FONT_SIZE = 15, SMALLEST_FONT = 9, WANTED_COLS = 72, CELL_ASPECT = 0.61;
const SAFE_SCHEMES = ["http:", "https:", "mailto:"];
const COLOR_NAMES = ["Black", "Red", "Green", "Yellow", "Blue", "Magenta", "Cyan", "White"];
const DARK = palette("#11141b", "#d7dce6",
  "#1d222e #ff7a85 #6fd394 #f0c062 #6cb2ff #c79bff #56d4d4 #d7dce6",
  "#76819a #ff9aa2 #93e3b0 #f7d48d #94c7ff #d8b8ff #85e4e4 #ffffff");
const LIGHT = palette("#fbfbfd", "#1f2533",
  "#1f2533 #c92a3a #16793f #946200 #1764d1 #8043d6 #0b7f8a #bcc4d4",
  "#626c80 #e0414f #1f9450 #b36b00 #327de8 #975fe6 #1497a4 #ffffff");
const prefersLight = matchMedia("(prefers-color-scheme: light)");
const isApple = /Mac|iPhone|iPad/.test(navigator.platform);

function palette(background, foreground, normal, bright) {
  const theme = { background, foreground, cursor: foreground, selectionBackground: "#6cb2ff55" };
  COLOR_NAMES.forEach((name, index) => {
    theme[name.toLowerCase()] = normal.split(" ")[index];
    theme[`bright${name}`] = bright.split(" ")[index];
  });
  return theme;
}

// Gives the page the app's background, or else the one that the viewer prefers.
export function paintPage(background) {
  const [red, green, blue] = background?.match(/\w\w/g).map((hex) => parseInt(hex, 16)) ?? [];
  const light = background ? 0.3 * red + 0.6 * green + 0.1 * blue > 128 : prefersLight.matches;
  document.documentElement.classList.toggle("light", light);
  document.documentElement.style.setProperty("--app-background", background);
  return light ? LIGHT : DARK;
}

export class Screen {
  limits = { rows: Infinity, cols: Infinity, pixels: Infinity, paste_size: Infinity };
  onResize = () => {};
  #element;
  #grid;
  #background = null;

  constructor(element) {
    this.#element = element;
    const hover = (_, url) => (element.title = url), leave = () => (element.title = "");
    const terminal = (this.terminal = new Terminal({
      allowProposedApi: true,
      fontFamily: FONTS,
      fontSize: FONT_SIZE,
      scrollback: 0,
      cursorInactiveStyle: "none",
      drawBoldTextInBrightColors: false,
      macOptionClickForcesSelection: true,
      linkHandler: { allowNonHttpProtocols: true, activate: openLink, hover, leave },
    }));
    terminal.loadAddon(new UnicodeGraphemesAddon.UnicodeGraphemesAddon());
    const images = new ImageAddon.ImageAddon({ iipSupport: false, showPlaceholder: false });
    terminal.loadAddon(images);
    terminal.open(element);
    useRealPixels(terminal, images, () => this.limits.pixels);
    this.ready = decoderReady(images);
    this.#grid = element.querySelector(".xterm-screen");
    drawBlockGlyphs(() => {
      const { width, height } = this.#grid.getBoundingClientRect();
      return width / terminal.cols / (height / terminal.rows);
    });
    followImitatedScreens();
    this.webgl = this.#useWebgl();
    terminal.onTitleChange((title) => (document.title = title || "tuiframe"));
    terminal.parser.registerOscHandler(52, (data) => this.#copyFromApp(data));
    terminal.attachCustomKeyEventHandler((event) => this.#isForTerminal(event));
    element.addEventListener("paste", (event) => this.#checkPaste(event), true);
    // With the mouse reported, the right button is the app's.
    element.addEventListener("contextmenu", (event) => {
      if (terminal.modes.mouseTrackingMode !== "none" && !event.shiftKey) event.preventDefault();
    });
    prefersLight.addEventListener("change", () => this.paint(this.#background));
    // The grid changes by itself when the page is zoomed, or moved to another screen.
    const observer = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
    observer.observe(element);
    observer.observe(this.#grid);
    this.paint(null);
    this.fit();
  }

  get size() {
    return [this.terminal.rows, this.terminal.cols];
  }

  paint(background) {
    this.#background = background;
    const theme = paintPage(background);
    this.terminal.options.theme = { ...theme, background: background ?? theme.background };
  }

  // Fills the window with cells. On a phone they get smaller, so that a dashboard has room.
  fit() {
    const { terminal, limits } = this;
    const { clientWidth: width, clientHeight: height } = this.#element;
    const fitting = Math.floor(width / WANTED_COLS / CELL_ASPECT);
    terminal.options.fontSize = Math.max(SMALLEST_FONT, Math.min(FONT_SIZE, fitting));
    const drawn = this.#grid.getBoundingClientRect();
    if (!drawn.width || !drawn.height) return;
    const count = (room, used, cells, most) =>
      Math.max(1, Math.min(most, Math.floor((room * cells) / used + 1e-3)));
    const rows = count(height, drawn.height, terminal.rows, limits.rows);
    const cols = count(width, drawn.width, terminal.cols, limits.cols);
    if (rows !== terminal.rows || cols !== terminal.cols) {
      terminal.resize(cols, rows);
      this.onResize();
    }
  }

  #useWebgl() {
    try {
      const addon = new WebglAddon.WebglAddon();
      addon.onContextLoss(() => {
        addon.dispose();
        this.webgl = false;
        this.fit();
      });
      this.terminal.loadAddon(addon);
      return true;
    } catch {
      return false;
    }
  }

  #isForTerminal(event) {
    const key = event.key.toLowerCase();
    if (event.ctrlKey && !event.altKey && !isApple) {
      // The browser pastes, zooms, and copies what was selected with Shift and the mouse.
      if (key === "v" || ["+", "=", "-", "0"].includes(key)) return false;
      if (key === "c" && (event.shiftKey || this.terminal.hasSelection())) {
        event.preventDefault();
        if (event.type === "keydown" && this.terminal.hasSelection()) {
          this.#copy(this.terminal.getSelection());
          this.terminal.clearSelection();
        }
        return false;
      }
    }
    if (key === "enter" && (event.shiftKey || event.ctrlKey) && !event.isComposing) {
      // xterm.js would send a plain Enter.
      const modifiers = 1 + event.shiftKey + 2 * event.altKey + 4 * event.ctrlKey;
      if (event.type === "keydown") this.terminal.input(`\x1b[27;${modifiers};13~`);
      event.preventDefault();
      return false;
    }
    return true;
  }

  #checkPaste(event) {
    event.preventDefault();
    event.stopPropagation();
    // With an ESC in it, text could end its paste and go on as keys.
    const text = event.clipboardData.getData("text/plain").replaceAll("\x1b", "\u241b");
    const [size, limit] = [new Blob([text]).size, this.limits.paste_size];
    if (size > limit) {
      const [got, most] = [size, limit].map((bytes) => bytes.toLocaleString("en"));
      showToast(`Nothing was pasted: the text has ${got} bytes, and the limit is ${most}.`);
    } else if (text) {
      this.terminal.paste(text);
    }
  }

  // An app may write to the clipboard. It may never read it.
  #copyFromApp(data) {
    const encoded = data.slice(data.indexOf(";") + 1);
    if (/^[A-Za-z0-9+/]*={0,2}$/.test(encoded)) {
      const bytes = Uint8Array.from(atob(encoded), (char) => char.charCodeAt(0));
      this.#copy(new TextDecoder().decode(bytes));
    }
    return true;
  }

  async #copy(text) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // There is no `navigator.clipboard` without TLS, and some browsers ask for a click.
      const run = () => {
        hideToast();
        this.terminal.focus();
        copyByCommand(text);
      };
      if (!copyByCommand(text)) showToast("The app has text for you.", { label: "Copy", run });
    }
  }
}

function copyByCommand(text) {
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
    event.stopPropagation();
  };
  document.addEventListener("copy", fill, true);
  const done = document.execCommand("copy");
  document.removeEventListener("copy", fill, true);
  return done;
}

function openLink(_, url) {
  let scheme;
  try {
    scheme = new URL(url).protocol;
  } catch {
    scheme = null;
  }
  if (SAFE_SCHEMES.includes(scheme)) window.open(url, "_blank", "noopener,noreferrer");
  else showToast("This link was not opened: only web and mail links are.");
}
