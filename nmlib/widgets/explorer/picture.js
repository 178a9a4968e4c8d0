// Draw the contours, the trail, the marks of an iteration, and the inset.

const AREA = { left: 46, top: 6, width: 430, height: 368 };

class Picture {
  constructor(styles) {
    this.styles = styles;
    this.layers = {};
    const { left, top, width, height } = AREA;
    this.area = make("svg", { x: left, y: top, width, height, class: "nm-area" });
    this.area.append(make("rect", { width, height, class: "nm-paper" }));
    for (const name of ["ground", "trail", "marks", "handles"]) {
      this.layers[name] = this.area.appendChild(make("g", { class: `nm-${name}` }));
    }
    this.axes = make("g", { class: "nm-axes" });
    const about = { viewBox: "0 0 480 400", class: "nm-picture", role: "img" };
    this.root = make("svg", { ...about, "aria-label": "The run over the contours of f" });
    this.root.append(this.area, this.axes);
  }

  // Browsers draw nothing at all of a line whose end is absurdly far away.
  pixel([x, y]) {
    const [[left, right], [bottom, top]] = this.view;
    const across = ((x - left) / (right - left)) * AREA.width;
    const down = ((top - y) / (top - bottom)) * AREA.height;
    const excess = Math.max(1, Math.abs(across) / 2e4, Math.abs(down) / 2e4);
    return [across / excess, down / excess];
  }

  // The place in the plane under a pointer.
  place(event) {
    const p = new DOMPoint(event.clientX, event.clientY);
    const { x, y } = p.matrixTransform(this.root.getScreenCTM().inverse());
    const [[left, right], [bottom, top]] = this.view;
    return [
      left + ((x - AREA.left) / AREA.width) * (right - left),
      top - ((y - AREA.top) / AREA.height) * (top - bottom),
    ];
  }

  setGround(ground) {
    this.ground = ground;
    const look = ground.n === 1 ? "nm-curve" : "nm-level";
    this.layers.ground.replaceChildren(...ground.paths.map((d) => make("path", { d, class: look })));
    if (this.view) this.placeGround();
  }

  placeGround() {
    const { box, scale } = this.ground;
    const [x0, y0] = this.pixel([box[0][0], box[1][0]]);
    const [x1, y1] = this.pixel([box[0][1], box[1][1]]);
    const matrix = [(x1 - x0) / scale, 0, 0, (y1 - y0) / scale, x0, y0];
    this.layers.ground.setAttribute("transform", `matrix(${matrix})`);
  }

  setFilm(film) {
    this.film = film;
    this.trails = null;
  }

  setView(view) {
    this.view = view;
    this.trails = null;
    this.placeGround();
    const { left, top, width, height } = AREA;
    const parts = [sketch("rect", { x: left, y: top, width, height, class: "nm-frame" })];
    for (const [value, text] of ticks(...view[0])) {
      const x = left + this.pixel([value, view[1][0]])[0];
      if (x < left + width - 3 * text.length) parts.push(asSvg(text, x, top + height + 13));
    }
    for (const [value, text] of ticks(...view[1])) {
      const y = top + this.pixel([view[0][0], value])[1];
      const long = text.length > 5;
      const at = long ? { transform: `rotate(-60 ${left - 14} ${y})` } : { "text-anchor": "end" };
      parts.push(asSvg(text, left - (long ? 14 : 4), y, at));
    }
    const [across, up] = this.film.axes.map((name) => `$${name}$`);
    parts.push(asSvg(across, left + width - 13, top + height - 13, { class: "nm-label" }));
    parts.push(asSvg(up, left + 14, top + 12, { class: "nm-label" }));
    fill(this.axes, parts);
  }

  draw(k, marks) {
    if (!this.trails) this.drawRun();
    this.past.setAttribute("d", this.trails.slice(0, k).join(""));
    const labels = [];
    const taken = [];
    const shapes = marks.flatMap((mark) => {
      const [role, points, label] = mark;
      if (!points.length) return [];
      const pixels = points.map((point) => this.pixel(point));
      taken.push(pixels.at(-1));
      if (label) labels.push([label, pixels.at(-1)]);
      const drawn = shape(this.styles[role], pixels);
      if (mark.at(-1)) drawn.attributes.opacity = 0.45; // it belongs to a stage that is not on show
      return [drawn];
    });
    const names = labels.map(([label, at]) =>
      asSvg(`$${label}$`, ...roomiest(at, taken), { class: "nm-label" }),
    );
    fill(this.layers.marks, [...shapes, ...names]);
  }

  // What stays the same from one iteration to the next: the whole trail, faintly, and the handles.
  drawRun() {
    let previous = "";
    this.trails = this.film.trails.map((trail) => {
      const line = polyline(trail.map((point) => this.pixel(point)));
      const repeated = line === previous;
      previous = line;
      return repeated ? "" : line;
    });
    this.past = make("path", { class: "nm-past" });
    const whole = make("path", { class: "nm-whole", d: this.trails.join("") });
    this.layers.trail.replaceChildren(whole, this.past);
    this.layers.handles.replaceChildren(
      ...this.film.handles.map((point, index) => {
        const [cx, cy] = this.pixel(point);
        const hint = make("title", {}, "Drag to move the start");
        return make("circle", { cx, cy, r: 11, class: "nm-handle", "data-index": index }, hint);
      }),
    );
  }
}

