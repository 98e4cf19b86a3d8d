"use strict";
// Shows the data that page.py writes. Strings reach the page only through `element`, as text.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// The marks of sheet.py.
const KNOWN = 0,
  ROUGHLY_WRITTEN = 2,
  MASKED = 3;
const UNWRITTEN = ["masked", "failed the depth test", "failed the stencil test", "failed the depth or stencil test"];
const OPAQUE = 0xff000000;
const MOST_SNAPSHOTS = 16,
  SNAPSHOT_WORK = 4e6;

/** Spell out what a browser would hide or obey. */
function visible(text) {
  return text.replace(/(?!\t)[\p{C}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = character.codePointAt(0);
    return code < 256 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16).padStart(4, "0")}`;
  });
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(Boolean).map((child) => (typeof child === "string" ? visible(child) : child)));
  return made;
}

/** Return how many of the first `length` places pass a test that holds up to some place. */
function countWhile(length, holds) {
  let low = 0,
    high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

async function unpack(text) {
  const binary = atob(text),
    bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

const places = data.places.map(([name, file, line]) => {
  const lines = data.sources[file];
  return { name, lines, line, text: (lines[line] ?? "").trim() };
});
const draws = data.draws.map(
  ([call, content, place, callers, sheet, context, pixels, fate, why, hints, changes], index) => ({
    index,
    sheet,
    context,
    pixels,
    changes,
    callers,
    hints,
    patches: [],
    place: places[place],
    call: data.strings[call],
    content: data.strings[content],
    fate: data.strings[fate],
    why: data.strings[why],
  }),
);

/** One buffer's patches. Each has some spans of pixels, with one colour or one for each pixel. */
class Sheet {
  static async load(given) {
    const [spans, colors] = await Promise.all([unpack(given.spans), unpack(given.colors)]);
    return new Sheet(given, new Int32Array(spans), new Uint8Array(colors));
  }

  constructor({ width, height, patches }, edges, colors) {
    Object.assign(this, { width, height, edges, colors, patches: [], snapshots: [] });
    let first = 0,
      firstColor = 0,
      work = 0;
    for (let i = 0; i < patches.length; i += 4) {
      const [draw, mark, count, color] = patches.slice(i, i + 4),
        end = first + 2 * count;
      let size = 0;
      for (let at = first + 2; at < end; at++) edges[at] += edges[at - 2];
      for (let at = first; at < end; at += 2) size += edges[at + 1] - edges[at];
      const patch = { draw, mark, color, first, end, firstColor, size, work: (work += mark < MASKED ? size : 0) };
      if (color < 0) {
        for (let at = firstColor + 3; at < firstColor + 3 * size; at++) colors[at] += colors[at - 3];
        firstColor += 3 * size;
      }
      this.patches.push(patch);
      if (mark !== KNOWN) draws[draw].patches.push(patch);
      first = end;
    }
    this.spacing = Math.max(work / MOST_SNAPSHOTS, SNAPSHOT_WORK, 4 * width * height);
    this.image = new ImageData(width, height);
    this.pixels = new Uint32Array(this.image.data.buffer);
    this.played = 0;
  }

  /** Return the colour of a patch's nth pixel. */
  colorOf(patch, nth) {
    const at = patch.firstColor + 3 * nth,
      colors = this.colors;
    return patch.color < 0 ? colors[at] | (colors[at + 1] << 8) | (colors[at + 2] << 16) : patch.color;
  }

  paint(patch) {
    const { edges, pixels } = this;
    for (let at = patch.first, nth = 0; at < patch.end; at += 2) {
      if (patch.color >= 0) pixels.fill(patch.color | OPAQUE, edges[at], edges[at + 1]);
      else
        for (let pixel = edges[at]; pixel < edges[at + 1]; pixel++) pixels[pixel] = this.colorOf(patch, nth++) | OPAQUE;
    }
  }

  /** Make `image` the picture after a draw, from the nearest snapshot on. Say whether its colours are exact. */
  playTo(draw) {
    const { patches, snapshots } = this,
      wanted = countWhile(patches.length, (i) => patches[i].draw <= draw);
    const snapshot = snapshots.findLast((each) => each.played <= wanted);
    if (this.played > wanted) this.played = 0;
    if (snapshot && snapshot.played > this.played) {
      this.pixels.set(snapshot.pixels);
      this.played = snapshot.played;
    }
    while (this.played < wanted) {
      const patch = patches[this.played++];
      if (patch.mark < MASKED) this.paint(patch);
      if (patch.work >= (snapshots.at(-1)?.work ?? 0) + this.spacing) {
        snapshots.push({ played: this.played, work: patch.work, pixels: this.pixels.slice() });
      }
    }
    return (
      patches.findLast((patch, i) => i < wanted && (patch.mark === KNOWN || patch.mark === ROUGHLY_WRITTEN)).mark ===
      KNOWN
    );
  }

  /** Return what each draw did to a pixel. */
  touches(pixel) {
    const { edges } = this,
      found = [];
    let held = null;
    for (const patch of this.patches) {
      if (pixel < edges[patch.first] || pixel >= edges[patch.end - 1]) continue;
      const span =
        patch.first + 2 * countWhile((patch.end - patch.first) / 2, (i) => edges[patch.first + 2 * i + 1] <= pixel);
      if (pixel < edges[span]) continue;
      if (patch.mark >= MASKED) {
        found.push({ draw: draws[patch.draw], words: UNWRITTEN[patch.mark - MASKED] });
        continue;
      }
      let nth = pixel - edges[span];
      for (let at = patch.first; patch.color < 0 && at < span; at += 2) nth += edges[at + 1] - edges[at];
      const color = this.colorOf(patch, nth),
        rough = patch.mark === ROUGHLY_WRITTEN;
      const words = `wrote ${rough ? "about " : ""}${channels(color).join(" ")}${color === held ? ", as it was" : ""}`;
      if (patch.mark !== KNOWN) found.push({ draw: draws[patch.draw], color, words });
      // The first picture of a sheet may have been read after its first clear.
      held = patch.draw < 0 ? null : color;
    }
    return found;
  }
}

const channels = (color) => [color & 255, (color >> 8) & 255, (color >> 16) & 255];

/** A list of items that each name a draw. Only the rows in sight are in the document. */
class List {
  constructor(box, fill) {
    Object.assign(this, { box, fill, items: [], rows: new Map(), body: element("div") });
    this.height = Number(getComputedStyle(box).getPropertyValue("--row"));
    box.append(this.body);
    box.addEventListener("scroll", () => this.render());
    new ResizeObserver(() => this.render()).observe(box);
    box.addEventListener("click", (event) => {
      const row = event.target.closest(".row");
      if (row) select(Number(row.dataset.draw));
    });
    box.addEventListener("keydown", (event) => this.onKey(event));
  }

  set(items) {
    this.items = items;
    this.body.style.height = `${items.length * this.height}px`;
    this.rows.clear();
    this.body.replaceChildren();
    this.follow();
  }

  /** The place of the selected draw, or of the first after it. */
  get place() {
    return countWhile(this.items.length, (i) => this.items[i].draw.index < selected.index);
  }

  step(by) {
    const absent = this.items[this.place]?.draw !== selected;
    const item = this.items[Math.max(0, Math.min(this.items.length - 1, this.place + by - (absent && by > 0)))];
    if (item) select(item.draw.index);
  }

  onKey(event) {
    const page = Math.max(1, Math.floor(this.box.clientHeight / this.height) - 1),
      all = this.items.length;
    const by = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: all, Home: -all }[event.key];
    if (!by) return;
    event.preventDefault();
    this.step(by);
  }

  follow() {
    const { box, height } = this,
      top = this.place * height;
    box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + height - box.clientHeight));
    this.render();
  }

  render() {
    const { box, height, items, rows } = this;
    const first = Math.max(0, Math.floor(box.scrollTop / height) - 8);
    const end = Math.min(items.length, first + Math.ceil(box.clientHeight / height) + 17);
    for (const [place, row] of rows) {
      if (place >= first && place < end) continue;
      rows.delete(place);
      row.remove();
    }
    box.removeAttribute("aria-activedescendant");
    for (let place = end - 1; place >= first; place--) {
      if (!rows.has(place)) rows.set(place, this.body.insertBefore(this.row(place), rows.get(place + 1) ?? null));
      rows.get(place).setAttribute("aria-selected", items[place].draw === selected);
      if (items[place].draw === selected) box.setAttribute("aria-activedescendant", rows.get(place).id);
    }
  }

  row(place) {
    const { draw } = this.items[place],
      [color, tag] = this.fill(this.items[place]);
    const swatch = element("span", color === undefined ? "swatch none" : "swatch");
    if (color !== undefined) swatch.style.background = `rgb(${channels(color)})`;
    const row = element(
      "div",
      "row",
      element("span", "number", String(draw.index + 1)),
      swatch,
      element("span", "", draw.call),
      element("span", "where", element("bdi", "", draw.place?.name)),
      element("span", "what", tag, " ", draw.place?.text || draw.content),
    );
    row.id = `${this.box.id}-${place}`;
    row.dataset.draw = draw.index;
    row.style.top = `${place * this.height}px`;
    row.setAttribute("role", "option");
    row.setAttribute("aria-posinset", place + 1);
    row.setAttribute("aria-setsize", this.items.length);
    return row;
  }
}

let sheets,
  view,
  chosenPixel = null,
  selected = draws.at(-1),
  allStateOpen = false;

const drawList = new List(byId("draws"), ({ draw }) => {
  const patch = draw.patches.find((each) => each.mark < MASKED);
  const tag = draw.fate && element("span", "tag lost", draw.fate);
  return [patch && sheets[draw.sheet].colorOf(patch, patch.size >> 1), tag];
});
const touchList = new List(byId("touches"), ({ color, words }) => [
  color,
  element("span", color === undefined ? "tag lost" : "tag", words),
]);

function filterDraws() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean),
    onlyLost = byId("only-lost").checked;
  const text = (draw) =>
    `${draw.call} ${draw.content} ${draw.place?.name ?? ""} ${draw.place?.text ?? ""} ${draw.fate}`.toLowerCase();
  const found = draws.filter((draw) => (!onlyLost || draw.fate) && words.every((word) => text(draw).includes(word)));
  byId("shown").textContent =
    found.length < draws.length
      ? `${found.length.toLocaleString("en")} of ${counted(draws.length, "draw")}`
      : counted(draws.length, "draw");
  drawList.set(found.map((draw) => ({ draw })));
}

/** Trace the edge of the selected draw's pixels, and hatch those that it did not write. */
function outline(context, { origin: [x, y] }) {
  const sheet = sheets[selected.sheet],
    { width, height, edges } = sheet;
  const marks = new Uint8Array(width * height),
    image = new ImageData(width, height),
    pixels = new Uint32Array(image.data.buffer);
  const eachSpan = (visit) =>
    selected.patches.forEach((patch) => {
      for (let at = patch.first; at < patch.end; at += 2) visit(edges[at], edges[at + 1], patch.mark < MASKED ? 1 : 2);
    });
  eachSpan((start, end, mark) => marks.fill(mark, start, end));
  eachSpan((start, end, mark) => {
    for (let pixel = start, row = Math.floor(start / width); pixel < end; pixel++) {
      const edge =
        pixel === start || pixel === end - 1 || marks[pixel - width] !== mark || marks[pixel + width] !== mark;
      const diagonal = pixel - row * width + row;
      if (mark === 1 && edge) pixels[pixel] = diagonal & 4 ? 0xff00e0ff : 0xff000000;
      else if (mark === 2 && (edge || diagonal % 8 === 0)) pixels[pixel] = 0xffff50ff;
    }
  });
  context.putImageData(image, x, y);
}

function showPicture() {
  const { width, height } = sheets[view.layers[0].sheet],
    frame = byId("frame");
  const [picture, overlay] = ["picture", "overlay"].map((id) =>
    Object.assign(byId(id), { width, height }).getContext("2d"),
  );
  let exact = true;
  for (const layer of view.layers) {
    const {
        origin: [x, y],
        box: [left, top, right, bottom],
      } = layer,
      sheet = sheets[layer.sheet];
    exact = sheet.playTo(selected.index) && exact;
    picture.putImageData(sheet.image, x, y, left - x, top - y, right - left, bottom - top);
    if (layer.sheet === selected.sheet && byId("highlight").checked) outline(overlay, layer);
  }
  frame.style.setProperty("--aspect", width / height);
  frame.classList.toggle("enlarged", frame.clientWidth >= 2 * width);
  byId("view").value = data.views.indexOf(view);
  byId("caption").textContent =
    `${view.title}, ${width} × ${height}, after draw ${selected.index + 1}.` +
    (selected.patches.some((patch) => patch.mark >= MASKED) ? " Hatched: fragments that wrote no colour." : "") +
    (exact ? "" : " To keep the page small, the latest draws are shown in their average colour.");
}

/** Take a pixel of the view, from its top left. */
function choosePixel(x, y) {
  const { width, height } = sheets[view.layers[0].sheet];
  [x, y] = chosenPixel = [Math.max(0, Math.min(width - 1, x)), Math.max(0, Math.min(height - 1, y))];
  const layers = view.layers.filter(({ box }) => box[0] <= x && x < box[2] && box[1] <= y && y < box[3]);
  const touches = layers.flatMap((layer) => {
    const sheet = sheets[layer.sheet],
      found = sheet.touches((y - layer.origin[1]) * sheet.width + x - layer.origin[0]);
    return layer === layers.at(-1) ? found : found.map((touch) => ({ ...touch, words: "behind a subwindow" }));
  });
  const written = touches.filter((touch) => touch.color !== undefined).length,
    others = touches.length - written;
  byId("pixel").textContent =
    `Pixel (${x}, ${height - 1 - y}): ${counted(written, "draw")} wrote it${others ? `, ${others.toLocaleString("en")} more had no effect on it` : ""}`;
  Object.assign(byId("cursor").style, { left: `${(100 * (x + 0.5)) / width}%`, top: `${(100 * (y + 0.5)) / height}%` });
  byId("cursor").hidden = false;
  touchList.set(touches.sort((a, b) => a.draw.index - b.draw.index));
}

function chooseView(wanted) {
  if (wanted === view) return;
  view = wanted;
  if (chosenPixel) choosePixel(...chosenPixel);
}

/** Return the value and the place of each piece of state, as a draw of a context had it. */
function stateAt(index, context) {
  const state = new Map(Object.entries(data.initial[context]).map(([name, value]) => [name, { value }]));
  const latest = new Map();
  for (let i = 0; i <= index; i++) {
    const { changes } = draws[i];
    for (let at = 0; draws[i].context === context && at < changes.length; at += 3)
      latest.set(changes[at], [changes[at + 1], changes[at + 2]]);
  }
  for (const [name, [value, place]] of latest)
    state.set(data.strings[name], { value: data.strings[value], place: places[place] });
  return state;
}

const isMatrix = (name) => /_MATRIX(_ARB)?$/.test(name);
const origin = (place) => place && element("div", "origin", `${place.name}  ${place.text}`);

function changeRow(name, { value, place }, before) {
  const values = isMatrix(name) ? [] : [before && element("span", "before", `${before} → `), value];
  return element("div", "change", element("span", "name", name), " ", ...values, origin(place));
}

function matrixTable(name, { value, place }, before) {
  const numbers = value.split(" "),
    earlier = (before ?? value).split(" ");
  const cell = (at) =>
    element(
      "td",
      numbers[at] === earlier[at] ? "" : "changed",
      Number.isFinite(+numbers[at]) ? String(+(+(+numbers[at]).toFixed(9)).toPrecision(4)) : numbers[at],
    );
  const rows = [0, 1, 2, 3].map((row) => element("tr", "", ...[0, 4, 8, 12].map((column) => cell(row + column))));
  return element(
    "div",
    "matrix",
    element("div", "change", element("span", "name", name), origin(place)),
    element("table", "", ...rows),
  );
}

function sourceBlock({ lines, line }) {
  const near = [-3, -2, -1, 0, 1, 2, 3].map((by) => line + by).filter((number) => number in lines);
  const rows = near.map((number) =>
    element("div", number === line ? "here" : "", element("span", "", String(number)), lines[number]),
  );
  return rows.length ? element("div", "source", ...rows) : null;
}

function linked(words) {
  return words
    .split(/(draw #\d+)/)
    .map((part, i) => (i % 2 ? Object.assign(element("a", "", part), { href: part.slice(5) }) : part));
}

function showDetails() {
  const draw = selected,
    state = stateAt(draw.index, draw.context),
    before = stateAt(draw.index - 1, draw.context);
  const differing = (earlier) => [...state].filter(([name, { value }]) => value !== earlier(name));
  const changed = differing((name) => before.get(name)?.value),
    initial = data.initial[draw.context];
  const isFirst = draws.find((each) => each.context === draw.context) === draw;
  const all = element(
    "details",
    "",
    element("summary", "", "All state that differs from the defaults"),
    ...differing((name) => initial[name]).map(([name, now]) => changeRow(name, now)),
  );
  all.open = allStateOpen;
  all.addEventListener("toggle", () => (allStateOpen = all.open));
  byId("details").replaceChildren(
    element(
      "div",
      "",
      element("h2", "", `Draw ${draw.index + 1}: ${draw.call}`),
      element(
        "p",
        "faint",
        [draw.place?.name, draw.content, draw.pixels && `wrote ${counted(draw.pixels, "pixel")}`]
          .filter(Boolean)
          .join(" · "),
      ),
      draw.fate && element("p", "loss", element("strong", "", `Left no pixel: ${draw.fate}`), ...linked(draw.why)),
      ...draw.hints.map((hint) => element("p", "note", data.strings[hint])),
      draw.place && sourceBlock(draw.place),
      ...draw.callers.map((caller) =>
        element("div", "origin", `called from ${places[caller].name}  ${places[caller].text}`),
      ),
      element(
        "h3",
        "",
        isFirst ? "State that changed since the context was made" : "State that changed since the draw before",
      ),
      ...changed.map(([name, now]) => changeRow(name, now, before.get(name)?.value)),
      !changed.length && element("p", "faint", "None."),
      element("h3", "", "Matrices"),
      ...[...state]
        .filter(([name]) => isMatrix(name))
        .map(([name, now]) => matrixTable(name, now, before.get(name)?.value)),
      all,
    ),
  );
}

function select(index) {
  selected = draws[Math.max(0, Math.min(draws.length - 1, index))];
  chooseView(data.views.find(({ layers }) => layers.some((layer) => layer.sheet === selected.sheet)));
  byId("slider").value = selected.index + 1;
  showPicture();
  showDetails();
  drawList.follow();
  touchList.follow();
}

function listen() {
  const frame = byId("frame");
  for (const id of ["search", "only-lost"]) byId(id).addEventListener("input", filterDraws);
  byId("slider").addEventListener("input", (event) => select(event.target.value - 1));
  byId("highlight").addEventListener("input", showPicture);
  byId("view").addEventListener("input", (event) => {
    chooseView(data.views[event.target.value]);
    showPicture();
  });
  byId("details").addEventListener("click", (event) => {
    if (!event.target.hash) return;
    event.preventDefault();
    select(event.target.hash.slice(1) - 1);
    byId("details").focus();
  });
  frame.addEventListener("pointerdown", (event) => {
    const { width, height } = byId("picture"),
      box = frame.getBoundingClientRect();
    choosePixel(
      Math.floor(((event.clientX - box.left) * width) / box.width),
      Math.floor(((event.clientY - box.top) * height) / box.height),
    );
  });
  frame.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1], Enter: [0, 0] }[
      event.key
    ];
    if (!move) return;
    event.preventDefault();
    const [x, y] = chosenPixel ?? [byId("picture").width >> 1, byId("picture").height >> 1],
      pace = event.shiftKey ? 10 : 1;
    choosePixel(x + pace * move[0], y + pace * move[1]);
  });
  document.addEventListener("keydown", (event) => {
    if (event.target === byId("search") || event.ctrlKey || event.metaKey || event.altKey) return;
    const action = {
      j: () => drawList.step(1),
      k: () => drawList.step(-1),
      n: () => select((draws.find((draw) => draw.fate && draw.index > selected.index) ?? selected).index),
      p: () => select((draws.findLast((draw) => draw.fate && draw.index < selected.index) ?? selected).index),
      "/": () => byId("search").focus(),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  });
}

async function start() {
  const lost = draws.filter((draw) => draw.fate).length;
  document.title = byId("heading").textContent = visible(`${data.program}, frame ${data.frame}`);
  byId("summary").textContent = `${counted(draws.length, "draw")}, of which ${lost.toLocaleString("en")} left no pixel`;
  byId("notes").append(...data.notes.map((note) => element("p", "note", note)));
  byId("view").append(...data.views.map(({ title }, value) => Object.assign(element("option", "", title), { value })));
  byId("view").hidden = data.views.length < 2;
  byId("slider").max = draws.length;
  sheets = await Promise.all(data.sheets.map(Sheet.load));
  filterDraws();
  select((Number(location.hash.slice(1)) | 0 || draws.length) - 1);
  listen();
  document.body.removeAttribute("aria-busy");
}

start();
