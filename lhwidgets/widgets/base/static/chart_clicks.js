// Tells Python of a click on the plot beside this widget, as a share of the way along each axis.

function render({ model, el }) {
  el.classList.add("lh-clicks");
  function onClick({ target, clientX, clientY }) {
    const chart = el.closest(".lh-chart"); // `el` is not yet on the page when it is rendered
    const plot = chart?.contains(target) && chart.querySelector(".plotarea_background");
    if (!plot) return;
    const { left, bottom, width, height } = plot.getBoundingClientRect();
    const [x, y] = [(clientX - left) / width, (bottom - clientY) / height];
    if (x >= 0 && x <= 1 && y >= 0 && y <= 1) model.send({ x, y });
  }
  document.addEventListener("click", onClick, true);
  return () => document.removeEventListener("click", onClick, true);
}

export default { render };
