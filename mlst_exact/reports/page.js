// The page's behaviour. All of the user's text goes in as text nodes, and never as HTML.
"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { points, names, colours, tables } = data;
const ROWS_AT_ONCE = 100, MOST_NAMED = 80;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}
const shown = (cell) => (cell === null ? "" : cell === true ? "yes" : cell === false ? "no" : String(cell));
const record = ({ columns, rows }, row) => new Map(columns.map((name, at) => [name, rows[row][at]]));

// The map

const OUTLINES = {
  s: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
  D: [[0, -1.5], [1.5, 0], [0, 1.5], [-1.5, 0]],
  "^": [[0, -1.2], [1.15, 0.8], [-1.15, 0.8]],
};
const STROKES = { x: [[1, 1], [1, -1]], "+": [[1.2, 0], [0, 1.2]] };

function trace(context, shape, x, y, radius) {
  context.beginPath();
  if (shape === "o") context.arc(x, y, radius, 0, 2 * Math.PI);
  for (const [across, down] of OUTLINES[shape] ?? []) context.lineTo(x + across * radius, y + down * radius);
  if (shape in OUTLINES) context.closePath();
  for (const [across, down] of STROKES[shape] ?? []) {
    context.moveTo(x - across * radius, y - down * radius);
    context.lineTo(x + across * radius, y + down * radius);
  }
}

// Leaflet's canvas draws only circles.
const Mark = L.CircleMarker.extend({
  _updatePath() {
    const renderer = this._renderer;
    if (!renderer._drawing || this._empty()) return;
    trace(renderer._ctx, this.options.shape, this._point.x, this._point.y, this._radius);
    renderer._fillStroke(renderer._ctx, this);
  },
});

const onEarth = data.ground === "earth";
const map = L.map("map", {
  crs: onEarth ? L.CRS.EPSG3857 : L.CRS.Simple,
  renderer: L.canvas({ tolerance: L.Browser.mobile ? 8 : 3 }),
  minZoom: onEarth ? 0 : -25,
  maxZoom: onEarth ? 22 : 12,
  zoomSnap: 0.25,
});
map.fitBounds(points, { padding: [30, 30] });
if (data.ground) L.control.scale({ imperial: false }).addTo(map);

function lines(paths, color, weight, more = {}) {
  const places = paths.map((path) => path.map((site) => points[site]));
  return L.polyline(places, { color, weight, interactive: false, ...more });
}

function addToLegend(text, draw) {
  const canvas = Object.assign(element("canvas"), { width: 40, height: 40 });
  draw(canvas.getContext("2d"));
  byId("legend").append(element("li", canvas, text));
}

const isCrowded = points.length > 500;
for (const [name, paths, color, weight] of [
  ["link", data.links, colours.link, 1.5],
  ["to the nearest relay", data.lastHops, colours.last, isCrowded ? 0.7 : 1.3],
  ["relays that talk", data.backbone, colours.backbone, isCrowded ? 1.5 : 3],
]) {
  if (!paths.length) continue;
  lines(paths, color, weight).addTo(map);
  addToLegend(name, (context) => Object.assign(context, { fillStyle: color }).fillRect(0, 20 - weight, 40, 2 * weight));
}

const marks = [], room = isCrowded ? Math.min(map.getSize().x / 700, 1) : 1;
for (const { name, sites, colour, shape, size, is_relay } of data.kinds) {
  if (!sites.length) continue;
  const isStroke = shape in STROKES;
  const radius = Math.sqrt(size) * room * Math.max(Math.min(60 / Math.sqrt(is_relay ? sites.length : points.length), 6.5), 3);
  const options = { shape, radius, color: isStroke ? colour : "#fff", weight: isStroke ? radius / 2 : 0.5, fill: !isStroke, fillColor: colour, fillOpacity: 1 };
  for (const site of sites) marks.push(new Mark(points[site], { site, ...options }));
  addToLegend(`${name} (${sites.length})`, (context) => {
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 4 });
    trace(context, shape, 20, 20, 11);
    isStroke ? context.stroke() : context.fill();
  });
}
const hint = L.tooltip({ direction: "top", offset: [0, -6] });
L.featureGroup(marks)
  .on("click", (event) => (L.DomEvent.stopPropagation(event), showSite(event.layer.options.site)))
  .on("mouseover", ({ layer }) => hint.setLatLng(layer.getLatLng()).setContent(element("span", names[layer.options.site])).addTo(map))
  .on("mouseout", () => hint.remove())
  .addTo(map);

