// A still stands in for each widget until that is live and drawn. Then the two change places.

function lhDrawStills() {
  for (const el of document.querySelectorAll(".lh-still [data-script]")) {
    const state = JSON.parse(el.dataset.model);
    const model = { get: (name) => state[name], on() {}, send() {} };
    el.replaceChildren();
    lhScripts[el.dataset.script].render({ model, el })?.();
    el.classList.replace("lh-readout", "lh-still-readout"); // so that only live ones are found
    delete el.dataset.script;
    delete el.dataset.model;
  }
  document.querySelectorAll(".lh-still input[type=file]").forEach((input) => input.remove());
}

function lhAddStills(cells) {
  cells.forEach((html, index) => html && (document.getElementById(`cell-${index}`).innerHTML = html));
  lhDrawStills();
  lhGoToStep();
}

function lhStart() {
  lhDrawStills();
  lhMarkCurrentStep();
  lhOfferKeeping();
  lhExplainTerms();
  lhGroupEquations();
  document.getElementById("lh-hand-in").onclick = lhHandIn;
  lhGoToStep();
}

function isDrawn(live, still) {
  const count = (root, selector) => root.querySelectorAll(selector).length;
  if (live.querySelector(".jupyter-widgets-error-widget")) return true;
  if (lhRestoring || count(live, ".lh-exercise") < count(still, ".lh-exercise")) return false;
  if (count(live, ".lh-form, .lh-drop, .lh-stage") < count(still, ".lh-form, .lh-drop, .lh-stage")) return false;
  if (!still.querySelector(".lh-panel")) return true;
  const readout = live.querySelector(".lh-readout");
  // A run that takes long must show its progress and its Cancel.
  if (!readout || (readout.dataset.state === "busy" && !readout.querySelector("progress[value]"))) return false;
  return [...live.querySelectorAll(".lh-chart")].every((chart) => chart.querySelector(".bqplot .curve, .bqplot .label"));
}

const distance = (el) => {
  const { top, bottom } = el.getBoundingClientRect();
  return Math.max(0, top - innerHeight, -bottom);
};
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

// Called by the extension as Voila starts. What is on the screen comes alive first.
async function lhRender(app, rendermime, Widget) {
  // Voila sets an empty text at once, which would fetch all of MathJax for nothing.
  const typeset = rendermime.latexTypesetter.typeset.bind(rendermime.latexTypesetter);
  rendermime.latexTypesetter.typeset = (text) => /\$|\\begin|\\[([]/.test(text.textContent) && typeset(text);
  await app.started;
  document.querySelectorAll(".jp-RenderedMarkdown").forEach(rendermime.latexTypesetter.typeset);
  async function show({ output, live, still }) {
    const renderer = rendermime.createRenderer(rendermime.preferredMimeType(output.data, "any"));
    renderer.addClass("jp-OutputArea-output");
    Widget.attach(renderer, live);
    await renderer.renderModel(output).catch((error) => live.append(`This could not be shown. ${error.message}`));
    if (!still) return;
    while (!isDrawn(live, still)) await pause(40);
    still.remove();
  }
  // A folded step costs nothing until it is opened.
  const isOpen = ({ live }) => !live.closest(".lh-deeper:not([open])");
  const waiting = new Set(lhOutputs);
  while (waiting.size) {
    const due = [...waiting].filter(isOpen);
    const [bare, covered] = [due.filter(({ still }) => !still), due.filter(({ still }) => still)];
    bare.forEach((each) => waiting.delete(each) && show(each));
    if (!covered.length) {
      await new Promise((resolve) => addEventListener("toggle", resolve, { capture: true, once: true }));
      continue;
    }
    const far = new Map(covered.map((each) => [each, distance(each.still)]));
    const [next] = covered.sort((a, b) => far.get(a) - far.get(b));
    waiting.delete(next);
    await Promise.race([show(next), pause(far.get(next) ? 300 : 1500)]);
  }
}

// Called once the kernel has run the notebook, with each cell's outputs.
function lhWake(cells) {
  lhWaitFor({});
  window.lhOutputs = cells.flatMap((outputs, index) => outputs.map((output, position) => {
    const cell = document.getElementById(`cell-${index}`);
    const still = cell.querySelector(`[data-output="${position}"]`);
    const live = Object.assign(document.createElement("div"), { className: "lh-live" });
    live.style.gridRow = position + 1;
    if (still) still.style.gridRow = position + 1;
    if (still) still.after(live);
    else cell.append(live);
    return { output, live, still };
  }));
  // A notebook that has changed since, or has failed, leaves stills with nothing behind them.
  document.querySelectorAll(".lh-still:not([style])").forEach((still) => still.remove());
  if (!cells.at(-1).length) lhRestoring = false; // it has nothing to keep
  lhWatchKernel();
  const add = (tag, properties) => document.head.append(Object.assign(document.createElement(tag), properties));
  add("link", { rel: "stylesheet", href: `${lhBase}voila/templates/lab/static/theme-light.css` });
  add("script", { src: `${lhConfig().fullStaticUrl}/voila.js` });
}
