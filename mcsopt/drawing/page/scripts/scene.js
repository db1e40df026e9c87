// The plan as scene.py wrote it. "Along" is time or height; "across" is machines or width.

class Scene {
  constructor(data) {
    Object.assign(this, data);
    const ruled = ["rotated", "releases", "fixed", "allowed"];
    for (const name of ["start", "extent", "cluster", "tints", ...ruled]) {
      this[name] = data[name] ? new Column(data[name]) : null;
    }
    for (const name of ["boxes", "after", "cuts"]) this[name] = columnsOf(data[name]);
    this.resources = (data.resources ?? []).map((resource) => ({
      ...resource,
      demands: new Column(resource.demands),
      capacities: new Column(resource.capacities),
    }));
    this.count = this.start.length;
    this.edges = this.edgesOfBoxes();
  }

  // In the user's units, and in the order of the boxes, which is quickest to draw from.
  edgesOfBoxes() {
    const [items, starts, extents] = [this.boxes.item.grid, this.start.values, this.extent.values];
    const [lows, sizes] = [this.boxes.low.values, this.boxes.size.values];
    const [begins, ends, highs] = [0, 1, 2].map(() => new Float64Array(items.length));
    for (let box = 0; box < items.length; box++) {
      begins[box] = starts[items[box]];
      ends[box] = begins[box] + extents[items[box]];
      highs[box] = lows[box] + sizes[box];
    }
    if (this.upright) return { lefts: lows, rights: highs, bottoms: begins, tops: ends };
    return { lefts: begins, rights: ends, bottoms: lows, tops: highs };
  }

  // A panel of `cut` is a layout, and stands for all the sheets that are cut alike.
  sheetsOf(panel) {
    return this.panels[panel].sheets ?? String(panel);
  }

  idOf(item) {
    return this.ids ? this.ids[item] : String(item);
  }

  // A job has a box for each run of adjacent machines, and they follow one another.
  boxesOf(item) {
    const owner = this.boxes.item.grid;
    if (!this.firstBox) {
      this.firstBox = new Int32Array(this.count);
      for (let box = owner.length - 1; box >= 0; box--) this.firstBox[owner[box]] = box;
    }
    const boxes = [];
    for (let box = this.firstBox[item]; owner[box] === item; box++) boxes.push(box);
    return boxes;
  }

  panelOf(box) {
    const firsts = this.boxes.firsts.grid;
    let [low, high] = [0, this.panels.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (firsts[middle] <= box) low = middle;
      else high = middle;
    }
    return low;
  }

  // The jobs that this one waits for, and those that wait for it.
  relativesOf(job) {
    const [earlier, later] = [new Set(), new Set()];
    for (let link = 0; link < (this.after?.later.length ?? 0); link++) {
      if (this.after.later.grid[link] === job) earlier.add(this.after.earlier.grid[link]);
      if (this.after.earlier.grid[link] === job) later.add(this.after.later.grid[link]);
    }
    return { earlier: [...earlier], later: [...later] };
  }

  // The item that follows or precedes this one, by cluster and then by start.
  neighbourOf(item, step) {
    const [cluster, start] = [this.cluster.grid, this.start.values];
    this.order ??= Int32Array.from(start.keys()).sort(
      (a, b) => cluster[a] - cluster[b] || start[a] - start[b] || a - b,
    );
    if (item === null) return this.order.at(step > 0 ? 0 : -1) ?? null;
    return this.order.at((this.order.indexOf(item) + step) % this.count);
  }
}