// Once few sites are in view they are named, the relays first, where there is room.
const labels = L.layerGroup().addTo(map);
function nameSites() {
  labels.clearLayers();
  const view = map.getBounds(), taken = [];
  let sites = [];
  for (const kind of [...data.kinds].reverse()) {
    const more = sites.concat(kind.sites.filter((site) => view.contains(points[site])));
    if (more.length > MOST_NAMED) break;
    sites = more;
  }
  const frame = byId("map").getBoundingClientRect();
  const fits = (site, direction) => {
    const options = { permanent: true, direction, className: "name", offset: [direction === "right" ? 2 : -2, -6] };
    const label = L.tooltip(options).setLatLng(points[site]).setContent(element("span", names[site])).addTo(labels);
    const box = label.getElement().getBoundingClientRect();
    const covers = (own) => own.left < box.right + 4 && box.left < own.right + 4 && own.top < box.bottom && box.top < own.bottom;
    const isFree = frame.left < box.left && box.right < frame.right && !taken.some(covers);
    isFree ? taken.push(box) : labels.removeLayer(label);
    return isFree;
  };
  for (const site of sites) fits(site, "right") || fits(site, "left");
}
map.on("moveend", nameSites);
nameSites();

if (onEarth) {
  const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", {
    maxNativeZoom: 19,
    maxZoom: 22,
    opacity: 0.6,
    attribution: '&copy; <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors',
  });
  byId("base").hidden = false;
  byId("base").onchange = (event) => (event.target.checked ? tiles.addTo(map) : tiles.remove());
}

// What is chosen

const highlight = L.layerGroup().addTo(map);
const ring = (site, color, radius, more) => L.circleMarker(points[site], { color, radius, weight: 2, fill: false, interactive: false, ...more });
const alongLinks = (way) => way.flatMap((site, at) => [...(data.passed[`${way[at - 1]} ${site}`] ?? []), site]);
const facts = (fields) => element("table", ...[...fields].filter(([, cell]) => shown(cell)).map(([name, cell]) => element("tr", element("th", name), element("td", shown(cell)))));

function choose(title, layers, ...details) {
  highlight.clearLayers();
  layers.forEach((layer) => layer.addTo(highlight));
  byId("chosen").replaceChildren(element("strong", title), ...details);
  byId("failure").value = "";
}
const drawn = (ways) => [lines(ways.map(alongLinks), colours.route, 7, { opacity: 0.7 })];
const told = (way) => element("p", way.map((site) => names[site]).join(" \u2192 "));

function routesOf(site) {
  const listed = data.routes.map((way, row) => ({ way, length: record(tables.routes, row).get("length") }))
    .filter(({ way }) => way.length > 1 && (way[0] === site || way.at(-1) === site));
  const ways = listed.sort((a, b) => b.length - a.length).map(({ way }) => (way[0] === site ? way : [...way].reverse()));
  if (data.routesAre === "demands") return ["The routes of its demands:", ways];
  if (data.routesAre === "pairs" && ways.length) return ["Its longest listed route:", ways.slice(0, 1)];
  const way = [site];
  while (data.onward[way.at(-1)] >= 0) way.push(data.onward[way.at(-1)]);
  return [`Its route to ${data.routesAre === "pairs" ? "the busiest relay" : "a gateway"}:`, way.length > 1 ? [way] : []];
}

function showSite(site) {
  const [caption, ways] = routesOf(site);
  const routes = ways.length ? [element("p", caption), ...ways.slice(0, ROWS_AT_ONCE).map(told)] : [element("p", "It has no route to show.")];
  choose(names[site], [...drawn(ways), ring(site, colours.route, 11)], ...routes, facts(record(tables.sites, site)));
  return [site, ...ways.flat()];
}

