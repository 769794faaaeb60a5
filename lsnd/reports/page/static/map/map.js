// Brings a .map to life, until `signal` aborts. Buttons anywhere in its `scope` may pick what it shows.
function mountMap(root, chart, scope, signal) {
  const svg = root.querySelector("svg");
  const [shores, layer] = svg.children;
  const title = root.querySelector(".shown");
  const view = new View(chart);
  const HOME = chart.services.length > 1 ? "all" : 0; // what is picked at first
  let picked = HOME;

  const shown = () => (picked === "before" ? chart.before : chart.services[picked]);

  function draw() {
    for (const group of [shores, layer]) {
      group.replaceChildren();
      group.removeAttribute("transform");
    }
    for (const shift of view.turns(-0.6 * chart.turn, 0.6 * chart.turn)) {
      const transform = `translate(${spelled(view.pixel([shift, 0]))}) scale(${view.scale})`;
      add(shores, "use", { href: "#land", transform });
      if (chart.zones) shores.prepend(add(shores, "path", { class: "zones", d: chart.zones, transform })); // under the land
    }
    const scene = { chart, view, layer, picked, shown: shown(), underlay: chart.underlay && picked === HOME };
    const zoomButtons = [view.width - 44, 0, view.width, 72];
    drawPorts(scene, drawServices(scene), [zoomButtons, [0, 0, title.offsetWidth + 8, title.offsetHeight + 8]]);
  }

  function pick(choice) {
    picked = isNaN(choice) ? choice : +choice;
    for (const button of root.querySelectorAll("button[data-pick]")) button.ariaPressed = button.dataset.pick === String(choice);
    for (const card of root.querySelectorAll("[data-about]")) card.hidden = card.dataset.about !== String(choice);
    title.textContent = picked === "before" ? root.querySelector("[data-pick=before]").textContent
      : picked === HOME ? root.dataset.title : `${root.dataset.title}: service ${picked}`;
    view.frame((picked !== HOME && shown().box) || chart.box);
    draw();
  }

  function resize(width) {
    view.resize(width);
    svg.setAttribute("viewBox", `0 0 ${width} ${view.height}`);
    svg.style.fontSize = `${view.em}px`;
  }

  function fit() {
    if (paper || !svg.clientWidth || svg.clientWidth === view.width) return;
    resize(svg.clientWidth);
    pick(picked);
  }

  // Paper always gets the whole plan. Whatever else the reader had picked follows it, under its own title.
  let paper = false;
  whilePrinting(() => {
    const was = { picked, view: { ...view } };
    resize(PRINT_WIDTH);
    pick(picked);
    const copy = picked === HOME ? "" : root.querySelector(".sea").cloneNode(true);
    root.append(copy);
    pick(HOME);
    paper = true;
    return () => {
      paper = false;
      copy.remove?.();
      resize(was.view.width);
      pick(was.picked);
      Object.assign(view, was.view);
      draw();
    };
  }, signal);

  const dragged = followGestures(svg, view, draw, signal);
  scope.addEventListener("click", ({ target }) => {
    const { pick: choice, zoom } = target.closest("[data-pick], [data-zoom]")?.dataset ?? {};
    if (zoom) {
      view.zoom(zoom);
      draw();
    } else if (choice && !(dragged() && svg.contains(target))) {
      if (!root.contains(target)) root.scrollIntoView();
      pick(choice === String(picked) && (root.contains(target) || !root.querySelector(".picker")) ? HOME : choice);
    }
  }, { signal });
  addEventListener("resize", fit, { signal });
  resize(svg.clientWidth || PRINT_WIDTH);
  pick(HOME);
}

for (const root of document.querySelectorAll("main .map")) {
  mountMap(root, JSON.parse(root.querySelector("script").textContent), root.closest("main"));
}
