// The keys that the help beside the chart lists.

function followKeyboard(page) {
  const { view, scene, state } = page;
  const pan = (x, y) => () => {
    view.pan((x * view.size.x) / 8, (y * view.size.y) / 8);
    page.moved();
  };
  const walk = (step) => () => page.goTo(scene.neighbourOf(state.selected, step));
  const actions = {
    ArrowLeft: pan(1, 0),
    ArrowRight: pan(-1, 0),
    ArrowUp: pan(0, 1),
    ArrowDown: pan(0, -1),
    "+": () => page.zoomBy(ZOOM_STEP),
    "=": () => page.zoomBy(ZOOM_STEP),
    "-": () => page.zoomBy(1 / ZOOM_STEP),
    0: () => page.zoomBy(0),
    t: () => scene.upright || byId("time-only").click(),
    n: walk(1),
    p: walk(-1),
    "]": () => page.cuts?.step(1),
    "[": () => page.cuts?.step(-1),
    "/": () => byId("search").select(),
    Enter: () => page.search.step(1),
    Escape: () => {
      page.search.clear();
      page.hover(null);
      byId("search").blur();
    },
  };
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    // Some keyboards type brackets with Alt, or with Ctrl and Alt.
    const shortcut = event.metaKey || (event.ctrlKey !== event.altKey && !"[]".includes(key));
    const own = key === "Enter" ? "button, summary" : key.startsWith("Arrow") ? "#cut" : "select";
    const taken = target.matches(`#search, select, ${own}`);
    if (!Object.hasOwn(actions, key) || shortcut || (taken && key !== "Escape")) return;
    event.preventDefault();
    actions[key]();
  });
}