function ticks(low, high) {
  const power = Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5, 10].find((m) => m * 10 ** power >= (high - low) / 6) * 10 ** power;
  const found = [];
  for (let i = Math.ceil(low / step); i * step <= high && found.length < 9; i++) {
    const value = Number((i * step).toPrecision(13));
    const unwieldy = value && (Math.abs(value) >= 1e6 || Math.abs(value) < 1e-3);
    found.push([value, (unwieldy ? value.toExponential() : String(value)).replaceAll("-", "−")]);
  }
  return found.some(([, text]) => text.length > 9) ? found.filter((_, i) => i % 2) : found;
}

function shape({ shape, colour, dashed }, pixels) {
  const ink = colour === "#222222" ? "currentColor" : colour;
  const stroke = { stroke: ink, fill: "none", "stroke-dasharray": dashed ? "6 4" : "none" };
  const [x, y] = pixels[0];
  const path = (d, extra) => sketch("path", { d, ...stroke, "stroke-width": 2.4, ...extra });
  switch (shape) {
    case "polygon":
      return path(polyline(pixels) + "Z", { fill: ink, "fill-opacity": 0.2 });
    case "line":
      return path(polyline(pixels), { "stroke-width": 1.4 });
    case "curve":
      return path(polyline(pixels), { "stroke-width": 1.8 });
    case "band": {
      const band = `M${x},0V${AREA.height}H${pixels.at(-1)[0]}V0Z`;
      return path(band, { stroke: "none", fill: ink, "fill-opacity": 0.18 });
    }
    case "arrow": {
      if (pixels.length < 2) return sketch("g");
      const head = sketch("path", { d: arrowhead(pixels, 12), fill: ink });
      return sketch("g", {}, path(polyline(pixels)), head);
    }
    case "ring":
      return sketch("circle", { cx: x, cy: y, r: 7.5, ...stroke, "stroke-width": 2.2 });
    case "cross":
      return path(cross(x, y));
    case "square":
      return sketch("rect", { x: x - 4, y: y - 4, width: 8, height: 8, fill: ink });
    default:
      return sketch("circle", { cx: x, cy: y, r: 4.8, fill: ink });
  }
}

function cross(x, y) {
  return `M${x - 5},${y - 5}l10,10m0,-10l-10,10`;
}

// Where a label goes: on the side of its point that is furthest from everything `taken`.
function roomiest([x, y], taken) {
  const others = taken.filter(([u, v]) => Math.hypot(u - x, v - y) > 1);
  let best;
  for (const eighth of [7, 5, 1, 3, 6, 0, 4, 2]) {
    const u = x + 22 * Math.cos((eighth * Math.PI) / 4);
    const v = y + 22 * Math.sin((eighth * Math.PI) / 4);
    const inside = u > 10 && v > 10 && u < AREA.width - 10 && v < AREA.height - 10;
    const room = Math.min(1e4, ...others.map(([a, b]) => Math.hypot(a - u, b - v))) * inside;
    if (!best || room > best.room) best = { room, at: [u, v] };
  }
  taken.push(best.at);
  return best.at;
}

// An item is lit when every word of its tag has been named.
function insetParts(items, named) {
  const isLit = (tag) => tag === "*" || tag.split(" ").every((word) => named.has(word));
  const inOrder = [...items].sort((a, b) => isLit(a[1]) - isLit(b[1]));
  return inOrder.map(([kind, tag, points, text]) => {
    const look = tag === "*" ? "nm-plain" : isLit(tag) ? "nm-lit" : "nm-unlit";
    return sketch("g", { class: look, "data-tag": tag }, ...insetShapes(kind, points, text));
  });
}

function insetShapes(kind, points, text) {
  if (!points.length) return [];
  const [[x, y], [x1, y1]] = [points[0], points.at(-1)];
  const parts = [];
  if (kind === "line" || kind === "arrow") parts.push(sketch("path", { d: polyline(points) }));
  if (kind === "dashes") parts.push(sketch("path", { d: polyline(points), class: "nm-dashes" }));
  if (kind === "cross") parts.push(sketch("path", { d: cross(x, y), class: "nm-cross" }));
  if (kind === "arrow") parts.push(sketch("path", { d: arrowhead(points, 7), class: "nm-solid" }));
  if (kind === "dot") parts.push(sketch("circle", { cx: x, cy: y, r: 4.5, class: "nm-solid" }));
  if (kind === "box") parts.push(sketch("rect", { x, y, width: x1 - x, height: y1 - y, rx: 5 }));
  if (text) parts.push(asSvg(text, (x + x1) / 2, (y + y1) / 2));
  return parts;
}
