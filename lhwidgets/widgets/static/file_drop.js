// Sends a chosen or dropped file to Python, in pieces that fit the server's message limit.

const PIECE = 2 ** 22;
const TEMPLATE = `<button></button><input type="file" hidden>
  <p role="status"></p><p role="alert"></p>`;

function render({ model, el }) {
  el.innerHTML = TEMPLATE;
  el.classList.add("lh-drop");
  el.dataset.lmSuppressShortcuts = "true";
  const [button, input, status, alert] = el.children;

  function show() {
    button.textContent = model.get("label");
    status.textContent = model.get("status");
    alert.textContent = model.get("error");
  }

  async function send(file) {
    if (!file) return;
    const { name, size } = file;
    try {
      const limit = model.get("max_bytes");
      if (size > limit) throw new Error(`it is larger than the limit of ${limit / 2 ** 20} MB.`);
      status.textContent = `Reading ${name}…`;
      for (let start = 0; start === 0 || start < size; start += PIECE) {
        const bytes = await file.slice(start, start + PIECE).arrayBuffer();
        model.send({ name, size, start, last: start + PIECE >= size }, undefined, [bytes]);
      }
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
  for (const event of ["change:status", "change:error", "msg:custom"]) model.on(event, show);
  show();
}

export default { render };
