// The guillotine cuts, one step at a time. The slider counts the cuts that are done.

const MAX_CUTS_DRAWN = 5000;

class Cuts {
  constructor(view, changed) {
    Object.assign(this, { view, changed, columns: view.scene.cuts, slider: byId("cut") });
    for (const part of document.querySelectorAll("#cuts, .cut-keys")) part.hidden = false;
    this.slider.max = this.columns.step.length;
    this.slider.value = 0;
    this.slider.oninput = () => this.step(0);
    byId("previous-cut").onclick = () => this.step(-1);
    byId("next-cut").onclick = () => this.step(1);
    this.describe();
  }

  get current() {
    return this.slider.valueAsNumber - 1;
  }

  // The next step goes to this sheet's first cut, unless the cuts are on that sheet already.
  startAt(sheet) {
    const first = this.columns.strip.grid.indexOf(sheet);
    this.next = first >= 0 && this.columns.strip.grid[this.current] !== sheet ? first : null;
  }

  step(direction) {
    const { view, columns, next = null } = this;
    if (direction && next !== null) this.slider.valueAsNumber = next + 1;
    else this.slider.valueAsNumber += direction;
    this.next = null;
    this.describe();
    if (this.current >= 0) {
      // Show the whole of a sheet if the zoom allows it, and always the cut itself.
      const sheet = () => view.frameOf(columns.strip.grid[this.current]);
      const { width, height } = sheet();
      const fitting = 0.7 * Math.min(view.size.x / width, view.size.y / height);
      const isWhole = width <= view.size.x + 1 && height <= view.size.y + 1;
      if (!view.scene.marks && isWhole) view.reveal(sheet, fitting * width, fitting * height);
      view.reveal(() => this.lineOf(this.current), 0, 0);
    }
    this.changed();
  }

  describe() {
    const {
      view: { scene },
      current: cut,
    } = this;
    const { strip, step, x0, y0, x1, y1, fence } = this.columns;
    let text = `${countText(step.length)} cuts: step through them in the order of sawing`;
    if (cut >= 0) {
      const at = (name, column) => `${name} = ${withUnit(scene, column.text(cut))}`;
      let course =
        y0.exact(cut) === y1.exact(cut)
          ? `horizontal at ${at("y", y0)}, from x = ${x0.text(cut)} to ${x1.text(cut)}`
          : `vertical at ${at("x", x0)}, from y = ${y0.text(cut)} to ${y1.text(cut)}`;
      if (scene.bars) course = `at ${at("x", x0)}`;
      if (fence?.values[cut] > 0) course += `; fence ${withUnit(scene, fence.text(cut))}`;
      const sheet = strip.grid[cut];
      const place = `${step.text(cut)} of ${step.text(strip.grid.lastIndexOf(sheet))}`;
      text = `${scene.words.cluster} ${scene.sheetsOf(sheet)}, cut ${place}: ${course}`;
    }
    byId("cut-text").value = text;
    this.slider.setAttribute("aria-valuetext", text);
  }

  lineOf(cut) {
    const { strip, x0, y0, x1, y1 } = this.columns;
    const { x, y, height, perX, perY } = this.view.frameOf(strip.grid[cut]);
    return {
      x: x + x0.values[cut] * perX,
      y: y + height - y1.values[cut] * perY,
      width: (x1.values[cut] - x0.values[cut]) * perX,
      height: (y1.values[cut] - y0.values[cut]) * perY,
    };
  }

  draw(pen) {
    const { current } = this;
    if (current < 0) return;
    const stroke = (cut, style) => {
      const { x, y, width, height } = this.lineOf(cut);
      pen.straight(
        [
          [x, y],
          [x + width, y + height],
        ],
        style,
      );
    };
    const first = current - Math.min(this.columns.step.grid[current] - 1, MAX_CUTS_DRAWN);
    for (let cut = first; cut < current; cut++) stroke(cut, { colour: COLOURS.ink, width: 3 });
    stroke(current, { colour: "white", width: 9 });
    stroke(current, { colour: COLOURS.bound, width: 5 });
  }
}
