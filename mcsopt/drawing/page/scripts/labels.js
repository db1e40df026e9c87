// The id in each box that has room for it, and a rectangle's size below that.

const MAX_LABELS = 1200;
const LONGEST_LABEL = 80;
const LINE_HEIGHT = 13;

function drawLabels(pen, view, roomy, matched) {
  const { scene, size } = view;
  if (roomy.length > MAX_LABELS) return;
  for (const { box, frame } of roomy) {
    const item = scene.boxes.item.grid[box];
    const { x, y, width, height } = view.rectangleOf(box, frame);
    const [left, right] = [Math.max(x, 0), Math.min(x + width, size.x)];
    const [top, bottom] = [Math.max(y, 0), Math.min(y + height, size.y)];
    const id = scene.idOf(item).slice(0, LONGEST_LABEL);
    const overflows = (room) => pen.lengthOf(id) > room - 4;
    const turned =
      overflows(right - left) && (!overflows(bottom - top) || bottom - top > 1.3 * (right - left));
    const [length, depth] = turned ? [bottom - top, right - left] : [right - left, bottom - top];
    const lines = [pen.fitted(id, length - 4)];
    if (!lines[0] || depth < LEAST_LABELLED.short - 1) continue;
    if (scene.upright && depth > 2 * LINE_HEIGHT + 2) {
      const dimensions = sizeText(scene, item) + (scene.rotated?.grid[item] ? " ↻" : "");
      if (pen.lengthOf(dimensions) <= length - 4) lines.push(dimensions);
    }
    pen.context.save();
    pen.context.translate((left + right) / 2 + 0.5, (top + bottom) / 2 + 1);
    if (turned) pen.context.rotate(-Math.PI / 2);
    const colour = matched && !matched[item] ? COLOURS.quiet : COLOURS.ink;
    lines.forEach((line, row) =>
      pen.text(line, 0, (row - (lines.length - 1) / 2) * LINE_HEIGHT, "center", colour),
    );
    pen.context.restore();
  }
}

// As in the input, however the item lies.
function sizeText(scene, item) {
  const sides = [scene.boxes.size.text(scene.boxesOf(item)[0]), scene.extent.text(item)];
  if (scene.bars) return sides[0];
  return (scene.rotated?.grid[item] ? sides.reverse() : sides).join(" × ");
}
