// Sends a chosen or dropped file to Python.

const TEMPLATE = `<button class="lh-choose"></button><input type="file" hidden>
  <div class="lh-ways">
    <small>CSV, text or a workbook. You can also drop it here.</small>
    <button class="lh-paste">Paste cells</button><button class="lh-template">Get a template</button>
    <textarea hidden rows="2" aria-label="Paste cells here"
      placeholder="Copy cells with their headings, and paste them here"></textarea>
  </div>
  <p role="status"></p><p role="alert"></p>
  <details class="lh-preview" open><summary></summary><div tabindex="0"><table></table></div></details>
  <details class="lh-left-out"><summary>What became of each column and row</summary><div tabindex="0"></div></details>`;

function tableRow(tag, cells, roles) {
  const row = element("tr", {}, ...cells.map((textContent) => element(tag, { textContent })));
  roles.forEach((role, index) => role && row.children[index + 1].classList.add("lh-taken"));
  return row;
}

function render({ model, el }) {
  el.innerHTML = TEMPLATE;
  el.classList.add("lh-drop");
  el.dataset.lmSuppressShortcuts = "true";
  const find = (selector) => el.querySelector(selector);
  const [button, input, box] = [".lh-choose", "input", "textarea"].map(find);
  const [status, alert] = ["[role=status]", "[role=alert]"].map(find);

  function show() {
    button.textContent = model.get("label");
    status.textContent = model.get("status");
    alert.textContent = model.get("error");
    find(".lh-ways").hidden = !model.get("template").name;

    const { name, roles = [], rows = [] } = model.get("preview");
    const meanings = roles.some(Boolean) ? [tableRow("th", ["", ...roles], roles)] : [];
    find(".lh-preview").hidden = rows.length === 0;
    find(".lh-preview summary").textContent = `Top of ${name}`;
    find("table").replaceChildren(...meanings, ...rows.map((row) => tableRow("td", row, roles)));

    const reasons = [
      ...Object.entries(model.get("fates")).map(([heading, fate]) => [`Column “${heading}”`, fate]),
      ...Object.entries(model.get("left_out")).map(([reason, rows]) => [reason, `rows ${rows}`]),
    ];
    find(".lh-left-out").hidden = reasons.length === 0;
    find(".lh-left-out div").replaceChildren(
      ...reasons.map(([reason, list]) => element("p", { textContent: `${reason}: ${list}.` })),
    );
  }

  async function send(file) {
    if (!file) return;
    const { name, size } = file;
    try {
      const limit = model.get("max_bytes");
      if (size > limit) throw new Error(`it is larger than the limit of ${limit / 2 ** 20} MB.`);
      status.textContent = `Reading ${name}…`;
      await sendInPieces(model, file, { name });
    } catch (error) {
      show();
      alert.textContent = `${name} was not read: ${error.message}`;
    }
    input.value = ""; // so that the same file, corrected, can be chosen again
  }

  button.onclick = () => input.click();
  input.onchange = () => send(input.files[0]);
  el.ondragover = (event) => event.preventDefault();
  el.ondrop = (event) => { event.preventDefault(); send(event.dataTransfer.files[0]); };
  find(".lh-paste").onclick = () => { box.hidden = !box.hidden; box.focus(); };
  box.onpaste = (event) => {
    event.preventDefault();
    box.hidden = true;
    send(new File([event.clipboardData.getData("text/plain")], "The pasted table"));
  };
  find(".lh-template").onclick = () => saveFile(model.get("template").name, [model.get("template").text]);
  for (const name of ["status", "error", "preview", "left_out", "fates"]) model.on(`change:${name}`, show);
  model.on("msg:custom", show);
  show();
}

export default { render };
