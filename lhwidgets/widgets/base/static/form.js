// Draws the fields that Python describes, and writes what the user enters to `edits`.

function numberText(value) {
  if (typeof value !== "number") return value ?? "";
  return String(Math.abs(value) >= 1e4 ? Math.round(value) : Number(value.toPrecision(4)));
}

// Text that is not plainly a number goes to Python as it is, to be refused by name.
function parseNumber(typed) {
  const text = typed.trim().replace("−", "-");
  if (text === "") return null;
  const decimal = /^-?[1-9]\d{0,2},\d{3}$/.test(text) ? text : text.replace(",", ".");
  return Number.isFinite(Number(decimal)) ? Number(decimal) : typed;
}

// Each builder returns the field's inputs, and a function that shows a value in them.
const builders = {
  number(field, enter) {
    const box = element("input", { type: "text", inputMode: "decimal", placeholder: field.blank });
    const slider = element("input", { type: "range" });
    if (field.blank.length > 6) box.style.width = `${field.blank.length + 2}ch`; // or the word is cut off
    let typing = false;
    box.oninput = () => (typing = true);
    box.onchange = box.onblur = () => {
      if (typing) { typing = false; enter(parseNumber(box.value)); }
    };
    box.onkeyup = (event) => event.key === "Enter" && box.onchange(); // JupyterLab stops the change event
    slider.oninput = () => enter(Number(slider.value));
    const show = ({ low, high, step }, value, edited) => {
      if (!typing) box.value = edited ? (value ?? "") : numberText(value);
      Object.assign(slider, { min: low, max: high, step });
      if (typeof value === "number") slider.value = value;
    };
    return ["low" in field ? [box, slider] : [box], show];
  },
  choice(field, enter) {
    const select = element("select", {}, ...field.options.map((words) => new Option(words, words)));
    select.onchange = () => enter(select.value);
    return [[select], (_, value) => (select.value = select.title = value)];
  },
  words(field, enter) {
    const box = element("input", { type: "text", maxLength: field.longest ?? 80, onchange: () => enter(box.value) });
    return [[box], (_, value) => document.activeElement === box || (box.value = value)];
  },
  toggle(_field, enter) {
    const box = element("input", { type: "checkbox", onchange: () => enter(box.checked) });
    return [[box], (_, value) => (box.checked = value)];
  },
  choices(field, enter) {
    const agree = (one, other) => (one.value === field.alone) === (other.value === field.alone);
    const onchange = ({ target }) => enter(boxes.filter((box) => box.checked && agree(box, target)).map((box) => box.value));
    const boxes = field.options.map((value) => element("input", { type: "checkbox", value, onchange }));
    const labels = boxes.map((box) => element("label", {}, box, box.value));
    const show = (_, values) => boxes.forEach((box) => (box.checked = [values].flat().includes(box.value)));
    return [[element("div", { role: "group" }, ...labels)], show];
  },
};

// A long note, such as a credit, shows its first sentences and folds the rest away.
function showNote(note, text) {
  const cut = text.length > 240 ? text.lastIndexOf(". ", 130) + 1 : 0;
  const rest = element("details", {}, element("summary", { textContent: "More" }), text.slice(cut));
  note.replaceChildren(...(cut ? [text.slice(0, cut), rest] : text ? [text] : []));
}

function buildRow(field, enter) {
  const [inputs, showValue] = builders[field.kind](field, enter);
  const label = element("label", { onclick: () => { inputs[0].focus(); inputs[0].click(); } });
  const note = element("small");
  const row = element("div", { className: `lh-field lh-${field.kind}` }, label, ...inputs, note);
  row.dataset.field = field.name;
  const show = (current, edits) => {
    const edited = current.name in edits;
    label.textContent = current.label;
    if (note.dataset.text !== current.note) showNote(note, (note.dataset.text = current.note));
    inputs.forEach((input) => input.setAttribute("aria-label", current.label));
    showValue(current, edited ? edits[current.name] : current.value, edited);
  };
  return { row, show, advanced: field.advanced };
}

// ipywidgets sends no change until the last one is acknowledged, which it never is if the
// connection drops in between. It has no public way to stop waiting.
function initialize({ model }) {
  let inner = {};
  model.on("change:edits", (changed) => (inner = changed ?? inner));
  // An acknowledgement may still come late, and would be counted below zero.
  const _handle_status = (status) => inner._pending_msgs > 0 && Object.getPrototypeOf(inner)._handle_status.call(inner, status);
  afterReconnecting(model, () => Object.assign(inner, { _pending_msgs: 0, _msg_buffer: null, _handle_status }));
}

function render({ model, el }) {
  const save = (edits) => { model.set("edits", edits); model.save_changes(); };
  const reset = element("button", { textContent: "Reset", onclick: () => save({}) });
  const title = element("span");
  const heading = element("div", { className: "lh-form-title" }, title, reset);
  const body = element("div");
  const more = element("details");
  const error = element("p", { className: "lh-form-error", role: "alert" });
  el.classList.add("lh-form");
  el.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the arrow keys for itself
  el.append(heading, body, more, error);

  let rows = [];
  let drawn = null;
  function update() {
    const fields = model.get("described");
    const edits = model.get("edits");
    // Rows are rebuilt only when they must be, so that a drag or the focus survives an update.
    const shape = JSON.stringify(fields.map((f) => [f.name, f.kind, f.options, "low" in f]));
    if (shape !== drawn) {
      drawn = shape;
      rows = fields.map((f) => buildRow(f, (value) => save({ ...model.get("edits"), [f.name]: value })));
      const pick = (advanced) => rows.filter((r) => r.advanced === advanced).map((r) => r.row);
      body.replaceChildren(...pick(false));
      const textContent = fields.length === 1 ? fields[0].label : "More settings";
      more.replaceChildren(element("summary", { textContent }), ...pick(true));
      more.hidden = pick(true).length === 0;
    }
    rows.forEach((row, index) => row.show(fields[index], edits));
    title.textContent = model.get("title");
    heading.hidden = !model.get("title") || fields.length === 0;
    reset.hidden = Object.keys(edits).length === 0;
    error.textContent = model.get("error");
  }
  for (const name of ["title", "described", "edits", "error"]) model.on(`change:${name}`, update);
  update();
  return reportPlace(model, el, true); // a panel speaks for its own forms
}

export default { initialize, render };
