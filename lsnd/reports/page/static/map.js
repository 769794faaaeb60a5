// Draws the services of each .map: all of them, or one picked out with its calls numbered. The reader may zoom and drag.
// The chart's x repeats with each turn of the globe, so whatever is in view is drawn at every turn that shows.
for (const root of document.querySelectorAll(".map")) {
  const chart = JSON.parse(root.querySelector("script").textContent);
  const svg = root.querySelector("svg");
  const [shores, layer] = svg.querySelectorAll(":scope > g");
  const ruler = document.createElement("canvas").getContext("2d");
  const biggestShip = Math.max(...chart.services.map((service) => service.capacity));
  const biggestHub = Math.max(1, ...chart.ports.map(([, , transfers]) => transfers));
  const CLOSEST = chart.turn / 60; // the least span of a view
  const HOME = chart.services.length > 1 ? "all" : 0; // what is picked at first
  let width, height, em, view, picked;

  const shown = () => (picked === "before" ? chart.before : chart.services[picked]);
  const underlay = () => chart.underlay && picked === HOME;
  const limited = (scale) => Math.min(Math.max(scale, width / chart.turn), width / CLOSEST);

  function frame() {
    const [left, top, right, bottom] = (picked !== HOME && shown().box) || chart.box;
    const margin = width > 600 ? 80 : 34;
    const scale = Math.min((width - 2 * margin) / (right - left), (height - 70) / (bottom - top));
    view = { x: (left + right) / 2, y: (top + bottom) / 2, scale: limited(Math.min(scale, width / CLOSEST / 2)) };
    draw();
  }

  function resize() {
    if (!svg.clientWidth || svg.clientWidth === width) return;
    const [left, top, right, bottom] = chart.box;
    width = svg.clientWidth;
    height = Math.round(Math.min(Math.max((0.85 * width * (bottom - top)) / (right - left || 1) + 70, 340, 0.46 * width), 600));
    em = width > 600 ? 12 : 10.5;
    ruler.font = `${em}px ${getComputedStyle(svg).fontFamily}`;
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    svg.style.fontSize = `${em}px`;
    frame();
  }

  function add(parent, tag, attributes, text) {
    const element = parent.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    if (text !== undefined) element.textContent = text;
    return element;
  }

  // The shifts in x that bring some of the stretch from left to right into view.
  function turns(left, right) {
    const reach = width / 2 / view.scale;
    const first = Math.ceil((view.x - reach - right) / chart.turn);
    const last = Math.floor((view.x + reach - left) / chart.turn);
    return Array.from({ length: last - first + 1 }, (_, at) => (first + at) * chart.turn);
  }

  function copies(points) {
    const xs = points.map(([x]) => x);
    return turns(Math.min(...xs), Math.max(...xs)).map((shift) =>
      points.map(([x, y]) => [(x + shift - view.x) * view.scale + width / 2, (y - view.y) * view.scale + height / 2]));
  }

  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const between = (a, b, share) => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
  const spelled = (point) => point.map((value) => value.toFixed(1)).join(",");

  // Ships keep to starboard of a lane, each service by its own margin, so that those that share it stay apart.
  function starboard(track, margin) {
    const points = [track[0]];
    for (const point of track) if (apart(point, points.at(-1)) > 7 && apart(point, track.at(-1)) > 7) points.push(point);
    points.push(track.at(-1));
    return points.map((point, at) => {
      if (at === 0 || at === points.length - 1) return point;
      const [from, to] = [points[at - 1], points[at + 1]].map((other) => between(point, other, 1 / apart(point, other)));
      const shift = margin / (apart(from, to) || 1);
      return [point[0] - shift * (to[1] - from[1]), point[1] + shift * (to[0] - from[0])];
    });
  }

  function rounded(points) {
    const corners = points.slice(1, -1).map((point, at) => {
      const [from, to] = [points[at], points[at + 2]].map((other) => between(point, other, Math.min(0.5, 12 / apart(point, other))));
      return `L${spelled(from)}Q${spelled(point)} ${spelled(to)}`;
    });
    return `M${spelled(points[0])}${corners.join("")}L${spelled(points.at(-1))}`;
  }

  const lanes = (route, margin) =>
    route.tracks.flatMap((track) => copies(chart.tracks[track])).map((track) => starboard(track, margin));

  function drawArrow(parent, track) {
    const steps = track.slice(1).map((point, at) => apart(track[at], point));
    let left = 0.45 * steps.reduce((sum, step) => sum + step, 0), at = 0;
    if (left < 20) return;
    while (left > steps[at]) left -= steps[at++];
    const [from, to] = track.slice(at);
    const heading = (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;
    const transform = `translate(${spelled(between(from, to, left / steps[at]))}) rotate(${heading})`;
    add(parent, "path", { class: "arrow", d: "M-6,-5.5 7,0 -6,5.5 -3,0Z", transform });
  }

  // Points along a track that are in view, for labels to keep clear of.
  const dotted = (track) => track.slice(1).flatMap((to, at) => {
    const dots = Math.ceil(apart(track[at], to) / 5);
    return Array.from({ length: dots }, (_, dot) => between(track[at], to, dot / dots));
  }).filter(([x, y]) => x > 0 && x < width && y > 0 && y < height);

  // Returns the tracks of what is picked.
  function drawServices() {
    if (underlay()) add(layer, "path", { class: "underlay", d: lanes(chart.before, 0).map(rounded).join("") });
    const count = chart.services.length;
    const order = [...chart.services.keys()].sort((a, b) => chart.services[b].capacity - chart.services[a].capacity);
    for (const [rank, number] of order.entries()) {
      if (number === picked) continue;
      const service = chart.services[number];
      const margin = (1 + rank * Math.min(1.7, 7 / count)) * Math.min(1, width / 800);
      const thickness = (0.7 + 1.5 * Math.sqrt(service.capacity / biggestShip)) * (count > 10 || width < 600 ? 0.7 : 1);
      const path = add(layer, "path", {
        class: picked === "all" ? "service" : "service faint",
        d: lanes(service, margin).map(rounded).join(""),
        color: service.colour,
        "stroke-width": thickness,
        "data-pick": number,
      });
      add(path, "title", {}, `Service ${number}`);
    }
    if (!shown()) return [];
    const group = add(layer, "g", { class: picked === "before" ? "before" : "picked", color: shown().colour ?? "#c4552d" });
    const tracks = lanes(shown(), 2.5);
    add(group, "path", { class: "service", d: tracks.map(rounded).join("") });
    if (picked !== "before") tracks.forEach((track) => drawArrow(group, track));
    return tracks;
  }

  const meet = (a, b, gap = 0) => a[0] < b[2] + gap && a[2] > b[0] - gap && a[1] < b[3] + gap && a[3] > b[1] - gap;

  // The free place that is nearest to a port and least like another's, and hides least of the route.
  // Only a hub's or a call's may stand off.
  function bestPlace(mark, half, { marks, taken, route }) {
    const vital = mark.calls || mark.dropped || mark.radius > 5;
    const others = marks.filter((other) => other !== mark && apart(other.point, mark.point) < 260);
    const dots = route.filter((dot) => apart(dot, mark.point) < 260);
    let best = { cost: vital ? Infinity : 30 };
    for (const reach of mark.calls ? [2, 14, 26, 40, 56, 76] : vital ? [2, 14, 26, 40] : [2]) {
      for (let step = 0; step < 16; step++) {
        const heading = [Math.cos((step * Math.PI) / 8), Math.sin((step * Math.PI) / 8)];
        const end = mark.point.map((value, axis) => value + (mark.radius + reach) * heading[axis]);
        const [x, y] = end.map((value, axis) => value + half[axis] * Math.max(-1, Math.min(1, 3 * heading[axis])));
        const box = [x - half[0], y - half[1], x + half[0], y + half[1]];
        if (box[0] < 0 || box[1] < 0 || box[2] > width || box[3] > height || taken.some((other) => meet(box, other))) continue;
        const leader = reach > 2 ? [0.3, 0.6, 0.9].map((share) => between(mark.point, end, share)) : [];
        const cost = reach + 3 * Math.abs(heading[1])
          + 4 * dots.filter((dot) => meet([...dot, ...dot], box)).length
          + 30 * others.filter((other) => meet(box, other.box, vital ? 4 : 8) && apart(other.point, mark.point) > 5).length
          + 12 * leader.filter((point) => taken.some((other) => other !== mark.box && meet([...point, ...point], other))).length;
        if (cost < best.cost) best = { cost, box, x, y, end: reach > 2 && end };
      }
    }
    return best;
  }

  // A call with no room for its name keeps its number.
  function drawLabel(mark, around, name = ` ${mark.name.slice(0, 22)}`) {
    const half = [ruler.measureText((mark.calls + name).trim()).width / 2 + 2, em / 2 + 1];
    const { box, x, y, end } = bestPlace(mark, half, around);
    if (!box) return name && mark.calls && drawLabel(mark, around, "");
    around.taken.push(box);
    if (end) {
      const edge = between(mark.point, end, mark.radius / apart(mark.point, end));
      add(layer, "path", { class: "leader", d: `M${spelled(edge)} ${spelled(end)}` });
    }
    const label = add(layer, "text", { x, y, dy: ".35em", class: mark.dropped ? "dropped" : "" });
    add(label, "tspan", {}, mark.calls);
    label.append(name);
  }

  function drawPorts(route) {
    const called = new Set((shown() ? [shown()] : chart.services).flatMap((service) => service.calls));
    const marks = chart.ports.flatMap(([name, place, transfers], port) => {
      const dropped = !called.has(port);
      if (dropped && !(underlay() && chart.before.calls.includes(port))) return [];
      const moved = picked === "before" ? 0 : transfers;
      const radius = (em / 12) * (moved ? 3 + Math.min(10, width / 70) * Math.sqrt(moved / biggestHub) : 2.8);
      const calls = (chart.services[picked]?.calls ?? []).flatMap((at, call) => (at === port ? call + 1 : [])).join(",");
      return copies([place]).map(([point]) =>
        ({ point, radius, name, moved, calls, dropped, box: [-radius, radius].flatMap((side) => point.map((value) => value + side)) }));
    }).filter(({ point }) => point[1] >= 0 && point[1] <= height);
    for (const { point: [cx, cy], radius, name, moved, dropped } of marks) {
      const circle = add(layer, "circle", { cx, cy, r: radius, class: moved ? "hub" : dropped ? "dropped" : "" });
      add(circle, "title", {}, moved ? `${name}: ${moved.toLocaleString("en")} TEU a week change ship` : name);
    }
    const zoomButtons = [width - 44, 0, width, 72];
    const taken = [zoomButtons, ...marks.map((mark) => mark.box)];
    marks.forEach((mark) => drawLabel(mark, { marks, taken, route }));
  }

  function draw() {
    for (const group of [shores, layer]) {
      group.replaceChildren();
      group.removeAttribute("transform");
    }
    for (const shift of turns(-0.6 * chart.turn, 0.6 * chart.turn)) {
      const origin = [(shift - view.x) * view.scale + width / 2, height / 2 - view.y * view.scale];
      add(shores, "use", { href: "#land", transform: `translate(${spelled(origin)}) scale(${view.scale})` });
    }
    drawPorts(drawServices().flatMap(dotted));
  }

  function pick(choice) {
    picked = isNaN(choice) ? choice : +choice;
    for (const button of root.querySelectorAll("button[data-pick]")) button.ariaPressed = button.dataset.pick === String(choice);
    for (const card of root.querySelectorAll("[data-about]")) card.hidden = card.dataset.about !== String(choice);
    if (width) frame();
  }

  // A drag only slides the picture, which is drawn afresh once it is let go.
  let grip, slide;
  svg.addEventListener("pointerdown", (event) => {
    [grip, slide] = [event.button ? null : [event.clientX, event.clientY], null];
  });
  addEventListener("pointermove", ({ clientX, clientY }) => {
    if (!grip || !(slide || apart(grip, [clientX, clientY]) > 4)) return;
    slide = [clientX - grip[0], clientY - grip[1]];
    for (const group of [shores, layer]) group.setAttribute("transform", `translate(${spelled(slide)})`);
  });
  for (const ending of ["pointerup", "pointercancel"]) {
    addEventListener(ending, () => {
      if (grip && slide) {
        view.x -= slide[0] / view.scale;
        view.y = Math.max(-chart.turn / 3, Math.min(chart.turn / 5, view.y - slide[1] / view.scale));
        draw();
      }
      grip = null;
    });
  }
  svg.addEventListener("dblclick", (event) => {
    const { left, top } = svg.getBoundingClientRect();
    view.x += (event.clientX - left - width / 2) / view.scale;
    view.y += (event.clientY - top - height / 2) / view.scale;
    view.scale = limited(2 * view.scale);
    draw();
  });
  (root.closest(".plan") ?? root).addEventListener("click", ({ target }) => {
    const { pick: choice, zoom } = target.closest("[data-pick], [data-zoom]")?.dataset ?? {};
    if (zoom) {
      view.scale = limited(view.scale * zoom);
      draw();
    } else if (choice && !(slide && svg.contains(target))) {
      if (!root.contains(target)) root.scrollIntoView();
      pick(choice === String(picked) && root.contains(target) ? HOME : choice);
    }
  });
  addEventListener("resize", resize);
  pick(HOME);
  resize();
}
