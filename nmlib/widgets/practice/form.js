// The practice form. The kernel marks; this draws what it sends and passes on what the student does.

const SIGNS = { right: "✓", mended: "✓", shown: "↳", wrong: "✗", hint: "○" };
const STATES = { right: "right", mended: "put right", shown: "shown" };
const SHORTCUTS = { "?": "hint", "!": "show" };

// The kernel has escaped all in this text but its own subscripts.
function prose(tag, attributes, html) {
  return Object.assign(make(tag, attributes), { innerHTML: html });
}

// Several numbers, or a polynomial. Spaces round a sign, as in "3 − √5", do not part two numbers.
function isWhole(text) {
  const joined = text.trim().replace(/\s+([-−+*×·/^])\s+/g, "$1");
  return /[\d)][\s;]+\S|,[\s−-]|^[([].*,.*[)\]]$|[αλ]|\d[at]/.test(joined);
}

function render({ model, el }) {
  const picture = new Picture(model.get("styles"));
  picture.root.setAttribute("aria-label", "Your points over a picture of f");
  const [title, goal, data] = ["title", "goal", "data"].map((name) => make("div", { class: `nm-${name}` }));
  const body = make("tbody");
  const sheet = make("div", { class: "nm-sheet", tabindex: -1 }, make("table", {}, body));
  const said = make("div", { class: "nm-said", role: "status" });
  let state = {};
  let ground;
  let early = null; // while the kernel thinks, the keys pressed meanwhile

  function send(message) {
    if (early) return;
    early = [];
    root.classList.add("nm-busy");
    model.send(message);
  }

  function button(text, action, key) {
    const node = make("button", { type: "button" }, text);
    if (key) node.append(make("kbd", { "aria-hidden": true }, key));
    if (key) node.setAttribute("aria-keyshortcuts", key);
    node.addEventListener("click", action);
    return node;
  }

  const boxes = () => [...body.querySelectorAll("input")];
  const choices = () => [...body.querySelectorAll("button")];

  // Enter goes to the next empty box, or has the line checked. One box may hold the whole answer,
  // though the others still show one that was refused.
  function enter(box) {
    const filled = boxes().filter(({ value }) => value.trim());
    const changed = filled.filter((other) => !other.hasAttribute("aria-invalid"));
    const typed = changed.length ? changed : filled;
    if (typed.length === 1 && isWhole(typed[0].value)) return send({ do: "answer", value: typed[0].value });
    const empty = boxes().filter((other) => !filled.includes(other));
    if (filled.length && empty.length) {
      return (empty.find((other) => boxes().indexOf(other) > boxes().indexOf(box)) ?? empty[0]).focus();
    }
    const next = boxes()[boxes().indexOf(box) + 1];
    if (next?.hasAttribute("aria-invalid")) return visit(next);
    const lines = [...body.querySelectorAll(".nm-open .nm-line")];
    const grid = lines.map((line) => [...line.querySelectorAll("input")].map(({ value }) => value));
    send({ do: "answer", value: grid.length === 1 ? grid[0] : grid });
  }

  function visit(node) {
    node?.focus({ preventScroll: true });
    node?.select?.();
  }

  // Whether the key meant something to the form.
  function press(key, target) {
    const group = choices().includes(target) ? choices() : boxes().includes(target) ? boxes() : [];
    const isBox = target.matches("input");
    const by = { ArrowDown: 1, ArrowUp: -1, ...(isBox ? {} : { ArrowRight: 1, ArrowLeft: -1 }) }[key];
    if (SHORTCUTS[key] && !state.finish) send({ do: SHORTCUTS[key] });
    else if (key === "Escape") el.closest(".jp-Cell")?.focus();
    else if (key === "Enter") isBox ? enter(target) : target.click();
    else if (by && group.length) visit(group.at((group.indexOf(target) + by) % group.length));
    else if (!isBox && choices()[key - 1]) choices()[key - 1].click();
    else return false;
    return true;
  }

  function cell(content, attributes = {}) {
    const node = make("td", attributes);
    if (!content) return node;
    const { state: how, grid, label } = content;
    node.className = `nm-${how}`;
    if (content.choices) {
      const buttons = content.choices.map((value, i) => {
        const choose = () => (visit(buttons[i]), send({ do: "answer", value }));
        return button(value, choose, String(i + 1));
      });
      node.append(make("div", { class: "nm-choices", role: "group", "aria-label": label }, ...buttons));
    }
    const typing = { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: false, enterkeyhint: "next" };
    grid.forEach((line, i) => {
      const entries = line.map((text, j) => {
        if (how !== "open") return make("span", {}, text);
        const which = [grid.length > 1 && `row ${i + 1}`, line.length > 1 && `number ${j + 1} of ${line.length}`];
        return make("input", { ...typing, "aria-label": [label, ...which.filter(Boolean)].join(", ") });
      });
      node.append(make("div", { class: "nm-line" }, ...entries));
    });
    if (STATES[how]) {
      node.firstChild.append(make("b", { role: "img", "aria-label": STATES[how], title: STATES[how] }, SIGNS[how]));
    }
    return node;
  }

  function drawTable() {
    const heading = (k) =>
      make("tr", { class: "nm-iteration" },
        make("th", { scope: "col", colspan: 2 }, `Iteration ${k} of ${state.iterations}`),
        make("th", { scope: "col", class: "nm-values" }, "value of f"));
    const rows = state.rows.flatMap(({ k, symbol, label, main, value }, i) => {
      const name = make("th", { scope: "row" }, prose("i", {}, symbol), " ", prose("span", {}, label));
      const row = make("tr", {}, name, ...(main.choices ? [cell(main, { colspan: 2 })] : [cell(main), cell(value)]));
      return k === state.rows[i - 1]?.k ? [row] : [heading(k), row];
    });
    body.replaceChildren(...rows);
  }

  function drawPicture() {
    if (ground !== model.get("ground")) picture.setGround(JSON.parse((ground = model.get("ground"))));
    picture.setFilm({ trails: state.trails, handles: [], axes: state.axes });
    picture.setView(state.view);
    picture.draw(state.trails.length, state.marks.map((mark) => [...mark, false]));
  }

  function draw() {
    const hadFocus = early && (root.contains(document.activeElement) || document.activeElement === document.body);
    const [last, keys] = [state, early ?? []];
    [state, early] = [JSON.parse(model.get("state")), null];
    const [kind, sentences] = state.said;
    const moved = state.question !== last.question;
    root.classList.remove("nm-busy");
    root.classList.toggle("nm-finished", Boolean(state.finish));
    title.textContent = state.title;
    [goal.textContent, data.textContent] = state.problem;
    if (moved) drawTable();
    if (kind === "wrong") for (const box of boxes()) box.setAttribute("aria-invalid", true);
    if (kind === "wrong" && choices().includes(document.activeElement)) document.activeElement.classList.add("nm-refused");
    said.style.setProperty("--nm-tone", model.get("colours")[SIGNS[state.finish ? "right" : kind] ?? "○"]);
    said.replaceChildren(...sentences.map((text, i) => prose("div", {}, i || kind === "hint" ? text : `<b>${SIGNS[kind]}</b> ${text}`)));
    if (!kind) said.append("Fill in the open line and press Enter. Two decimals or a fraction will do.");
    if (state.finish) said.append(make("div", { class: "nm-finish" }, make("b", {}, "Finished! "), state.finish[0]), state.finish[1]);
    drawPicture();
    sheet.scrollTop = sheet.scrollHeight;
    if (!hadFocus) return;
    if (state.finish) visit(fresh);
    else if (moved || (kind === "wrong" && boxes().length)) visit(boxes()[0] ?? choices()[0]);
    else if (!body.contains(document.activeElement)) visit(boxes().find(({ value }) => !value) ?? boxes()[0] ?? choices()[0]);
    if (moved && !state.finish) keys.forEach(replay);
  }

  // A quick typist is already on the next line when the verdict comes.
  function replay(key) {
    const target = document.activeElement;
    if (early) early.push(key);
    else if (press(key, target) || !target.matches("input")) return;
    else target.value = key === "Backspace" ? target.value.slice(0, -1) : target.value + key;
  }

  const again = button("Start again", () => send({ do: "again" }));
  const fresh = button("New problem", () => send({ do: "next" }));
  const help = [
    button("Check", () => enter(boxes().at(-1)), "Enter"),
    button("Hint", () => send({ do: "hint" }), "?"),
    button("Show me this step", () => send({ do: "show" }), "!"),
  ];
  help[0].classList.add("nm-check");
  fresh.classList.add("nm-fresh");
  const bar = make("div", { class: "nm-actions" }, ...help);
  const root = make(
    "div",
    // JupyterLab leaves the keys to us, and MathJax leaves a dollar sign alone.
    { class: "nm-canvas nm-practice tex2jax_ignore mathjax_ignore", "data-lm-suppress-shortcuts": true, role: "group", "aria-label": "Practice form" },
    make("div", { class: "nm-problem" }, title, goal, data),
    make("div", { class: "nm-work" }, sheet, said, bar),
    make("div", { class: "nm-scene" }, picture.root, make("div", { class: "nm-actions" }, again, fresh)),
  );
  root.addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (event.isComposing || ((event.ctrlKey || event.metaKey) && !event.altKey)) return;
    event.stopPropagation();
    const waits = early && (key.length === 1 || key === "Enter" || key === "Backspace");
    if (waits) early.push(key);
    if (waits || press(key, target)) event.preventDefault();
  });
  body.addEventListener("input", ({ target }) => target.removeAttribute("aria-invalid"));
  el.append(root);
  draw();
  model.on("change:state", draw);
  const resizing = new ResizeObserver(() => (sheet.scrollTop = sheet.scrollHeight));
  resizing.observe(sheet);
  return () => (resizing.disconnect(), model.off("change:state", draw));
}

export default { render };
