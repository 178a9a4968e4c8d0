// Build DOM nodes, and set the worked solution's markup in them. Text only ever becomes text.

const SVG_TAGS = /^(svg|g|path|circle|rect|text|tspan|title)$/;

function make(tag, attributes = {}, ...children) {
  const node = SVG_TAGS.test(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// A line as runs of [text, kind]; the kind is "prose", "maths", "sub" or "sup".
function runs(line) {
  return line.split("$").flatMap((part, index) => {
    if (index % 2 === 0) return [[part, "prose"]];
    return part
      .replaceAll("-", "−")
      .split(/([_^](?:\{[^}]*\}|.))/u)
      .map((piece, i) =>
        i % 2
          ? [piece.slice(1).replace(/[{}]/g, ""), piece[0] === "_" ? "sub" : "sup"]
          : [piece, "maths"],
      );
  });
}

// Fonts misplace combining bars and hats, and may lack a bold 𝐱, so those are made by styles.
function asHtml(line) {
  return runs(line).flatMap(([text, kind]) => {
    if (kind === "sub" || kind === "sup") return make(kind, {}, text);
    if (kind === "prose") return text;
    if (/^f = \S+$/.test(text)) return text.replaceAll(" ", "\u00a0");
    return text.split(/(.[\u0302\u0304]|𝐱)/u).map((piece, i) => {
      if (i % 2 === 0) return piece.replaceAll(", ", text.length < 60 ? ",\u00a0" : ", ");
      if (piece === "𝐱") return make("b", {}, "x");
      return make("span", { class: piece[1] === "\u0304" ? "nm-bar" : "nm-hat" }, piece[0]);
    });
  });
}

function asSvg(line, x, y, attributes = {}) {
  const spans = runs(line).map(([text, kind]) => {
    if (text === "𝐱") return make("tspan", { "font-weight": "bold" }, "x");
    const shift = { sub: "sub", sup: "super" }[kind];
    return make("tspan", shift ? { "baseline-shift": shift, "font-size": "72%" } : {}, text);
  });
  return make("text", { x, y, dy: "0.32em", "text-anchor": "middle", ...attributes }, ...spans);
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
