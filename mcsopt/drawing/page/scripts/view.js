// Zoom and pan: which part of the layout is on the screen. Pixels count from the area's corner.

const MAX_ZOOM = 1e12; // Beyond this, floats no longer tell pixels apart.

class View {
  constructor(scene) {
    this.scene = scene;
    this.zoom = 1;
    this.timeZoom = 1; // What the time axis is zoomed beyond `zoom`.
    this.shift = { x: 0, y: 0 };
  }

  resize(width, height) {
    if (this.size) {
      this.shift = {
        x: (this.shift.x * width) / this.size.x,
        y: (this.shift.y * height) / this.size.y,
      };
    }
    this.size = { x: width, y: height };
    this.layout = (this.scene.upright ? stockLayout : timelineLayout)(this.scene, width, height);
    this.setZoom(this.zoom);
    this.pan(0, 0);
  }

  // The axis that is more crowded zooms alone at first, and then both zoom together.
  setZoom(zoom) {
    const { stretch, most } = this.layout;
    const pace = { x: Math.min(1, stretch), y: Math.min(1, 1 / stretch) };
    this.maxZoom = Math.min(MAX_ZOOM, Math.max(most.x / pace.x, most.y > 1 ? most.y / pace.y : 1));
    this.zoom = clamp(zoom, 1, this.maxZoom);
    const scaleOf = (axis) => clamp(this.zoom * pace[axis], 1, most[axis]);
    this.scale = { x: clamp(scaleOf("x") * this.timeZoom, 1, most.x), y: scaleOf("y") };
    this.timeZoom = this.scale.x / scaleOf("x");
  }

  get fitted() {
    return this.scale.x === 1 && this.scale.y === 1;
  }

  zoomBy(factor, point = { x: this.size.x / 2, y: this.size.y / 2 }) {
    const before = this.scale;
    if (factor === 0) this.timeZoom = 1;
    const onlyTimeIsZoomed = this.zoom === 1 && factor < 1;
    if (factor > 0 && (this.timeOnly || onlyTimeIsZoomed)) {
      this.timeZoom *= factor;
      this.setZoom(this.zoom);
    } else this.setZoom(this.zoom * factor);
    const drift = (axis) =>
      (point[axis] - this.shift[axis]) * (1 - this.scale[axis] / before[axis]);
    this.pan(drift("x"), drift("y"));
  }

  pan(x, y) {
    for (const [axis, distance] of [
      ["x", x],
      ["y", y],
    ]) {
      const [low, high] = this.shiftLimits(axis);
      this.shift[axis] =
        low > high ? (low + high) / 2 : clamp(this.shift[axis] + distance, low, high);
    }
  }

  // The first is at least the second if all of the plan is in sight along this axis.
  shiftLimits(axis) {
    const [size, scale] = [this.size[axis], this.scale[axis]];
    const blank = (this.layout.corner?.[axis] ?? 0) * scale;
    return [size - size * scale + blank, -blank];
  }

  // Bring a rectangle into sight, and zoom in until it has a least size. `locate` follows the view.
  reveal(locate, leastWidth, leastHeight) {
    const small = ({ width, height }) => width < leastWidth || height < leastHeight;
    const before = this.zoom;
    while (small(locate()) && this.zoom < this.maxZoom) this.setZoom(1.25 * this.zoom);
    const { x, y, width, height } = locate();
    const inside = x > -1 && y > -1 && x + width < this.size.x + 1 && y + height < this.size.y + 1;
    if (inside && this.zoom === before) return;
    this.pan((this.size.x - width) / 2 - x, (this.size.y - height) / 2 - y);
  }

  // A panel on the screen, with the pixels for each unit of its two axes.
  frameOf(panel) {
    const { scale, shift, scene } = this;
    const fitted = this.layout.frames[panel];
    const [x, y] = [fitted.x * scale.x + shift.x, fitted.y * scale.y + shift.y];
    const [width, height] = [fitted.width * scale.x, fitted.height * scale.y];
    const sizes = [scene.panels[panel].length ?? scene.length, scene.panels[panel].size];
    if (scene.upright) sizes.reverse();
    return { panel, x, y, width, height, perX: width / sizes[0], perY: height / sizes[1] };
  }

  visibleFrames() {
    const { scale, shift, size } = this;
    const visible = [];
    this.layout.frames.forEach(({ x, y, width, height }, panel) => {
      const [left, top] = [x * scale.x + shift.x, y * scale.y + shift.y];
      if (left > size.x || top > size.y || left + width * scale.x < 0 || top + height * scale.y < 0)
        return;
      visible.push(this.frameOf(panel));
    });
    return visible;
  }

  rectangleOf(box, frame = this.frameOf(this.scene.panelOf(box))) {
    const { lefts, rights, bottoms, tops } = this.scene.edges;
    return {
      x: frame.x + lefts[box] * frame.perX,
      y: frame.y + frame.height - tops[box] * frame.perY,
      width: (rights[box] - lefts[box]) * frame.perX,
      height: (tops[box] - bottoms[box]) * frame.perY,
    };
  }

  itemAt(point) {
    const { boxes, edges, aggregated } = this.scene;
    const area = { x: 0, y: 0, width: this.size.x, height: this.size.y };
    const frame = holds(area, point) && this.visibleFrames().find((each) => holds(each, point));
    if (!frame) return null;
    const x = (point.x - frame.x) / frame.perX;
    const y = (frame.y + frame.height - point.y) / frame.perY;
    const stop = boxes.firsts.grid[frame.panel + 1];
    for (let box = boxes.firsts.grid[frame.panel]; box < stop; box++) {
      if (x < edges.lefts[box] || x > edges.rights[box]) continue;
      if (aggregated || (y >= edges.bottoms[box] && y <= edges.tops[box])) {
        return boxes.item.grid[box];
      }
    }
    return null;
  }
}

function holds({ x, y, width, height }, point) {
  return point.x >= x && point.x <= x + width && point.y >= y && point.y <= y + height;
}
