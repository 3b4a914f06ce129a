// Helps with reading a tutorial: the glossary, long equations, the folded steps, and the page to hand in.

function lhExplainTerms() {
  const tip = Object.assign(document.createElement("div"), { className: "lh-meaning", role: "tooltip", hidden: true });
  document.querySelector("main").append(tip);
  function show({ target }) {
    if (target === tip) return;
    const term = target.closest?.(".lh-term");
    if ((tip.hidden = !term)) return;
    tip.textContent = term.getAttribute("aria-description");
    const { left, bottom } = term.getBoundingClientRect();
    tip.style.left = `${Math.max(8, Math.min(left, innerWidth - 316))}px`;
    tip.style.top = `${bottom + scrollY}px`;
  }
  for (const kind of ["pointerover", "focusin"]) addEventListener(kind, show);
  addEventListener("keydown", ({ key }) => key === "Escape" && (tip.hidden = true));
}

// MathML breaks no lines. So an equation is grouped into parts that a narrow page can wrap: first
// at the gaps between equations, and then after a sign that is outside any bracket.
function lhGroupEquations() {
  const make = (tag) => document.createElementNS("http://www.w3.org/1998/Math/MathML", tag);
  for (const whole of document.querySelectorAll('math[display="block"] > mrow:only-child')) {
    const terms = [...whole.children];
    let [equation, part, depth] = [null, null, 0];
    whole.classList.add("lh-equations");
    for (const term of terms) {
      if (term.matches('mspace:is([width="1em"], [width="2em"])')) {
        term.remove();
        equation = part = null;
        continue;
      }
      equation ??= whole.appendChild(make("mrow"));
      (part ??= equation.appendChild(make("mrow"))).append(term);
      const sign = term.matches("mo") ? term.textContent : "";
      depth += /[([{]/.test(sign) - /[)\]}]/.test(sign);
      if (!depth && /[=+]/.test(sign)) part = null;
    }
    // A sign keeps its spacing only with a symbol in its part, and something after it.
    for (const each of whole.querySelectorAll(":scope > mrow > mrow")) each.append(make("mi"));
  }
}

function lhUnfold(target) {
  for (let fold = target?.closest(".lh-deeper"); fold; fold = fold.parentElement.closest(".lh-deeper")) fold.open = true;
}

// The steps that the reader has open, with their settings, charts and predictions, as one file.
async function lhHandIn() {
  const button = document.getElementById("lh-hand-in");
  const open = (el) => !el.closest(".lh-deeper:not([open])");
  const unfinished = () => [...document.querySelectorAll('.lh-still, .lh-readout[data-state="busy"]')].some(open);
  button.disabled = true;
  for (let waited = 0; unfinished(); waited += 200) {
    if (waited > 60_000) {
      button.disabled = false;
      return notify("unused", "Some steps are still working, so nothing was downloaded. Try again when they have finished.");
    }
    document.body.dataset.crowded = false; // so that steps off the screen are drawn
    dispatchEvent(new Event("lh-crowd"));
    await pause(200);
  }
  const make = (tag, properties, ...children) => {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  };
  function settingsOf(panel) {
    const entered = [...panel.querySelectorAll(".lh-field")].map((field) => {
      const [input, ticked] = [field.querySelector("input, select"), [...field.querySelectorAll(":checked")]];
      const many = field.matches(".lh-choices") && ticked.map((box) => box.value).join(", ");
      const value = many || (input.type === "checkbox" ? (input.checked ? "yes" : "no") : input.value || input.placeholder);
      return value && `${field.querySelector("label").textContent}: ${value}`;
    });
    const files = [...panel.querySelectorAll(".lh-drop [role=status]")].map((each) => each.textContent);
    return make("p", { className: "lh-note" }, [...files, ...entered].filter(Boolean).join("; "));
  }
  function copyOf(el) {
    if (el.matches("h2, h3")) return make(el.tagName, {}, el.textContent);
    const copy = (el.querySelector(".lh-main") ?? el).cloneNode(true);
    copy.querySelectorAll(".bqplot > svg").forEach((svg) => Object.assign(svg.style, { width: "100%", height: "100%" }));
    copy.querySelectorAll("button, input, .lh-stage-buttons, .lh-files, .lh-probe, .lh-value").forEach((each) => each.remove());
    copy.querySelectorAll("details").forEach((each) => (each.open = true));
    if (el.dataset.stage === "predict") copy.append(make("p", {}, "No prediction was made."));
    return el.matches(".lh-panel") ? make("div", { className: "lh-panel" }, copy, settingsOf(el)) : copy;
  }
  const steps = [...document.querySelectorAll("main :is(h2, h3, .lh-panel, .lh-exercise)")].filter(open);
  const kept = steps.filter((el, index) => !el.matches("h2, h3") || steps[index + 1]?.matches(".lh-panel, .lh-exercise"));
  const rules = [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules].map((rule) => rule.cssText));
  const style = rules.filter((rule) => /lh-|bqplot|widget-(v?box|html)/.test(rule)).join("\n");
  dispatchEvent(new Event("beforeprint")); // so that the drawings scale, as they do on paper
  const copies = kept.map(copyOf);
  dispatchEvent(new Event("afterprint"));
  const page = make("html", { lang: "en" },
    make("head", { innerHTML: '<meta charset="utf-8">' }, make("title", {}, document.title), make("style", {}, style)),
    make("body", {}, make("main", { className: "lh-page lh-handed-in" },
      make("h1", {}, document.title), make("p", {}, `My work, ${new Date().toLocaleString()}`), ...copies)));
  const href = URL.createObjectURL(new Blob([`<!doctype html>${page.outerHTML}`], { type: "text/html" }));
  make("a", { href, download: `${location.pathname.split("/").pop().replace(/\.ipynb$/, "")}_my_work.html` }).click();
  button.disabled = false;
}
