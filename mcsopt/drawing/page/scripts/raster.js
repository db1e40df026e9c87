// Fill the boxes pixel by pixel. The canvas's own rectangles are too slow for 100,000 a frame.

const LEAST_OUTLINED = 4; // Pixels. Smaller boxes differ from their neighbours by a shade.
const LEAST_LABELLED = { long: 16, short: 11 };

class Raster {
  constructor(width, height, ratio) {
    this.image = new ImageData(Math.ceil(width * ratio), Math.ceil(height * ratio));
    this.pixels = new Int32Array(this.image.data.buffer);
    Object.assign(this, { ratio, width: this.image.width, height: this.image.height });
  }

  // Returns the boxes with room for a label. With `matched`, the other items are dimmed.
  paint(scene, frames, matched) {
    const roomy = [];
    const idle = pixelOf(COLOURS.idle);
    this.pixels.fill(pixelOf("#ffffff"));
    for (const frame of frames) {
      const edges = [frame.x, frame.y, frame.x + frame.width, frame.y + frame.height];
      this.fill(...edges.map((edge) => Math.round(edge * this.ratio)), idle);
    }
    const paints = {
      tints: (scene.ramped ? RAMP : TINTS).map(paintOf),
      dimmed: paintOf(COLOURS.dimmed),
      fixed: paintOf(COLOURS.fixed),
    };
    for (const frame of frames) this.paintPanel(scene, frame, matched, paints, roomy);
    return roomy;
  }

  // A box gets the pixels whose centres it covers, so that a crowd shows its true density.
  paintPanel(scene, frame, matched, paints, roomy) {
    const { boxes, aggregated } = scene;
    const { lefts, rights, bottoms, tops } = scene.edges;
    const [items, tints, fixed] = [boxes.item.grid, scene.tints.grid, scene.fixed?.grid];
    const { ratio, width, height } = this;
    const [left, floor] = [frame.x * ratio + 0.5, (frame.y + frame.height) * ratio + 0.5];
    const [perX, perY] = [frame.perX * ratio, frame.perY * ratio];
    const stop = boxes.firsts.grid[frame.panel + 1];
    for (let box = boxes.firsts.grid[frame.panel]; box < stop; box++) {
      const x0 = Math.floor(left + lefts[box] * perX);
      const x1 = Math.floor(left + rights[box] * perX);
      if (x1 === x0 || x1 <= 0 || x0 >= width) continue;
      const y0 = Math.floor(floor - tops[box] * perY);
      const y1 = Math.floor(floor - bottoms[box] * perY);
      if (y1 === y0 || y1 <= 0 || y0 >= height) continue;

      const item = items[box];
      const own = fixed?.[item] ? paints.fixed : paints.tints[tints[item]];
      const paint = matched !== null && !matched[item] ? paints.dimmed : own;
      const short = aggregated ? 0 : Math.min(x1 - x0, y1 - y0) / ratio;
      if (short < LEAST_OUTLINED) {
        this.fill(x0, y0, x1, y1, aggregated || item % 2 ? paint.shade : paint.inside);
        continue;
      }
      // The outline reaches one pixel further, so that boxes which touch share a line.
      const line = short < LEAST_LABELLED.short ? paint.faintLine : paint.line;
      this.fill(x0, y0, x1 + 1, y1 + 1, line);
      this.fill(x0 + 1, y0 + 1, x1, y1, paint.inside);
      const long = Math.max(x1 - x0, y1 - y0) / ratio;
      if (short >= LEAST_LABELLED.short && long >= LEAST_LABELLED.long) roomy.push({ box, frame });
    }
  }

  fill(x0, y0, x1, y1, colour) {
    const { pixels, width, height } = this;
    const left = clamp(x0, 0, width) | 0;
    const right = clamp(x1, 0, width) | 0;
    const end = (clamp(y1, 0, height) | 0) * width;
    for (let row = (clamp(y0, 0, height) | 0) * width; row < end; row += width) {
      if (right - left > 24) pixels.fill(colour, row + left, row + right);
      else for (let at = row + left; at < row + right; at++) pixels[at] = colour;
    }
  }
}

function paintOf(colour) {
  const [inside, shade, faintLine, line] = [1, 0.92, 0.72, 0.45].map((light) =>
    pixelOf(colour, light),
  );
  return { inside, shade, faintLine, line };
}

function pixelOf(colour, light = 1) {
  const channels = [1, 3, 5].map((at) => light * parseInt(colour.slice(at, at + 2), 16));
  return new Int32Array(Uint8Array.of(...channels, 255).buffer)[0];
}
