// Search, hover, and the detail that appears on zooming in. Names reach the page only as text.
// An item is a kind, "edges" or "vertices", and a position among those.

const REACH = 9; // pixels between the pointer and what it points at
const ROOMY = 14; // pixels between neighbours, from which plain vertices and arrows show
const KEY_ROOM = 110; // pixels of height that the map leaves free, for the colour key
const MOST_LISTED = 50, MOST_ON_CARD = 4, MOST_NAMES = 150, MOST_ARROWS = 1500;

const [search, list, card, holder] = ["search", "list", "card", "map"].map((id) => document.getElementById(id));
const content = JSON.parse(document.getElementById("content").textContent);
const { vertices } = content;
const [view] = await Bokeh.embed.embed_item(content.plot, holder);
const plot = view.model;
const tagged = (tag) => plot.renderers.filter((renderer) => renderer.data_source.tags.includes(tag));
const strokes = tagged("edges").filter((renderer) => !tagged("halo").includes(renderer));
const fill = (name, data) => { plot.document.get_model_by_name(name).data = data; };
const clip = (value, least, most) => Math.min(Math.max(value, least), most);

// The view

const pixelsPerUnit = () => holder.clientWidth / (plot.x_range.end - plot.x_range.start);
const centre = () => [plot.x_range, plot.y_range].map((range) => (range.start + range.end) / 2);

function look(x, y, scale) {
  const [across, up] = [holder.clientWidth / scale / 2, holder.clientHeight / scale / 2];
  plot.x_range.setv({ start: x - across, end: x + across });
  plot.y_range.setv({ start: y - up, end: y + up });
}

function viewOf(xs, ys, margin) {
  const bounds = (values) => [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const [[west, east], [south, north]] = [bounds(xs), bounds(ys)];
  const scale = Math.min(
    holder.clientWidth / (east - west + 2 * margin),
    Math.max(holder.clientHeight - KEY_ROOM, KEY_ROOM) / (north - south + 2 * margin),
  );
  return [(west + east) / 2, (south + north) / 2, scale];
}

const whole = () => viewOf(vertices.x, vertices.y, 60);

function inView(x, y) {
  const { x_range, y_range } = plot;
  return x_range.start < x && x < x_range.end && y_range.start < y && y < y_range.end;
}

// Sizes follow the typical distance between neighbours on the screen.
let styledGap = 0;
function restyle() {
  const gap = content.gap * pixelsPerUnit();
  const [widest, dot] = [clip(gap / 4, 4.5, 8), clip(gap / 6, 1, 8)];
  drawArrows(gap > ROOMY ? strokes : [], widest);
  drawNames();
  if (Math.abs(gap / styledGap - 1) < 0.05) return;
  styledGap = gap;
  for (const renderer of [...tagged("edges"), ...tagged("vertices")]) {
    const source = renderer.data_source, { weight, swell, width } = source.data;
    const halo = source.tags.includes("halo") ? 8 : 0;
    for (let i = 0; i < width.length; i++) {
      if (swell) width[i] = dot + swell[i] * clip(gap / content.gap, 0.7, 1.5);
      else width[i] = weight ? widest * (0.2 + 0.8 * weight[i]) + halo : clip(gap / 25, 0.7, 1.5);
    }
    if (source.tags.includes("plain")) renderer.visible = gap > ROOMY;
    source.change.emit();
  }
}

function drawArrows(layers, widest) {
  const none = () => ({ x: [], y: [], angle: [], size: [], colour: [] });
  const arrows = none(), shortest = 30 / pixelsPerUnit();
  for (const renderer of layers) {
    const { x0, y0, x1, y1, way, weight, member } = renderer.data_source.data;
    for (let first = 0, next = 0; way && renderer.visible && first < way.length; first = next) {
      while (member[next] === member[first]) next++;
      const i = (first + next) >> 1, length = Math.hypot(x1[next - 1] - x0[first], y1[next - 1] - y0[first]);
      // Off the middle, so that the arrows of opposite edges do not meet.
      const along = 0.5 + 0.12 * way[i];
      const [x, y] = [x0[i] + along * (x1[i] - x0[i]), y0[i] + along * (y1[i] - y0[i])];
      if (!way[i] || length < shortest || !inView(x, y)) continue;
      arrows.x.push(x);
      arrows.y.push(y);
      arrows.angle.push(Math.atan2(y1[i] - y0[i], x1[i] - x0[i]) - (way[i] * Math.PI) / 2);
      arrows.size.push(weight ? 8 + 1.2 * widest * weight[i] : 6);
      arrows.colour.push(weight ? "#0b2559" : "#a8a8a8");
    }
  }
  fill("arrows", arrows.x.length <= MOST_ARROWS ? arrows : none());
}

// A name that would cover another is left out.
function drawNames() {
  const shown = [...vertices.x.keys()].filter((v) => inView(vertices.x[v], vertices.y[v]));
  const names = { x: [], y: [], text: [] }, scale = pixelsPerUnit();
  for (const v of shown.length <= MOST_NAMES ? shown : []) {
    const [x, y, name] = [vertices.x[v], vertices.y[v], vertices.names[v]];
    const text = name.length > 24 ? `${name.slice(0, 23)}…` : name;
    const covers = (other, i) =>
      Math.abs(y - names.y[i]) * scale < 13 &&
      Math.abs(x - names.x[i]) * scale < 7 * (x < names.x[i] ? text : other).length;
    if (names.text.some(covers)) continue;
    names.x.push(x);
    names.y.push(y);
    names.text.push(text);
  }
  fill("names", names);
}

// Hover

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children); // a string becomes a text node
  return made;
}

