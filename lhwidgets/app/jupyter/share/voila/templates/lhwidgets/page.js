// Without this cookie Voila refuses the page's own request to stop its kernel, which then leaks.
if (!/\b_xsrf=/.test(document.cookie)) {
  const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
  const token = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
  document.cookie = `_xsrf=${token};path=${document.currentScript.dataset.baseUrl};SameSite=Strict`;
}

function addContents(cells) {
  const link = (textContent, href) => Object.assign(document.createElement("a"), { textContent, href });
  const headings = [...cells.querySelectorAll(".jp-RenderedMarkdown h2")];
  const links = headings.map((heading, index) => {
    heading.id = `step-${index + 1}`;
    return link(heading.textContent.replace("¶", ""), `#${heading.id}`);
  });
  const contents = Object.assign(document.createElement("nav"), { className: "lh-contents" });
  contents.setAttribute("aria-label", "Contents");
  contents.append(link("← All tutorials", "index.ipynb"), ...links);
  cells.querySelector("[cell-index]").after(contents);

  const markCurrent = () => {
    const current = headings.findLastIndex((h) => h.getBoundingClientRect().top < innerHeight / 3);
    links.forEach((each, index) => (each.ariaCurrent = index === current ? "true" : null));
  };
  addEventListener("scroll", markCurrent, { capture: true, passive: true });
}

// Stop the kernel when the tab goes, and say so if the kernel goes first.
function watchKernel() {
  const { baseUrl, kernelId } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  const textContent = "This page has lost its connection to Python, so its controls no longer work. Reload it.";
  const banner = Object.assign(document.createElement("p"), { className: "lh-lost", role: "alert", textContent });
  const watching = setInterval(async () => {
    const status = await fetch(`${baseUrl}api/kernels/${kernelId}`).then((reply) => reply.status, () => 0);
    if (status === 200) banner.remove();
    else document.body.append(banner);
    if (status === 404) clearInterval(watching);
  }, 15_000);

  // Voila does this on "beforeunload", which phones and tablets never fire.
  let stopped = false;
  addEventListener("beforeunload", () => (stopped = true));
  addEventListener("pagehide", () => {
    const form = new FormData();
    form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
    if (!stopped) navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
  });
  addEventListener("pageshow", (event) => event.persisted && location.reload());
}

addEventListener("DOMContentLoaded", () => {
  document.querySelector('link[href="data:;base64,="]')?.remove(); // Voila's blank icon
  addContents(document.getElementById("rendered_cells"));
  watchKernel();
});
