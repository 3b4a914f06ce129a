// A line of relative effort through the years, with handles to drag or to move by the arrow keys.

const [HEIGHT, TOP, FOOT, LEFT, RIGHT] = [250, 16, 206, 52, 24];

function render({ model, el }) {
  const { move, keepDrawn } = setStage(model, el, "lh-effort");
  const svg = shape("svg", { height: HEIGHT, role: "group", "aria-label": "Relative effort by year" });
  const [back, line, front] = [shape("g"), shape("path", { class: "lh-effort-line" }), shape("g")];
  const title = element("b");
  svg.append(back, line, front);
  el.append(element("div", { className: "lh-stage-head" }, title), svg);
  // The reader's own line is drawn until Python sends it back, so that a late answer cannot undo a move.
  let [own, held, timer, top, built] = [null, null, 0, 3, ""];

  const effort = () => own ?? model.get("picture").effort;
  const tick = () => [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(top / 6))).find((n) => top / n <= 6);
  const step = () => tick() / 10;
  const tidy = (value) => +value.toPrecision(4);

  function set(index, value) {
    clearTimeout(timer);
    own = [...effort()];
    own[index] = tidy(within(Math.round(value / step()) * step(), step(), top));
    draw();
  }
  function send() {
    const sketch = model.get("picture").years.map((year, index) => `${year}=${own[index]}`).join(", ");
    timer = setTimeout(() => { own = null; draw(); }, 4000);
    move({ sketch, at: Date.now() }); // the same line may be drawn twice
  }

  function handle(year, index) {
    const when = year > 0 ? `in ${year}` : year ? `${-year} years before the last sample` : "at the last sample";
    const node = shape("g", {
      class: "lh-effort-handle", tabindex: 0, role: "slider", "aria-orientation": "vertical",
      "aria-label": `Effort ${when}`, "aria-valuemin": 0,
    }, shape("circle", { r: 20 }), shape("circle", { r: 7 }), words("", 0, -13));
    node.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false }); // or the page scrolls
    node.onpointerdown = (event) => {
      node.setPointerCapture(event.pointerId);
      held = { y: event.clientY, from: effort()[index], moved: false };
    };
    node.onpointermove = ({ clientY }) => {
      if (held && (held.moved ||= Math.abs(clientY - held.y) > 2)) set(index, held.from + ((held.y - clientY) * top) / (FOOT - TOP));
    };
    node.onlostpointercapture = () => {
      const moved = held?.moved;
      held = null;
      if (moved) send();
    };
    node.onkeydown = (event) => {
      const by = { ArrowUp: 2, ArrowRight: 2, ArrowDown: -2, ArrowLeft: -2, PageUp: 10, PageDown: -10, Home: -99, End: 99 }[event.key];
      if (!by) return;
      event.preventDefault();
      set(index, effort()[index] + by * step());
      send();
    };
    return node;
  }

  function draw() {
    const picture = model.get("picture");
    const { years, others } = picture;
    el.style.display = years ? "" : "none";
    if (!years) return;
    if (String(years) !== built) {
      [built, own, held] = [String(years), null, null];
      front.replaceChildren(...years.map(handle));
    }
    if (!held && String(own) === String(picture.effort)) own = null;
    const most = Math.max(...picture.effort);
    if (!own) top = most > 0.2 && most <= 2.5 ? 3 : tidy(1.5 * most);
    const unknown = others.length > 0 && !own;
    const width = svg.getBoundingClientRect().width || 600;
    const x = (year) => LEFT + 14 + ((year - years[0]) / (years.at(-1) - years[0] || 1)) * (width - LEFT - 14 - RIGHT);
    const y = (value) => FOOT - (value / top) * (FOOT - TOP);
    const route = (points) => `M${LEFT} ${y(points[0][1])}` + points.map(([year, value]) => `L${x(year)} ${y(value)}`).join("");
    const levels = Array.from({ length: Math.floor(top / tick()) + 1 }, (_, n) => tidy(n * tick()));
    title.textContent = unknown ? "Three possible pasts. Drag a point to draw yours" : "Drag a point to redraw the past";
    el.classList.toggle("lh-effort-unknown", unknown);
    back.replaceChildren(
      ...levels.flatMap((level) => [
        shape("path", { class: "lh-effort-grid", d: `M${LEFT} ${y(level)}H${width}` }),
        words(level, LEFT - 6, y(level) + 4, "lh-effort-level"),
      ]),
      ...years.filter((_, n) => n % Math.ceil((years.length * 40) / width) === 0).map((year) => words(Math.abs(year), x(year), FOOT + 17)),
      words(years[0] > 0 ? "Year" : "Years before the last sample", (LEFT + width) / 2, FOOT + 37),
      shape("text", { transform: `translate(12 ${(TOP + FOOT) / 2}) rotate(-90)` }, "Relative effort"),
      ...(unknown ? others : []).map((points) => shape("path", { class: "lh-effort-line", d: route(points) })),
    );
    line.setAttribute("d", unknown ? "" : route(years.map((year, index) => [year, effort()[index]])));
    [...front.children].forEach((node, index) => {
      const value = tidy(effort()[index]);
      node.setAttribute("transform", `translate(${x(years[index])} ${y(value)})`);
      node.setAttribute("aria-valuenow", value);
      node.setAttribute("aria-valuemax", top);
      node.lastChild.textContent = unknown ? "" : value;
    });
  }

  return keepDrawn(draw);
}

export default { render };
