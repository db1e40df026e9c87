// Find items by a part of their id, in any letter case. Whole ids come first.

class Search {
  constructor(page) {
    this.page = page;
    byId("search").oninput = () => this.find(byId("search").value);
    byId("finder").onsubmit = (event) => {
      event.preventDefault();
      this.step(1);
      if (!page.state.matches.length) return;
      // The keys now work the chart, and a phone puts its keyboard away.
      if (document.activeElement === byId("search")) byId("chart").focus({ preventScroll: true });
      byId("frame").scrollIntoView({ block: "nearest" });
    };
    byId("previous-match").onclick = () => this.step(-1);
  }

  find(query) {
    const { scene, state } = this.page;
    const wanted = query.trim().toLowerCase();
    const [same, whole, partial] = [[], [], []];
    if (wanted) {
      this.ids ??= Array.from({ length: scene.count }, (_, item) => scene.idOf(item).toLowerCase());
      this.ids.forEach((id, item) => {
        if (id === wanted) (scene.idOf(item) === query ? same : whole).push(item);
        else if (id.includes(wanted)) partial.push(item);
      });
    }
    state.matches = same.concat(whole, partial);
    state.matched = state.matches.length ? new Uint8Array(scene.count) : null;
    for (const item of state.matches) state.matched[item] = 1;
    this.position = null;
    const found = state.matches.length;
    byId("found").value = !wanted ? "" : found ? `${countText(found)} found` : "no match";
    this.page.select(state.matches[0] ?? null);
  }

  // The chart stays where it is while one types. The first step goes to the best match.
  step(direction) {
    const { matches } = this.page.state;
    if (!matches.length) return;
    const next = this.position === null ? Math.min(direction, 0) : this.position + direction;
    this.position = (next + matches.length) % matches.length;
    byId("found").value = `${countText(this.position + 1)} of ${countText(matches.length)}`;
    this.page.goTo(matches[this.position]);
  }

  clear() {
    byId("search").value = "";
    this.find("");
  }
}
