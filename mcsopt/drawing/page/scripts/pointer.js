// Mouse, pen and fingers on the chart: hover, tap, drag, pinch and wheel.

const TAP_SLACK = 6; // Pixels that a finger may slip.

function followPointer(page) {
  const { chart, view } = page;
  const canvas = byId("chart");
  const pressed = new Map();
  let travelled = 0;

  const grip = () => {
    const [first, second = first] = pressed.values();
    const [x, y] = [(first.x + second.x) / 2, (first.y + second.y) / 2];
    return { x, y, span: Math.hypot(first.x - second.x, first.y - second.y) };
  };

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    travelled = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, chart.pointOf(event));
  };
  canvas.onpointermove = (event) => {
    if (!pressed.has(event.pointerId)) return page.hover(view.itemAt(chart.pointOf(event)), event);
    const before = grip();
    pressed.set(event.pointerId, chart.pointOf(event));
    const after = grip();
    travelled += Math.hypot(after.x - before.x, after.y - before.y);
    view.pan(after.x - before.x, after.y - before.y);
    if (before.span && after.span) view.zoomBy(after.span / before.span, after);
    page.moved();
  };
  canvas.onpointerup = (event) => {
    if (!pressed.delete(event.pointerId) || travelled > TAP_SLACK) return;
    const item = view.itemAt(chart.pointOf(event));
    page.select(item);
    page.hover(item, event);
  };
  canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.onpointerleave = (event) => {
    if (event.pointerType !== "touch") page.hover(null); // A finger leaves with every tap.
  };
  canvas.ondblclick = (event) => page.zoomBy(2, chart.pointOf(event));

  const wheel = (event) => {
    if (view.fitted && event.deltaY > 0 && !event.ctrlKey) return; // The page scrolls instead.
    event.preventDefault();
    const pixels = event.deltaMode ? 30 : 1;
    const [across, down] = [event.deltaX * pixels, event.deltaY * pixels];
    if (event.shiftKey || Math.abs(across) > Math.abs(down)) view.pan(-(across || down), 0);
    // A pinch on a touchpad comes as small steps with Ctrl.
    else view.zoomBy(2 ** clamp(-down / (event.ctrlKey ? 60 : 200), -2, 2), chart.pointOf(event));
    page.moved();
  };
  canvas.addEventListener("wheel", wheel, { passive: false });

  const usage = byId("usage");
  usage.onpointermove = usage.onpointerdown = (event) =>
    showTooltip(page.usage.cardAt(chart.pointOf(event)), event);
  usage.onpointerleave = canvas.onpointerleave;
  addEventListener("scroll", () => page.hover(null));
}
