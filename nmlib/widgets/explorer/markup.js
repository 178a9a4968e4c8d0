// Build DOM nodes, and set the worked solution's markup in them. Text only ever becomes text.

const SVG_TAGS = /^(svg|g|path|circle|rect|text|tspan|title)$/;

// An element that is yet to be made. Its children are sketches or texts.
function sketch(tag, attributes = {}, ...children) {
  return { tag, attributes, children };
}

function make(tag, attributes = {}, ...children) {
  const node = SVG_TAGS.test(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const sketched = new WeakMap(); // what each node was last filled in from

// Give a node these children. Those that it has are altered where they can be, as a new one must
// be styled and laid out from nothing.
function fill(parent, sketches) {
  let node = parent.firstChild;
  for (const next of sketches) {
    const isText = typeof next === "string";
    let last = node && sketched.get(node);
    if (!node || last.tag !== next.tag) {
      const fresh = isText ? document.createTextNode("") : make(next.tag);
      node ? node.replaceWith(fresh) : parent.append(fresh);
      [node, last] = [fresh, isText ? "" : sketch(next.tag)];
    }
    if (!isText) {
      for (const name in last.attributes) if (!(name in next.attributes)) node.removeAttribute(name);
      for (const [name, value] of Object.entries(next.attributes)) {
        if (value !== last.attributes[name]) node.setAttribute(name, value);
      }
      fill(node, next.children);
    } else if (next !== last) node.data = next;
    sketched.set(node, next);
    node = node.nextSibling;
  }
  while (node) {
    const spare = node;
    node = node.nextSibling;
    spare.remove();
  }
}

// A line as runs of [text, kind]; the kind is "prose", "maths", "sub", "sup" or "b" for bold.
// A font may lack a letter such as 𝐱, so it becomes the plain one in a bold run.
function runs(line) {
  return line.split("$").flatMap((part, index) => {
    if (index % 2 === 0) return [[part, "prose"]];
    return part
      .replaceAll("-", "−")
      .split(/([_^](?:\{[^}]*\}|.)|[𝐚-𝐳])/u)
      .map((piece, i) => {
        if (i % 2 === 0) return [piece, "maths"];
        const script = { _: "sub", "^": "sup" }[piece[0]];
        return script ? [piece.slice(1).replace(/[{}]/g, ""), script] : [piece.normalize("NFKC"), "b"];
      });
  });
}

// A matrix, ⟦1, 2; 3, 4⟧, becomes a grid. It stands within maths, which goes on after it.
function asHtml(line) {
  return line.split(/⟦(.*?)⟧/).flatMap((part, index) => {
    if (index % 2 === 0) return inlineHtml(index ? `$${part}` : part);
    const columns = part.split("; ")[0].split(", ").length;
    const cells = part.split(/[,;] /).map((cell) => sketch("span", {}, ...inlineHtml(`$${cell}`)));
    return sketch("span", { class: "nm-matrix", style: `grid-template-columns: repeat(${columns}, auto)` }, ...cells);
  });
}

// Fonts misplace combining bars and hats, so styles make those.
function inlineHtml(line) {
  return runs(line).flatMap(([text, kind]) => {
    if (kind === "prose") return text;
    if (kind !== "maths") return sketch(kind, {}, text);
    if (/^f = \S+$/.test(text)) return text.replaceAll(" ", "\u00a0");
    return text.split(/(.[\u0302\u0304])/u).map((piece, i) => {
      if (i % 2 === 0) return piece.replaceAll(", ", text.length < 60 ? ",\u00a0" : ", ");
      return sketch("span", { class: piece[1] === "\u0304" ? "nm-bar" : "nm-hat" }, piece[0]);
    });
  });
}

function asSvg(line, x, y, attributes = {}) {
  const spans = runs(line).map(([text, kind]) => {
    if (kind === "b") return sketch("tspan", { "font-weight": "bold" }, text);
    const shift = { sub: "sub", sup: "super" }[kind];
    return sketch("tspan", shift ? { "baseline-shift": shift, "font-size": "72%" } : {}, text);
  });
  return sketch("text", { x, y, dy: "0.32em", "text-anchor": "middle", ...attributes }, ...spans);
}

function polyline(points) {
  return points.length ? "M" + points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ") : "";
}

function arrowhead(points, size) {
  const [[x0, y0], [x, y]] = points.slice(-2);
  const length = Math.hypot(x - x0, y - y0);
  if (length < 2) return "";
  const [u, v] = [x - x0, y - y0].map((d) => (d / length) * Math.min(size, length));
  return polyline([[x, y], [x - u + v / 2.4, y - v - u / 2.4], [x - u - v / 2.4, y - v + u / 2.4]]) + "Z";
}
