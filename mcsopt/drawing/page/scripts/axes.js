// Frames, names and scales around the panels, and the lines for the end and the lower bound.

const NARROW = 500;
const LEAST_FRAMED = 8;
const CLOCK_STEPS = [
  1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200,
];

// Round numbers from `low` to `high`, at least `apart` from each other, each with its text.
function ticksOf(low, high, apart, secondsPerUnit = null) {
  const round = (least) => {
    const power = 10 ** Math.floor(Math.log10(least));
    return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  };
  const seconds = apart * secondsPerUnit;
  const clock =
    seconds > 0.5 &&
    (CLOCK_STEPS.find((step) => step >= seconds) ?? 86400 * round(Math.max(1, seconds / 86400)));
  const step = clock ? clock / secondsPerUnit : round(apart);
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, at) => {
    const value = (first + at) * step;
    const digits = BigInt(first + at) * BigInt(Math.round(step * 10 ** decimals));
    return { value, text: clock ? clockText((first + at) * clock) : gridText(digits, decimals) };
  });
}

function drawTimeAxis(pen, view) {
  const { scene, size } = view;
  const { x, perX } = view.frameOf(0);
  const apart = 50 + 7 * countText(Math.round(scene.length)).length;
  const range = [-x / perX, (size.x - x) / perX];
  for (const { value, text } of ticksOf(...range, apart / perX, scene.secondsPerUnit)) {
    const at = x + value * perX;
    pen.straight(
      [
        [at, size.y],
        [at, size.y + 4],
      ],
      FRAME_LINE,
    );
    pen.text(text, Math.min(at, size.x + 8 - pen.lengthOf(text) / 2), size.y + 13);
  }
}

// The scale to the left of a frame, which counts from the frame's bottom.
function drawSideScale(pen, view, frame, leastStep) {
  const floor = frame.y + frame.height;
  const range = [Math.max(0, floor - view.size.y), Math.min(frame.height, floor)];
  const left = Math.max(frame.x, 0);
  const apart = Math.max(34 / frame.perY, leastStep);
  for (const { value, text } of ticksOf(...range.map((pixels) => pixels / frame.perY), apart)) {
    const at = floor - value * frame.perY;
    pen.straight(
      [
        [left - 4, at],
        [left, at],
      ],
      FRAME_LINE,
    );
    pen.text(text, left - 6, clamp(at, frame.y + 4, floor - 4), "right");
  }
}

// A phone has no room for words beside the chart.
function panelNames(pen, { name, lanes }) {
  return pen.width < NARROW ? [name.replace(/^[a-z]+ /, "#"), lanes && "lanes"] : [name, lanes];
}

function drawTimelineAxes(pen, view, frames, gutter) {
  let free = -Infinity;
  for (const frame of frames) {
    const [name, lanes] = panelNames(pen, view.scene.panels[frame.panel]);
    const [top, bottom] = [Math.max(frame.y, 0), Math.min(frame.y + frame.height, view.size.y)];
    if (frame.height > 45 && !lanes) drawSideScale(pen, view, frame, view.scene.numbered ? 1 : 0);
    const lines = !lanes ? [name] : bottom - top > 2 * LINE_HEIGHT ? [name, lanes] : [lanes];
    const y = (top + bottom - (lines.length - 1) * LINE_HEIGHT) / 2;
    if (y < free) continue;
    lines.forEach((line, row) =>
      pen.text(line, 2 - gutter, y + row * LINE_HEIGHT, "left", COLOURS.ink),
    );
    free = y + lines.length * LINE_HEIGHT;
  }
  drawTimeAxis(pen, view);
}

function drawStockAxes(pen, view, frames) {
  const { scene, layout, scale } = view;
  let row = null;
  for (const frame of frames) {
    if (scene.marks && frame.y !== row && frame.height > 90) drawSideScale(pen, view, frame, 0);
    row = frame.y;
    if (layout.title * scale.y < 12 || frame.y < 12) continue;
    const { name, note, short } = scene.panels[frame.panel];
    const left = Math.max(frame.x, 0);
    const room = Math.min(frame.x + frame.width, view.size.x) - left;
    const title = [`${name} · ${note}`, name, short ?? String(frame.panel)].find(
      (text) => pen.lengthOf(text) <= room,
    );
    pen.text(title ?? "", left, frame.y - 7, "left", COLOURS.ink);
  }
}

function drawFramesAndMarks(pen, view, frames) {
  const { marks, upright } = view.scene;
  const framed = frames.filter(({ width, height }) => Math.min(width, height) >= LEAST_FRAMED);
  for (const frame of framed) pen.outline(frame, FRAME_LINE);
  if (!marks) return;
  // Panels that share a time axis share one line.
  for (const frame of upright ? framed : [{ ...view.frameOf(0), y: 0, height: view.size.y }]) {
    const { x, y, width, height } = frame;
    const across = (value) => {
      const at = upright ? y + height - value * frame.perY : x + value * frame.perX;
      return upright
        ? [
            [x, at],
            [x + width, at],
          ]
        : [
            [at, y],
            [at, y + height],
          ];
    };
    pen.straight(across(marks.end), { colour: COLOURS.ink, width: 2 });
    pen.straight(across(marks.bound), { colour: "white", width: 2 });
    pen.straight(across(marks.bound), { colour: COLOURS.bound, width: 2, dash: [7, 4] });
  }
}
