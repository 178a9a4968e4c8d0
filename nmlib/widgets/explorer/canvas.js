// Keep the picture and its sentences in step with the model, and pass on what the student does.

// A held handle keeps the pointer, so the browser need not find what lies under it at each move.
function holdHandle({ target, pointerId }) {
  target.closest(".noUi-handle")?.setPointerCapture(pointerId);
}

function render({ model, el }) {
  const picture = new Picture(model.get("styles"));
  const inset = make("svg", { class: "nm-inset" });
  const heading = make("div", { class: "nm-heading" });
  const sentences = make("div", { class: "nm-sentences" });
  const caption = make("div", { class: "nm-caption", "aria-live": "polite" });
  const follow = make("input", { type: "checkbox" });
  let film;
  let resting; // a timer, which runs out once the sliders have stopped
  let waiting = false; // for frames that have been asked for
  let shown = null; // [k, how many of its stages], while the student steps through one iteration
  let opened = null; // [how many stages are listed, which of them the student clicked]
  let held = null; // the iteration under the slider's handle, until it is let go

  const last = () => film.trails.length - 1;
  const iteration = () => Math.max(0, Math.min(held ?? model.get("iteration"), last()));
  const stagesOf = (k) => film.frames[k]?.[1] ?? []; // none until its frame has come
  const stageCount = () => (shown?.[0] === iteration() ? shown[1] : stagesOf(iteration()).length);

  function tell(name, value) {
    model.set(name, value);
    model.save_changes();
  }

  function askForFrames() {
    const isMissing = (k) => !film.frames[k];
    const missing = isMissing(iteration()) ? iteration() : film.trails.findIndex((_, k) => isMissing(k));
    if (missing < 0 || waiting) return;
    waiting = true;
    model.send({ film: film.number, missing });
  }

  function receive({ reset, frames }) {
    if (reset) {
      [follow.checked, shown, opened] = [false, null, null];
      return draw();
    }
    const reel = JSON.parse(frames);
    if (reel.number !== film.number) return;
    const awaited = !film.frames[iteration()];
    Object.assign(film.frames, reel.frames);
    film.fit = reel.fit ?? film.fit;
    waiting = false;
    if (awaited) closeIn(), draw();
    askForFrames();
  }

  function draw() {
    const k = iteration();
    if (shown?.[0] !== k) shown = null;
    if (film.frames[k] && opened?.[0] !== stageCount()) opened = null;
    root.classList.toggle("nm-waiting", !film.frames[k]);
    if (!film.frames[k]) return askForFrames();
    const [operation, all, items] = film.frames[k];
    const stages = all.slice(0, stageCount());
    // Of a whole iteration, the stage on show is the last that draws more than the new outline.
    const drawing = stages.findLastIndex(([, , marks]) => marks.some(([role]) => role !== "new"));
    const now = opened?.[1] ?? (shown || drawing < 0 ? stages.length - 1 : drawing);
    const singledOut = (shown || opened) && stages[now]?.[2].length;
    const recedes = (index) => Boolean(singledOut) && index !== now;
    picture.draw(k, stages.flatMap(([, , marks], index) => marks.map((mark) => [...mark, recedes(index)])));
    const outcome = stages.length === all.length ? `: ${operation}` : "";
    fill(heading, [k ? `Iteration ${k} of ${last()}${outcome}` : "Start"]);
    fill(
      sentences,
      stages.map(([title, text], index) => {
        const look = { class: index === now ? "nm-now" : "nm-other", "aria-expanded": index === now };
        const lines = text.split(/(?<=\$[.;] )(?=[$A-Z])/).map((line) => sketch("span", {}, ...asHtml(line)));
        return sketch("div", { ...look, role: "button", tabindex: 0 }, sketch("b", {}, `${title}. `), ...lines);
      }),
    );
    squeeze();
    if (shown && !opened) sentences.scrollTop = sentences.scrollHeight;
    if (film.inset) {
      const named = new Set(stages.flatMap(([, , , lit]) => lit));
      fill(inset, insetParts([...film.inset[2], ...items], named));
    }
  }

  // Long sentences get smaller type before they get a scroll bar.
  function squeeze() {
    for (const size of [100, 92, 85, 78]) {
      sentences.style.fontSize = `${size}%`;
      if (sentences.scrollHeight <= sentences.clientHeight + 1) break;
    }
  }

  function openStage(event) {
    const stage = event.target.closest(".nm-other");
    if (!stage || (event.key && !["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    event.stopPropagation();
    opened = [stageCount(), [...sentences.children].indexOf(stage)];
    draw();
  }
  for (const kind of ["click", "keydown"]) sentences.addEventListener(kind, openStage);

  function go(k, count) {
    if (k < 0 || k > last()) return;
    [shown, opened] = [count ? [k, count] : null, null];
    if (k === model.get("iteration")) draw();
    else tell("iteration", k);
  }

  // A dragged handle is read from the page. A message to the kernel for each move would have
  // JupyterLab redraw its toolbar and status bar, which takes longer than the picture does.
  const counter = new MutationObserver((changes) => {
    const handle = changes.find(({ target }) => target.matches(".nm-counter .noUi-active"))?.target;
    const k = Number(handle?.getAttribute("aria-valuenow"));
    if (!handle || k === iteration()) return;
    held = k;
    closeIn();
    draw();
  });

  function watchSliders() {
    const explorer = el.closest(".nm-explorer");
    if (!explorer) return;
    counter.observe(explorer, { subtree: true, attributeFilter: ["aria-valuenow"] });
    explorer.addEventListener("pointerdown", holdHandle);
  }

  function stepStage(by) {
    const [k, count] = [iteration(), stageCount() + by];
    if (count > stagesOf(k).length) go(k + 1, 1);
    else if (count >= 1) go(k, count);
    else if (k > 0) go(k - 1, stagesOf(k - 1).length);
  }

  // Scale the view about a place. It stops short of where the numbers would run out of digits.
  function zoom(factor, [x, y] = picture.view.map(([low, high]) => (low + high) / 2)) {
    const view = picture.view.map((ends, i) => ends.map((v) => [x, y][i] + (v - [x, y][i]) * factor));
    if (isUsable(view)) tell("view", view);
  }

  function isUsable(view) {
    return view.every(([low, high]) => high - low > 1e-12 * Math.abs(high) + 1e-100 && high - low < 1e100);
  }

  function currentPoints() {
    const marks = stagesOf(iteration()).flatMap((stage) => stage[2]);
    return marks.flatMap(([role, points]) => (picture.styles[role].framed ? points : []));
  }

  // The middle and the extent of this iteration along each axis.
  function extent() {
    return [0, 1].map((i) => {
      const values = currentPoints().map((point) => point[i]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      return [(low + high) / 2, high - low];
    });
  }

  function zoomIn() {
    const middle = extent().map(([centre]) => centre);
    zoom(0.5, middle.every(Number.isFinite) ? middle : undefined);
  }

  function closeIn() {
    if (!follow.checked || dragging) return;
    const spans = picture.view.map(([low, high]) => high - low);
    const box = extent();
    const factor = 1.5 * Math.max(...box.map(([, size], i) => size / spans[i]));
    const view = box.map(([centre], i) => [-1, 1].map((side) => centre + (side * factor * spans[i]) / 2));
    if (isUsable(view)) tell("view", view);
  }

  function fit() {
    follow.checked = false;
    tell("view", film.fit);
  }

  let dragging = null; // {handle} or {from}, the place that was grabbed
  picture.root.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const handle = event.target.dataset?.index;
    dragging = handle === undefined ? { from: picture.place(event) } : { handle: Number(handle) };
    picture.root.setPointerCapture(event.pointerId);
    event.preventDefault();
  });
  picture.root.addEventListener("pointermove", (event) => {
    if (!dragging) return;
    const place = picture.place(event);
    if (dragging.from) {
      const moved = (ends, i) => ends.map((v) => v + dragging.from[i] - place[i]);
      return tell("view", picture.view.map(moved));
    }
    const rounded = picture.view.map(([low, high], i) => {
      const grain = 10 ** Math.floor(Math.log10((high - low) / 60));
      return Number((Math.round(place[i] / grain) * grain).toPrecision(13));
    });
    tell("dragged", [dragging.handle, ...rounded]);
  });
  picture.root.addEventListener("lostpointercapture", () => (dragging = null));
  picture.root.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the notebook
    event.preventDefault();
    zoom(Math.exp(Math.max(-0.4, Math.min(0.4, event.deltaY / 200))), picture.place(event));
  });
  follow.addEventListener("change", () => (follow.checked ? closeIn() : fit()));

  function button(text, hint, action) {
    const node = make("button", { type: "button", title: hint, "aria-label": hint }, text);
    node.addEventListener("click", action);
    return node;
  }

  const bar = make(
    "div",
    { class: "nm-buttons" },
    button("«", "Previous iteration", () => go(iteration() - 1)),
    button("‹ stage", "Previous stage", () => stepStage(-1)),
    button("stage ›", "Next stage", () => stepStage(1)),
    button("»", "Next iteration", () => go(iteration() + 1)),
    make("span", { class: "nm-gap" }),
    button("+", "Zoom in", zoomIn),
    button("−", "Zoom out", () => zoom(2)),
    button("fit", "Show the whole run", fit),
    make("label", { title: "Zoom in on each iteration" }, follow, "follow"),
  );
  const side = make("div", { class: "nm-side" }, make("div", {}, heading, sentences, caption));
  const root = make("div", { class: "nm-canvas" }, make("div", { class: "nm-left" }, picture.root, bar), side);
  el.append(root);

  function loadFilm() {
    film = { fit: film?.fit ?? model.get("view"), ...JSON.parse(model.get("film")) };
    picture.setFilm(film);
    caption.textContent = film.caption;
    if (shown && shown[1] > stagesOf(shown[0]).length) shown = null;
    waiting = false;
    clearTimeout(resting);
    resting = setTimeout(askForFrames, 300);
    if (film.inset && !inset.parentNode) {
      const [width, height] = film.inset;
      inset.setAttribute("viewBox", `0 0 ${width} ${height}`);
      inset.classList.add(height > width ? "nm-tall" : "nm-wide");
      (height > width ? side : sentences).before(inset);
    }
  }

  const loadGround = () => picture.setGround(JSON.parse(model.get("ground")));
  const loadView = () => picture.setView(model.get("view"));
  loadFilm();
  loadGround();
  loadView();
  draw();
  const listeners = {
    "change:film": () => (loadFilm(), closeIn(), draw()),
    "change:ground": loadGround,
    "change:view": () => (loadView(), draw()),
    "change:iteration": () => ((held = null), closeIn(), draw()),
    "msg:custom": receive,
  };
  for (const [event, listener] of Object.entries(listeners)) model.on(event, listener);
  const resizing = new ResizeObserver(() => (watchSliders(), squeeze())); // first called once on the page
  resizing.observe(side);
  return () => {
    clearTimeout(resting);
    resizing.disconnect();
    counter.disconnect();
    for (const [event, listener] of Object.entries(listeners)) model.off(event, listener);
  };
}

export default { render };