function showFailure(row) {
  const { sites, cutOff } = data.failures[row], fields = record(tables.failures, row);
  const title = `Without ${fields.get("failure")}`;
  fields.delete("failure");
  const failed = [lines([sites], "#000", 7), ...sites.map((site) => ring(site, "#000", 13, { weight: 4 }))];
  const radius = (cutOff.length > 300 ? 4 : 9) * room;
  choose(title, [...cutOff.map((site) => ring(site, colours.loss, radius, { fill: true, weight: radius / 3 })), ...failed], element("p", "What fails is black, and what it cuts off is ringed in violet."), facts(fields));
  byId("failure").value = row;
  return [...sites, ...cutOff];
}

function showLine(table, way, row) {
  choose(`${names[way[0]]} \u2013 ${names[way.at(-1)]}`, drawn([way]), facts(record(table, row)));
  return way;
}

data.failures.forEach((failure, row) => {
  byId("failure").append(new Option(`${tables.failures.rows[row][0]} (${failure.cutOff.length} cut off)`, row));
});
if (data.hasFewerFailures) byId("failure").options[0].text = "No failure (only the worst are listed)";
byId("failure").onchange = ({ target }) => (target.value ? showFailure(Number(target.value)) : choose("", []));
map.on("click", () => choose("", [], "Click a site for its route, or a row of a table."));

// The tables

const SHOWERS = {
  sites: showSite,
  failures: showFailure,
  links: (row) => showLine(tables.links, data.backbone[row], row),
  routes: (row) => showLine(tables.routes, data.routes[row], row),
};
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const collator = new Intl.Collator(undefined, { numeric: true });
const view = { name: "faults" in tables ? "faults" : "sites", column: null, sign: 1, length: ROWS_AT_ONCE };

function matchingRows(table) {
  const words = folded(byId("search").value).split(/\s+/).filter(Boolean);
  if (words.length) table.texts ??= table.rows.map((cells) => folded(cells.map(shown).join("\n")));
  const rows = [...table.rows.keys()].filter((row) => words.every((word) => table.texts[row].includes(word)));
  if (view.column === null) return rows;
  return rows.sort((first, second) => {
    const [a, b] = [table.rows[first][view.column], table.rows[second][view.column]];
    if (a === null || b === null) return (a === null) - (b === null);
    return view.sign * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
  });
}

function showRow(row) {
  const sites = SHOWERS[view.name]?.(row);
  if (!sites) return;
  map.fitBounds(sites.map((site) => points[site]), { padding: [50, 50], maxZoom: map.getBoundsZoom(points) + 5 });
  byId("map").scrollIntoView({ block: "nearest", behavior: "smooth" });
}

function showTable(changes) {
  Object.assign(view, { length: ROWS_AT_ONCE }, changes);
  const table = tables[view.name], rows = matchingRows(table);
  const headings = table.columns.map((name, column) => {
    const heading = element("th", name);
    if (column === view.column) heading.ariaSort = view.sign > 0 ? "ascending" : "descending";
    heading.onclick = () => showTable({ column, sign: column === view.column ? -view.sign : 1 });
    return heading;
  });
  const body = rows.slice(0, view.length).map((row) =>
    Object.assign(element("tr", ...table.rows[row].map((cell) => element("td", shown(cell)))), {
      tabIndex: 0,
      onclick: () => showRow(row),
      onkeydown: (event) => event.key === "Enter" && showRow(row),
    }));
  byId("rows").firstChild.replaceChildren(element("thead", element("tr", ...headings)), element("tbody", ...body));
  byId("count").textContent = `${rows.length} of ${table.rows.length}`;
  byId("more").hidden = rows.length <= view.length;
  for (const tab of byId("tabs").children) tab.ariaPressed = String(tab.textContent === view.name);
}

for (const name of Object.keys(tables))
  byId("tabs").append(Object.assign(element("button", name), { onclick: () => showTable({ name, column: null }) }));
byId("search").oninput = () => showTable({});
byId("more").onclick = () => showTable({ length: 4 * view.length });
showTable({});
