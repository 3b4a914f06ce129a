// What every tutorial's page does: its banners, its contents, and the watch on its kernel.

const lhBase = document.currentScript.dataset.baseUrl;
const lhConfig = () => JSON.parse(document.getElementById("jupyter-config-data").textContent);
const xsrf = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "";
const ask = (path) => fetch(lhBase + path, { headers: { "X-XSRFToken": xsrf() } }); // a hub requires it

// Without this cookie Voila refuses the page's own request to stop its kernel, which then leaks.
if (!xsrf()) {
  const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
  const token = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
  document.cookie = `_xsrf=${token};path=${lhBase};SameSite=Strict`;
}

// Shows one message of each kind at the top of the window. With no parts, takes it away.
function lhBanner(kind, ...parts) {
  const make = (tag, className) => Object.assign(document.createElement(tag), { className });
  const banners = document.querySelector(".lh-banners") ?? document.body.appendChild(make("div", "lh-banners"));
  const shown = banners.querySelector(`.lh-${kind}`);
  if (!parts.length) return shown?.remove();
  const banner = shown ?? banners.appendChild(make("p", `lh-${kind}`));
  banner.role = kind === "progress" ? "status" : "alert";
  banner.replaceChildren(...parts);
}

const lhButton = (textContent, onclick) => Object.assign(document.createElement("button"), { textContent, onclick });

function lhWaitFor({ doing, done }) {
  if (!doing) return lhBanner("progress");
  const bar = Object.assign(document.createElement("progress"), done ? { value: done } : {});
  lhBanner("progress", `${doing}…`, bar);
}

function lhRefuse(text, seconds) {
  lhWaitFor({});
  lhBanner("lost", text);
  if (seconds) setTimeout(() => location.reload(), seconds * 1000);
}

async function lhFollowProgress() {
  const progress = await ask("lhwidgets/api/progress").then((reply) => reply.json()).catch(() => ({}));
  lhWaitFor(progress);
  if (progress.doing) setTimeout(lhFollowProgress, 1000);
}

function lhMarkCurrentStep() {
  const links = [...document.querySelectorAll('.lh-contents a[href^="#"]')];
  const passed = (link) => document.querySelector(link.hash).getBoundingClientRect().top < innerHeight / 3;
  const mark = () => {
    const current = links.findLast(passed);
    links.forEach((link) => (link.ariaCurrent = link === current ? "true" : null));
    const [where, step] = [document.querySelector(".lh-where"), parseInt(current?.textContent)];
    where.hidden = !step;
    where.textContent = `Step ${step} of ${links.filter((link) => parseInt(link.textContent)).length}`;
  };
  links.forEach((link) => (link.onclick = () => lhUnfold(document.querySelector(link.hash))));
  addEventListener("scroll", mark, { passive: true });
  mark();
}

// The browser would do this only once the whole page had come, which may be many seconds later.
function lhGoToStep() {
  if (performance.getEntriesByType("navigation")[0]?.type !== "navigate") return;
  const target = document.getElementById(location.hash.slice(1));
  lhUnfold(target);
  target?.scrollIntoView();
}

// Stop the kernel when the tab goes, and say so if the kernel goes first.
function lhWatchKernel() {
  const { kernelId, crowded } = lhConfig();
  document.body.dataset.crowded = crowded;
  const watching = setInterval(async () => {
    const reply = await ask(`api/kernels/${kernelId}`).catch(() => ({}));
    if (reply.status === 404) clearInterval(watching);
    if (!reply.ok) {
      const text = "This page has lost its connection to Python, so its controls no longer work.";
      return lhBanner("lost", text, lhButton("Reload", () => location.reload()));
    }
    lhBanner("lost");
    document.body.dataset.crowded = (await reply.json()).crowded;
    dispatchEvent(new Event("lh-crowd"));
  }, 15_000);

  let stopped = false;
  function stop() {
    const form = new FormData();
    form.append("_xsrf", xsrf());
    stopped ||= navigator.sendBeacon(`${lhBase}voila/api/shutdown/${kernelId}`, form);
  }
  // Voila would stop it on "beforeunload" even when the reader is being asked, and may stay.
  addEventListener("beforeunload", (event) => {
    event.stopImmediatePropagation();
    if (!event.defaultPrevented) stop();
  });
  addEventListener("pagehide", stop); // phones fire only this
  addEventListener("pageshow", (event) => event.persisted && location.reload());
}
