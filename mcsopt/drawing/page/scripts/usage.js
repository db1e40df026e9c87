// Each resource's use over the time that the chart shows, on all clusters or on one.

const USAGE_ROW = 46;
const USAGE_TITLE = 17;
const MAX_SCOPES = 1000;

class Usage {
  constructor(view, changed) {
    const { resources, clusterNames } = view.scene;
    this.view = view;
    this.pen = new Pen(byId("usage"));
    this.cluster = null;
    byId("usage-frame").hidden = false;
    this.height = resources.length * USAGE_ROW + 2;
    byId("usage-frame").style.height = `${this.height}px`;
    if (clusterNames.length === 1 || clusterNames.length > MAX_SCOPES) return;
    byId("legend-scope").hidden = false;
    const scope = byId("scope");
    scope.append(...["all together", ...clusterNames].map((name) => element("option", name)));
    scope.onchange = () => {
      this.cluster = scope.selectedIndex ? scope.selectedIndex - 1 : null;
      changed();
    };
  }

  resize(width, ratio) {
    this.pen.resize(width, this.height, ratio);
    this.raster = new Raster(this.view.size.x, USAGE_ROW - USAGE_TITLE, ratio);
  }

  inScope(cluster) {
    return this.cluster === null || cluster === this.cluster;
  }

  // For each cluster, the share of the capacity in scope that one unit of demand takes there.
  sharesOf({ capacities, weights = capacities.values }) {
    const total = weights.reduce((sum, weight, cluster) => sum + weight * this.inScope(cluster), 0);
    return capacities.values.map(
      (size, cluster) => (this.inScope(cluster) * weights[cluster]) / total / size || 0,
    );
  }

  // The mean share in use within each column of pixels.
  loadOf(resource, columns) {
    const { start, extent, cluster } = this.view.scene;
    const [starts, extents, clusters] = [start.values, extent.values, cluster.grid];
    const [demands, shares] = [resource.demands.values, this.sharesOf(resource)];
    const { x, perX } = this.view.frameOf(0);
    const load = new Float64Array(columns + 2);
    const change = (at, amount) => {
      const column = at | 0;
      load[column] += amount * (column + 1 - at);
      load[column + 1] += amount * (at - column);
    };
    for (let item = 0; item < starts.length; item++) {
      const from = x + starts[item] * perX;
      const to = from + extents[item] * perX;
      if (to <= 0 || from >= columns) continue;
      const share = demands[item] * shares[clusters[item]];
      change(Math.max(from, 0), share);
      change(Math.min(to, columns), -share);
    }
    for (let column = 1; column < columns; column++) load[column] += load[column - 1];
    return load.subarray(0, columns);
  }

  draw(left) {
    const {
      pen,
      raster,
      raster: { image, ratio },
    } = this;
    const [width, height] = [Math.floor(this.view.size.x), USAGE_ROW - USAGE_TITLE];
    const inUse = pixelOf(COLOURS.load);
    pen.begin(left, 0);
    this.view.scene.resources.forEach((resource, row) => {
      const [y, load] = [row * USAGE_ROW + USAGE_TITLE, this.loadOf(resource, width)];
      raster.pixels.fill(pixelOf(COLOURS.idle));
      load.forEach((share, column) =>
        raster.fill(
          column * ratio,
          (1 - share) * image.height + 0.5,
          (column + 1) * ratio,
          image.height,
          inUse,
        ),
      );
      pen.context.putImageData(image, pen.corner[0], Math.round(y * ratio));
      pen.outline({ x: 0, y, width, height }, FRAME_LINE);
      const mean = load.reduce((sum, share) => sum + share) / width;
      const title = `${resource.name}: ${Math.abs(100 * mean).toFixed(1)}% in use on average in this view`;
      pen.text(title, 0, y - 7, "left", COLOURS.ink);
      pen.text("100%", -6, y + 4, "right");
      pen.text("0", -6, y + height - 4, "right");
    });
  }

  // The exact amounts in use at a point of the time axis.
  cardAt(point) {
    const { scene } = this.view;
    const { x, perX } = this.view.frameOf(0);
    if (scene.aggregated || point.x < 0 || point.x > this.view.size.x) return null;
    const moment = BigInt(Math.floor(((point.x - x) / perX) * 10 ** scene.start.decimals));
    const running = [];
    scene.start.grid.forEach((start, job) => {
      if (start > moment || !this.inScope(scene.cluster.grid[job])) return;
      if (moment < scene.start.exact(job) + scene.extent.exact(job)) running.push(job);
    });
    const clusters = [...scene.clusterNames.keys()].filter((cluster) => this.inScope(cluster));
    const inUse = (resource) => {
      const total = (column, rows) => rows.reduce((sum, row) => sum + column.exact(row), 0n);
      const amounts = [total(resource.demands, running), total(resource.capacities, clusters)];
      return amounts.map((amount) => amountText(resource, amount)).join(" of ");
    };
    return card(`at ${alongText(scene, moment)}`, [
      ["jobs running", countText(running.length)],
      ...scene.resources.map((resource) => [resource.name, inUse(resource)]),
    ]);
  }
}