const row = (tag, left, right) => element(tag, element("span", left), element("span", right));

function describe(kind, i) {
  const rows = Object.entries(content[kind].figures)
    .filter(([, texts]) => kind === "edges" || texts[i] !== "0")
    .map(([title, texts]) => row("div", title, /\d/.test(texts[i]) ? `${texts[i]} ${content.unit}` : texts[i]));
  const { atRisk, cutOff } = content.affected[kind][i] ?? {};
  const counts = atRisk ? [row("div", "then at risk ○", `${atRisk.length}`), row("div", "then cut off ●", `${cutOff.length}`)] : [];
  return [element("h2", content[kind].names[i]), ...rows, ...counts];
}

function showCard(kind, members, left, top) {
  card.replaceChildren(...members.slice(0, MOST_ON_CARD).flatMap((i) => describe(kind, i)));
  if (members.length > MOST_ON_CARD) card.append(element("small", `and ${members.length - MOST_ON_CARD} more`));
  card.hidden = !members.length;
  card.style.left = `${clip(left + 16, 0, innerWidth - card.offsetWidth)}px`;
  card.style.top = `${clip(top + 16, 0, innerHeight - card.offsetHeight)}px`;
}

// The edge whose ink is nearest, in pixels, with those that lie on top of it.
function edgesAt(x, y, scale) {
  let [least, nearest] = [REACH, []];
  for (const renderer of strokes.filter((layer) => layer.visible).reverse()) {
    const { x0, y0, x1, y1, member, width, weight } = renderer.data_source.data;
    for (let i = 0; i < member.length; i++) {
      const dx = x1[i] - x0[i], dy = y1[i] - y0[i], px = x - x0[i], py = y - y0[i];
      const along = clip((px * dx + py * dy) / (dx * dx + dy * dy) || 0, 0, 1);
      const distance = Math.sqrt((px - along * dx) ** 2 + (py - along * dy) ** 2) * scale;
      const apart = distance - (weight ? width[i] / 2 + 1 : 0); // a hairline gives way
      if (apart < least - 0.05) [least, nearest] = [apart, []];
      if (apart <= least + 0.05) nearest.push(member[i]);
    }
  }
  return [...new Set(nearest)];
}

// The vertex whose mark is under the pointer, if any.
function vertexAt(x, y, scale) {
  let [least, nearest] = [Infinity, []];
  for (const renderer of tagged("vertices").filter((layer) => layer.visible)) {
    const { data } = renderer.data_source;
    data.member.forEach((v, i) => {
      const distance = Math.hypot(data.x[i] - x, data.y[i] - y) * scale;
      if (distance < Math.min(least, data.width[i] / 2 + 2)) [least, nearest] = [distance, [v]];
    });
  }
  return nearest;
}

function hover({ clientX, clientY, buttons }) {
  if (buttons) return void (card.hidden = true);
  const box = holder.getBoundingClientRect(), scale = pixelsPerUnit();
  const x = plot.x_range.start + (clientX - box.left) / scale;
  const y = plot.y_range.end - (clientY - box.top) / scale;
  const vertex = vertexAt(x, y, scale);
  if (vertex.length) showCard("vertices", vertex, clientX, clientY);
  else showCard("edges", edgesAt(x, y, scale), clientX, clientY);
}

// Search

