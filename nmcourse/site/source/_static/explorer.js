// An explorer without a kernel. The library's own script draws it, from a stand-in for the widget's
// model, and the controls choose among the runs that were recorded when the site was built.
"use strict";
(() => {
  const RUNS = new URL("../runs/", document.currentScript.src);

  function make(tag, properties = {}, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  }

  // A recording is a script that hands over its gzipped text.
  async function load(folder, name) {
    const script = make("script", { src: new URL(`${encodeURIComponent(folder)}/${name}.js`, RUNS) });
    await new Promise((onload, onerror) => document.head.append(Object.assign(script, { onload, onerror })));
    script.remove();
    const bytes = Uint8Array.from(atob(script.packed), (letter) => letter.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
  }

  class Model {
    listeners = {};
    constructor(state) {
      this.state = { ...state };
    }
    get(name) {
      return this.state[name];
    }
    set(name, value) {
      this.update({ [name]: value });
    }
    update(changes) {
      const changed = Object.keys(changes).filter((name) => changes[name] !== this.state[name]);
      Object.assign(this.state, changes);
      for (const name of changed) this.emit(`change:${name}`);
    }
    on(event, listener) {
      (this.listeners[event] ??= []).push(listener);
    }
    emit(event, message) {
      for (const listener of this.listeners[event] ?? []) listener(message);
    }
    save_changes() {}
    send() {} // a film comes whole, so no frame is ever asked for
  }

  function written(value) {
    if (typeof value === "boolean") return value ? "on" : "off";
    if (typeof value === "string") return value;
    const small = value && Math.abs(value) < 1e-3;
    return small ? Number(value.toPrecision(4)).toExponential() : String(Number(value.toPrecision(4)));
  }

  // A labelled control for one of a list of values.
  function control({ name, label, slider, values }, choose) {
    const readout = make("output");
    const ticked = typeof values[0] === "boolean";
    let input = make("input", { type: "checkbox" });
    if (slider) input = make("input", { type: "range", max: values.length - 1 });
    else if (!ticked) input = make("select", {}, ...values.map((text, value) => make("option", { value }, text)));
    input.name = name;
    input.addEventListener("input", () => choose(ticked ? input.checked : values[input.value]));
    const node = make("label", { className: slider ? "nm-slider" : "" }, make("span", {}, label), input);
    if (slider) node.append(readout);
    function show(value) {
      if (ticked) input.checked = value;
      else input.value = values.indexOf(value);
      input.ariaValueText = readout.value = written(value);
    }
    return { node, show };
  }

  function valuesHeld({ controls, runs, together }) {
    const label = (name) => controls.find((control) => control.name === name).label;
    const widest = together.filter((a) => !together.some((b) => b !== a && a.every((name) => b.includes(name))));
    const combined = widest.map((names) => names.map(label).join(" with ")).join("; ");
    const all = controls.length < 2 || widest[0]?.length === controls.length;
    const rule = all ? "" : "Moving one control may put the others back. ";
    const lines = controls.map(({ label, values }) => make("li", {}, `${label}: ${values.map(written).join(", ")}`));
    return make(
      "details",
      { className: "nm-held" },
      make("summary", {}, `This page holds ${runs.length} runs. ${rule}See their values`),
      make("ul", {}, ...lines),
      make("p", {}, all ? "" : combined ? `Each changes alone, and also ${combined}. ` : "Each changes alone. ",
        "For any other value, start or function, run the notebook."),
    );
  }

  async function bringToLife(root) {
    const held = JSON.parse(root.dataset.held);
    const { runs, grounds } = held;
    const cache = {};
    const recording = (name) => (cache[name] ??= load(held.folder, name).catch((error) => {
      delete cache[name];
      message.textContent = "That run could not be loaded. Check the connection, and try again.";
      throw error;
    }));
    const message = make("p", { className: "nm-trouble", role: "alert" });
    root.replaceChildren(message);
    const [film, ground] = await Promise.all([recording("film-0"), recording("ground-0")]);
    const model = new Model({ ...held.model, film, ground });
    let wanted = 0; // the run that the controls name
    let shown = 0; // the run in the picture
    let playing = null;

    async function showRun(number, iteration) {
      wanted = number;
      controls.forEach(({ show }, i) => show(runs[number].values[i]));
      const film = await recording(`film-${number}`);
      if (wanted !== number) return;
      const [was, before, last] = [model.get("iteration"), runs[shown].iterations, runs[number].iterations];
      iteration ??= was === before && before > 1 ? last : Math.min(Math.max(was, 1), last);
      root.dataset.run = shown = number;
      message.textContent = "";
      model.update({ film, iteration });
      showIteration();
    }

    // Of the runs with this value, the one that leaves most of the other controls where they are.
    function choose(i, value) {
      const apart = (run, other) => run.values.filter((v, j) => v !== other.values[j]).length;
      const cost = (run) => 100 * apart(run, runs[wanted]) + apart(run, runs[0]);
      const [best] = runs.filter((run) => run.values[i] === value).sort((a, b) => cost(a) - cost(b));
      showRun(best ? runs.indexOf(best) : wanted);
    }

    // The closest contours that cover the view, or else the widest.
    let covering = 0;
    async function showGround() {
      const view = model.get("view");
      const covers = (box) => view.every(([low, high], i) => box[i][0] <= low && high <= box[i][1]);
      const byWidth = [...grounds].sort(([a], [b]) => a[1] - a[0] - (b[1] - b[0]));
      const number = (covering = grounds.indexOf(byWidth.find(covers) ?? byWidth.at(-1)));
      const ground = await recording(`ground-${number}`);
      if (number === covering) model.set("ground", ground);
    }

    const counter = make("input", { type: "range", name: "iteration" });
    const count = make("output");
    counter.addEventListener("input", () => model.set("iteration", Number(counter.value)));
    function showIteration() {
      counter.max = runs[shown].iterations;
      counter.value = count.value = model.get("iteration");
    }

    function setPlaying(on) {
      const atEnd = () => model.get("iteration") >= runs[shown].iterations;
      const step = () => (atEnd() ? setPlaying(false) : model.set("iteration", model.get("iteration") + 1));
      if (on && atEnd()) model.set("iteration", 0);
      clearInterval(playing);
      playing = on ? setInterval(step, 600) : null;
      play.textContent = on ? "Pause" : "Play";
    }

    function reset() {
      setPlaying(false);
      model.emit("msg:custom", { reset: true });
      model.set("view", held.model.view);
      showRun(0, held.model.iteration);
    }

    const play = make("button", { type: "button", onclick: () => setPlaying(!playing) }, "Play");
    const controls = held.controls.map((about, i) => control(about, (value) => choose(i, value)));
    const entries = Object.entries(held.entries).map(([name, text]) => make("span", {}, `${name}: `, make("code", {}, text)));
    const row = (...children) => make("div", { className: "nm-row" }, ...children);
    const picture = make("div");
    root.append(
      row(...entries),
      picture,
      row(
        play,
        make("label", { className: "nm-slider" }, make("span", {}, "iteration"), counter, count),
        make("button", { type: "button", onclick: reset }, "Reset"),
      ),
      row(...controls.map(({ node }) => node)),
      valuesHeld(held),
    );
    model.on("change:iteration", showIteration);
    model.on("change:view", showGround);
    nmCanvas.render({ model, el: picture });
    await showRun(0, held.model.iteration);
  }

  // An explorer loads its first run as it comes near the screen.
  const near = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        near.unobserve(target);
        bringToLife(target);
      }
    },
    { rootMargin: "1500px" },
  );
  document.querySelectorAll(".nm-explorer[data-held]").forEach((root) => near.observe(root));
})();
