// What there is to say about one item.

const MAX_LISTED = 40;
const MAX_UNFOLDED = 1000;

function itemCard(scene, item) {
  if (scene.aggregated)
    return card(scene.clusterNames[scene.cluster.grid[item]], sliceRows(scene, item));
  return card(scene.idOf(item), (scene.upright ? rectangleRows : jobRows)(scene, item));
}

function jobRows(scene, job) {
  const [start, duration] = [scene.start.exact(job), scene.extent.exact(job)];
  const [machines, ...others] = scene.resources.map((resource) => [
    resource.name,
    amountText(resource, resource.demands.exact(job)),
  ]);
  const numbered = scene.numbered && scene.resources[0].demands.exact(job) > 0n;
  return [
    ["cluster", String(scene.cluster.grid[job])],
    ...(scene.allowed ? [["may use", scene.allowedSets[scene.allowed.grid[job]]]] : []),
    [scene.fixed?.grid[job] ? "fixed start" : "start", alongText(scene, start)],
    ["end", alongText(scene, start + duration)],
    ["duration", alongText(scene, duration)],
    ...(scene.releases ? [["release", alongText(scene, scene.releases.exact(job))]] : []),
    machines,
    ...(numbered ? [["numbers", machineNumbers(scene, job)]] : []),
    ...others,
  ];
}

function rectangleRows(scene, item) {
  const panel = scene.cluster.grid[item];
  return [
    ["size", withUnit(scene, sizeText(scene, item))],
    ...(scene.rotated ? [["turned", scene.rotated.grid[item] ? "yes, by 90°" : "no"]] : []),
    [scene.words.cluster, scene.sheetsOf(panel)],
    ...(scene.panels[panel].stock ? [["stock", scene.panels[panel].stock]] : []),
    ["x", withUnit(scene, scene.boxes.low.text(scene.boxesOf(item)[0]))],
    ...(scene.bars ? [] : [["y", withUnit(scene, scene.start.text(item))]]),
  ];
}

function sliceRows(scene, slice) {
  const start = scene.start.exact(slice);
  return [
    ["from", alongText(scene, start)],
    ["to", alongText(scene, start + scene.extent.exact(slice))],
    ...scene.resources.map(({ name, demands }) => [name, `${demands.text(slice)}% in use`]),
  ];
}

// As in the plan table: "0-3 8 10-11".
function machineNumbers(scene, job) {
  const { low, size } = scene.boxes;
  const [boxes, scale] = [scene.boxesOf(job), 10n ** BigInt(low.decimals)];
  const runs = boxes.slice(0, MAX_LISTED).map((box) => {
    const [first, count] = [low.exact(box) / scale, size.exact(box) / scale];
    return count > 1n ? `${first}-${first + count - 1n}` : String(first);
  });
  return runs.join(" ") + (boxes.length > MAX_LISTED ? " …" : "");
}

function withUnit(scene, text) {
  return scene.unit ? `${text} ${scene.unit}` : text;
}

// An amount of a resource on the grid. Much memory is also given in GiB.
function amountText({ demands, mebibytes }, value) {
  const text = gridText(value, demands.decimals);
  if (!mebibytes) return text;
  const gibibytes = gridText((value * 10n + 512n) / 1024n, 1);
  return value >= 1024n ? `${text} MiB (${gibibytes} GiB)` : `${text} MiB`;
}

// A time or height on the grid. A long time in seconds is also given by the clock.
function alongText(scene, value) {
  const text = gridText(value, scene.start.decimals);
  if (scene.unit !== "seconds") return withUnit(scene, text);
  const seconds = Number(value) / 10 ** scene.start.decimals;
  return seconds >= 60 && seconds < 2 ** 53 ? `${text} s (${clockText(seconds)})` : `${text} s`;
}

// Buttons that lead to the jobs before and after.
function relativeLists(scene, { earlier, later }, choose) {
  return Object.entries({ "Waits for": earlier, "Needed by": later }).flatMap(([title, jobs]) => {
    if (!jobs.length) return [];
    return [element("h3", title), element("div", ...jobButtons(scene, jobs, choose))];
  });
}

// The last button unfolds more of a long list.
function jobButtons(scene, jobs, choose, most = MAX_LISTED) {
  const button = (text, onclick) => Object.assign(element("button", text), { onclick });
  const buttons = jobs.slice(0, most).map((job) => button(scene.idOf(job), () => choose(job)));
  if (jobs.length <= most) return buttons;
  const more = button(`and ${countText(jobs.length - most)} more…`, () => {
    const further = jobButtons(scene, jobs.slice(most), choose, MAX_UNFOLDED);
    more.replaceWith(...further);
    further[0].focus();
  });
  return [...buttons, more];
}
