// Where the panels lie when the whole plan fits into an area, in pixels.
//
// `stretch` is how much further x must be zoomed than y for the boxes to get a good shape, and
// `most` is the zoom of each axis at which even the smallest box is easy to see.

const PANEL_GAP = 10;
const TITLE_HEIGHT = 22;
const LEAST_MAX_ZOOM = 16;
const SLIVER = 8; // A strip that is this many times too thin for its area is stretched.

// Time runs to the right, and the panels lie one below another.
function timelineLayout(scene, width, height) {
  const gap = Math.min(PANEL_GAP, (0.15 * height) / scene.panels.length);
  const weights = scene.panels.reduce((sum, panel) => sum + panel.weight, 0);
  const perWeight = (height - gap * (scene.panels.length - 1)) / weights;
  let y = 0;
  const frames = scene.panels.map((panel) => {
    const frame = { x: 0, y, width, height: panel.weight * perWeight };
    y += frame.height + gap;
    return frame;
  });
  const along = spread(scene.extent.values, width / scene.length);
  const sample = scene.panelOf(scene.boxes.item.length >> 1);
  const across = spread(scene.boxes.size.values, frames[sample].height / scene.panels[sample].size);
  const mostY = scene.aggregated ? 80 / frames[0].height : 18 / across.least;
  const most = { x: Math.max(LEAST_MAX_ZOOM, 240 / along.least), y: Math.max(1, mostY) };
  const wanted = { x: Math.max(1, 60 / along.median), y: clamp(14 / across.median, 1, most.y) };
  return { frames, most, stretch: wanted.x / wanted.y };
}

// Sheets or strips stand upright, in as many rows as show them largest.
function stockLayout(scene, width, height) {
  const count = scene.panels.length;
  const widest = scene.panels.reduce((most, panel) => Math.max(most, panel.size), 0);
  let best = null;
  for (let columns = count; columns >= 1; columns--) {
    const rows = Math.ceil(count / columns);
    const gap = Math.min(1.5 * PANEL_GAP, (0.1 * width) / columns);
    const title = Math.min(TITLE_HEIGHT, (0.22 * height) / rows);
    const room = {
      x: (width - gap * (columns - 1)) / columns / widest,
      y: (height / rows - title) / scene.length,
    };
    const scale = Math.min(room.x, room.y);
    if (!best || scale > 1.001 * best.scale) best = { columns, rows, gap, title, room, scale };
  }
  const { columns, rows, gap, title, room, scale } = best;
  const fitted = (axis) => (room[axis] > SLIVER * scale ? room[axis] / 2 : scale);
  const [scaleX, scaleY] = [fitted("x"), fitted("y")];
  const cell = { x: widest * scaleX + gap, y: scene.length * scaleY + title };
  const corner = { x: (width - columns * cell.x + gap) / 2, y: (height - rows * cell.y) / 2 };
  const frames = scene.panels.map((panel, index) => ({
    x: corner.x + (index % columns) * cell.x,
    y: corner.y + Math.floor(index / columns) * cell.y + title,
    width: panel.size * scaleX,
    height: (panel.length ?? scene.length) * scaleY,
  }));
  const least = Math.min(
    spread(scene.extent.values, 1).least,
    spread(scene.boxes.size.values, 1).least,
  );
  const closest = Math.max(240 / least, LEAST_MAX_ZOOM * Math.max(scaleX, scaleY));
  const most = { x: closest / scaleX, y: closest / scaleY };
  return { frames, most, stretch: scaleY / scaleX, corner, columns, title };
}

// The least and about the median of some sizes, in pixels.
function spread(sizes, scale) {
  if (!sizes.length) return { least: Infinity, median: Infinity };
  const stride = Math.ceil(sizes.length / 1001);
  const sample = Float64Array.from(
    { length: sizes.length / stride },
    (_, at) => sizes[at * stride],
  );
  const least = sizes.reduce((low, size) => (size > 0 && size < low ? size : low), Infinity);
  return { least: least * scale, median: sample.sort()[sample.length >> 1] * scale };
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
