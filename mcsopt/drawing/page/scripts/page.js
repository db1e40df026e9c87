// Holds what is selected, connects the parts, and draws them at most once a frame.

const ZOOM_STEP = 1.6;
const PRINT_RATIO = 3;

class Page {
  constructor(scene) {
    this.scene = scene;
    this.state = { hovered: null, selected: null, relatives: null, matches: [], matched: null };
    this.view = new View(scene);
    this.chart = new Chart(byId("chart"), this.view);
    this.search = new Search(this);
    this.usage = scene.resources.length ? new Usage(this.view, () => this.moved()) : null;
    this.cuts = scene.cuts?.step.length ? new Cuts(this.view, () => this.moved()) : null;
    this.showWhatApplies();
    followPointer(this);
    followKeyboard(this);
    byId("zoom-in").onclick = () => this.zoomBy(ZOOM_STEP);
    byId("zoom-out").onclick = () => this.zoomBy(1 / ZOOM_STEP);
    byId("fit").onclick = () => this.zoomBy(0);
    byId("time-only").onchange = ({ target }) => (this.view.timeOnly = target.checked);
    byId("print").onclick = () => print();
    addEventListener("beforeprint", () => this.render(this.size, PRINT_RATIO));
    addEventListener("afterprint", () => this.render(this.size));
    new ResizeObserver(() => this.fitFrame()).observe(byId("frame"));
    this.fitFrame();
  }

  showWhatApplies() {
    const { notice, aggregated, marks, words, after, ramped, upright } = this.scene;
    Object.assign(byId("notice"), { hidden: !notice, textContent: notice ?? "" });
    byId("finder").hidden = Boolean(aggregated);
    for (const part of document.querySelectorAll("#time-only-label, .time-keys"))
      part.hidden = Boolean(upright);
    byId("legend-end").hidden = byId("legend-bound").hidden = !marks;
    byId("legend-end").lastChild.textContent = words.end;
    byId("legend-ramp").textContent = ramped ? `darker boxes take more ${words.across}` : "";
    byId("legend-earlier").hidden = byId("legend-later").hidden = !after;
  }

  // On paper, the chart keeps the shape that it had on the screen.
  fitFrame() {
    const size = [byId("frame").clientWidth, byId("frame").clientHeight];
    if (this.size && (matchMedia("print").matches || String(size) === String(this.size))) return;
    this.size = size.map((pixels) => Math.max(pixels, 100));
    this.render(this.size);
  }

  render([width, height], ratio = Math.min(devicePixelRatio, 2)) {
    this.chart.resize(width, height, ratio);
    this.usage?.resize(width, ratio);
    this.draw();
  }

  draw() {
    const { view, scene } = this;
    this.chart.draw(this.state, this.cuts);
    this.usage?.draw(this.chart.margin.left);
    byId("zoom").value = `${countText(Math.round(100 * view.zoom * view.timeZoom))}%`;
    const [low, high] = view.shiftLimits("y");
    byId("chart").style.touchAction = low < high ? "none" : "pan-y"; // Or a finger scrolls the page.
    const distortion = view.scale.x / view.scale.y / view.layout.stretch;
    byId("scale").hidden = !scene.upright || Math.abs(distortion - 1) < 0.01;
  }

  changed() {
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      this.draw();
    });
  }

  moved() {
    this.hover(null);
    this.changed();
  }

  zoomBy(factor, point) {
    this.view.zoomBy(factor, point);
    this.moved();
  }

  hover(item, event) {
    showTooltip(item === null ? null : itemCard(this.scene, item), event);
    if (item !== this.state.hovered) this.changed();
    this.state.hovered = item;
  }

  select(item) {
    const { scene, state } = this;
    Object.assign(state, { selected: item, relatives: scene.relativesOf(item) });
    this.cuts?.startAt(item === null ? null : scene.cluster.grid[item]);
    const choose = (job) => {
      this.goTo(job);
      byId("chart").focus(); // The button that had the focus is gone.
    };
    const lists = relativeLists(scene, state.relatives, choose);
    byId("details").replaceChildren(...(item === null ? [] : [itemCard(scene, item), ...lists]));
    this.changed();
  }

  goTo(item) {
    if (item === null) return;
    const { scene, view } = this;
    const sizes = scene.boxes.size.values;
    const box = scene
      .boxesOf(item)
      .reduce((best, each) => (sizes[each] > sizes[best] ? each : best));
    const least = scene.upright ? [20, 20] : [30, scene.aggregated ? 0 : 8];
    view.reveal(() => view.rectangleOf(box), ...least);
    this.select(item);
    this.moved();
  }
}
