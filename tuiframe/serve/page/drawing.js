// Corrections to how the pinned version of xterm.js draws.

const DECODER_WAIT = 3000; // It never gets ready where WebAssembly is turned off.
const SHAPES = { sextants: 3, octants: 4, braille: 4 }; // Rows; each has two columns.

// xterm.js takes sextants, octants and braille from fonts. Few fonts have the first two, and none
// fits the cell. Its WebGL renderer draws each glyph once with `fillText`, so they are drawn there.
export function drawBlockGlyphs(cellAspect) {
  const patterns = new Map();
  for (const [family, rows] of Object.entries(SHAPES)) {
    // The page lists each family in the order of its bit patterns.
    [...document.body.dataset[family]].forEach((glyph, bits) => {
      if (glyph.codePointAt(0) > 0x2800) patterns.set(glyph, { family, rows, bits });
    });
  }
  const { fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillText = function (text, x, bottom, ...rest) {
    const pattern = patterns.get(text);
    if (!pattern) return fillText.call(this, text, x, bottom, ...rest);
    const height = bottom - x; // The padding is the same above and to the left.
    const width = Math.round(height * cellAspect());
    const draw = pattern.family === "braille" ? drawDot : drawBlock;
    for (let part = 0; part < 2 * pattern.rows; part++) {
      if (pattern.bits >> part & 1) {
        const [partWidth, partHeight] = [width / 2, height / pattern.rows];
        draw(this, x + (part & 1) * partWidth, x + (part >> 1) * partHeight, partWidth, partHeight);
      }
    }
  };
}

function drawBlock(context, x, y, width, height) {
  const [left, top] = [Math.round(x), Math.round(y)];
  context.fillRect(left, top, Math.round(x + width) - left, Math.round(y + height) - top);
}

function drawDot(context, x, y, width, height) {
  context.beginPath();
  context.arc(x + width / 2, y + height / 2, 0.38 * Math.min(width, height), 0, 2 * Math.PI);
  context.fill();
}

// The image addon works in CSS pixels. On a scaled screen pictures would be blurred, and would
// miss their cells, whose size it reports rounded. So it gets cells of whole, real pixels.
export function useRealPixels(terminal, imageAddon, mostPixels) {
  const renderer = imageAddon._renderer;
  const cellSize = () => {
    const { width, height } = renderer._renderService.dimensions.device.cell;
    const pixels = width * height * terminal.rows * terminal.cols;
    const scale = Math.min(1, Math.sqrt(mostPixels() / pixels));
    const whole = (length) => Math.max(1, Math.floor(length * scale));
    return { width: whole(width), height: whole(height) };
  };
  Object.defineProperty(renderer, "dimensions", {
    get() {
      const cell = cellSize();
      const canvas = { width: cell.width * terminal.cols, height: cell.height * terminal.rows };
      return { css: { cell, canvas } };
    },
  });
  terminal.parser.registerCsiHandler({ final: "t" }, ([request]) => {
    if (request === 16) terminal.input(`\x1b[6;${cellSize().height};${cellSize().width}t`, false);
    return request === 16;
  });
}

// The sixel decoder is compiled in the background. A picture that comes sooner is dropped.
export async function decoderReady(imageAddon) {
  const deadline = performance.now() + DECODER_WAIT;
  while (!imageAddon._handlers.get("sixel")._dec && performance.now() < deadline) {
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

// When Chromium imitates a phone, it still measures in the pixels of the real screen. The WebGL
// renderer sizes its canvas by that measure, and would show only a corner of the terminal.
export function followImitatedScreens() {
  const name = "devicePixelContentBoxSize";
  const measured = Object.getOwnPropertyDescriptor(ResizeObserverEntry.prototype, name)?.get;
  if (!measured) return;
  Object.defineProperty(ResizeObserverEntry.prototype, name, {
    get() {
      const [real, { width, height }] = [measured.call(this), this.contentRect];
      const [inlineSize, blockSize] = [width, height].map((n) => Math.round(n * devicePixelRatio));
      return Math.abs(real[0].inlineSize - inlineSize) > 2 ? [{ inlineSize, blockSize }] : real;
    },
  });
}