function goTo(kind, i) {
  const found = { x0: [], y0: [], x1: [], y1: [] };
  for (const renderer of kind === "edges" ? strokes : []) {
    const { data } = renderer.data_source;
    data.member.forEach((e, piece) => e === i && Object.keys(found).forEach((key) => found[key].push(data[key][piece])));
  }
  const rings = kind === "edges" ? { x: [], y: [] } : { x: [vertices.x[i]], y: [vertices.y[i]] };
  fill("found", found);
  fill("rings", rings);
  const { atRisk = [], cutOff = [] } = content.affected[kind][i] ?? {};
  const places = (members) => ({ x: members.map((v) => vertices.x[v]), y: members.map((v) => vertices.y[v]) });
  const affected = places(atRisk);
  fill("atRisk", affected);
  fill("cutOff", places(cutOff));
  listAffected(atRisk, new Set(cutOff));
  // What was chosen stays in the centre, and all that it affects in view.
  const [xs, ys] = [[...rings.x, ...found.x0, ...found.x1], [...rings.y, ...found.y0, ...found.y1]];
  const [x, y, near] = viewOf(xs, ys, 6 * content.gap);
  const around = (values, middle) => [middle, ...values, ...values.map((value) => 2 * middle - value)];
  const [, , wide] = viewOf(around(affected.x, x), around(affected.y, y), content.gap);
  look(x, y, Math.min(Math.max(near, whole()[2]), atRisk.length ? wide : Infinity));
  const box = holder.getBoundingClientRect();
  showCard(kind, [i], box.left + box.width / 2, box.top + box.height / 2);
}

function listAffected(atRisk, cutOff) {
  const rows = atRisk.slice(0, MOST_LISTED).map((v) => row("div", vertices.names[v], cutOff.has(v) ? "cut off" : ""));
  const rest = atRisk.length > rows.length ? [element("small", `and ${atRisk.length - rows.length} more`)] : [];
  document.getElementById("affected").replaceChildren(...(rows.length ? [element("h2", "At risk if it fails"), ...rows, ...rest] : []));
}

function section({ title, kind, count, rows }) {
  const buttons = rows.map(([i, figure]) => {
    const button = row("button", content[kind].names[i], figure);
    button.onclick = () => goTo(kind, i);
    return button;
  });
  const rest = count > rows.length ? [element("small", `and ${(count - rows.length).toLocaleString("en")} more`)] : [];
  return [element("h2", title), ...buttons, ...rest];
}

// Whole names come first, then names that hold the text as a word, then the rest.
function matches(kind, text) {
  const word = new RegExp(`(^|[\\s(])${text.replace(/[^\w\s]/g, (c) => (c < "\x80" ? `\\${c}` : c))}($|[\\s,)])`);
  const tiers = [[], [], [], []];
  (content[kind].lowered ??= content[kind].names.map((name) => name.toLowerCase())).forEach((name, i) => {
    if (!name.includes(text)) return;
    tiers[name === text ? 0 : name.startsWith(`${text} (`) ? 1 : word.test(name) ? 2 : 3].push(i);
  });
  const all = tiers.flat(), rows = all.slice(0, MOST_LISTED).map((i) => [i, ""]);
  const title = kind === "edges" ? "Edges" : "Vertices";
  return { title, kind, count: all.length, rows, best: tiers.findIndex((tier) => tier.length) };
}

function refreshList() {
  const text = search.value.trim().toLowerCase();
  const found = () => ["vertices", "edges"].map((kind) => matches(kind, text)).filter(({ count }) => count);
  const sections = text ? found().sort((a, b) => a.best - b.best) : content.rankings;
  list.replaceChildren(...sections.flatMap(section));
  if (text && !sections.length) list.append(element("h2", "Nothing has that name."));
}

// Wiring

let waiting;
plot.on_change([plot.x_range.properties.start, plot.y_range.properties.start], () => {
  clearTimeout(waiting);
  waiting = setTimeout(restyle, 150);
});
let widthBefore = holder.clientWidth;
new ResizeObserver(() => {
  look(...centre(), (pixelsPerUnit() * widthBefore) / holder.clientWidth);
  widthBefore = holder.clientWidth;
}).observe(holder);
plot.on_event("reset", () => look(...whole()));
holder.addEventListener("pointermove", hover);
for (const type of ["pointerleave", "wheel"]) holder.addEventListener(type, () => (card.hidden = true), true);
search.oninput = refreshList;
search.addEventListener("keydown", ({ key }) => key === "Enter" && list.querySelector("button")?.click());
look(...whole());
restyle();
refreshList();
search.disabled = false;
