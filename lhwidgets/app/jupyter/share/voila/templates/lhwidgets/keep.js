// Keeps the reader's settings in the page's address, and their files in the browser's storage.

const linked = new URLSearchParams(location.search);
for (const name of [...linked.keys()]) if (!name.includes(".")) linked.delete(name); // such as a token
const address = (query) => location.pathname + (query ? `?${query}` : "") + location.hash;
history.replaceState(null, "", address(linked.toString()));

function inStorage(mode, act) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("lhwidgets", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("pages");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      try {
        const change = opening.result.transaction("pages", mode);
        const request = act(change.objectStore("pages"));
        change.oncomplete = () => resolve(request.result);
        change.onabort = () => reject(change.error);
      } catch (error) {
        reject(error);
      }
      opening.result.close();
    };
  });
}

let unsaved = false; // whether leaving now would lose a file
let forgotten = false;
let hasFiles = false;
let lhRestoring = true;
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

// Someone else's link shows their case, so the reader's own files stay out of it.
const comingBack = inStorage("readonly", (pages) => pages.get(location.pathname))
  .catch(() => null) // nothing can have been kept, and saving will say so
  .then((kept) => {
    const foreign = kept && linked.size > 0 && kept.query !== linked.toString();
    const own = (foreign ? null : kept) ?? { query: linked.toString(), private: {}, files: {} };
    lhRestoring &&= own.query !== "" || Object.keys(own.files).length > 0;
    document.documentElement.classList.toggle("lh-restoring", lhRestoring);
    return { ...own, foreign };
  });

function notify(kind, text, ...more) {
  lhBanner(kind, text, ...more, lhButton("Close", () => lhBanner(kind)));
}

// Called by the widget `Keeper`, with its model.
async function lhKeep(model, sendInPieces) {
  const { query, foreign, files, private: entries } = await comingBack;
  const fetching = new Set();
  let [saving, first] = [Promise.resolve(), true];

  function onKept() {
    const kept = model.get("kept");
    if (!kept.unused || forgotten) return;
    lhRestoring = false;
    if (kept.error) {
      unsaved = true;
      return notify("unsaved", `Your settings and files were not restored, and changes are not being kept. ${kept.error}`);
    }
    if (first && kept.unused.length) notify("unused", `These were not used, since this page has no place for them: ${kept.unused.join(", ")}.`);
    first = false;
    const now = new URLSearchParams(kept.link).toString();
    history.replaceState(null, "", address(now));
    const wanted = Object.entries(kept.files);
    if (!(unsaved = hasFiles = wanted.length > 0)) return;
    const missing = wanted.filter(([key, digest]) => files[key]?.digest !== digest);
    for (const [key, digest] of missing) {
      if (!fetching.has(key + digest)) model.send({ action: "fetch", key });
      fetching.add(key + digest);
    }
    if (missing.length) return;
    const record = { query: now, private: kept.private, files: Object.fromEntries(wanted.map(([key]) => [key, files[key]])) };
    saving = saving.then(() => forgotten || inStorage("readwrite", (pages) => pages.put(record, location.pathname))).then(
      () => { unsaved = kept !== model.get("kept"); lhBanner("unsaved"); },
      () => notify("unsaved", "This browser would not keep your files, so a reload will lose them. Download your work before you leave."),
    );
  }
  model.on("change:kept", onKept);
  model.on("msg:custom", ({ key, name, digest }, buffers) => {
    fetching.delete(key + digest);
    files[key] = { name, digest, content: new Blob(buffers) };
    onKept();
  });

  if (foreign) {
    const back = lhButton("Go back to my files", () => location.assign(location.pathname));
    notify("unused", "This link shows its own case. Your files are still kept, until you upload others.", back);
  }
  const sent = Object.entries(files);
  // A file that the browser can no longer read arrives short, and Python says so.
  for (const [key, { content }] of sent) await sendInPieces(model, content, { action: "piece", key }).catch(() => {});
  const named = Object.fromEntries(sent.map(([key, { name, digest }]) => [key, [name, digest]]));
  model.send({ action: "restore", link: Object.fromEntries(new URLSearchParams(query)), private: entries, files: named });
}

function lhOfferKeeping() {
  const status = document.querySelector(".lh-keep [role=status]");
  document.getElementById("lh-copy").onclick = async () => {
    const step = document.querySelector(".lh-contents [aria-current]")?.hash ?? "";
    const link = location.origin + location.pathname + location.search + step;
    const box = Object.assign(document.createElement("input"), { value: link, readOnly: true, ariaLabel: "Link" });
    status.replaceChildren(box);
    box.select();
    // The newer way needs HTTPS, which a class on its own network does not have.
    const copied = await (navigator.clipboard?.writeText(link) ?? Promise.reject()).then(() => true, () => document.execCommand("copy"));
    status.append(copied ? "Copied." : "Copy this.", hasFiles ? " It holds neither your files nor the settings that follow from them." : "");
  };

  const tabs = new BroadcastChannel("lhwidgets");
  const startAgain = () => { [forgotten, unsaved] = [true, false]; location.reload(); };
  tabs.onmessage = () => hasFiles && startAgain(); // or another tab would store them again
  document.getElementById("lh-forget").onclick = async () => {
    forgotten = true;
    tabs.postMessage("forget");
    try {
      await inStorage("readwrite", (pages) => pages.clear());
    } catch (error) {
      forgotten = false;
      return notify("unsaved", `This browser's storage could not be cleared. ${error?.message ?? ""}`);
    }
    if (hasFiles || lhRestoring) return startAgain();
    forgotten = false;
    lhBanner("unused");
    status.textContent = "No file of yours is kept in this browser now.";
  };
}
