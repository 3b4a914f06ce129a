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

addEventListener("DOMContentLoaded", () => {
  document.querySelector('link[href="data:;base64,="]')?.remove(); // Voila's blank icon
  const cells = document.getElementById("rendered_cells");
  const cards = cells.querySelectorAll(".celltag_card");
  cards.forEach((card) => card.closest("[cell-index]").classList.add("lh-card"));
  if (cards.length) cells.classList.add("lh-gallery");
  else addContents(cells);
});
