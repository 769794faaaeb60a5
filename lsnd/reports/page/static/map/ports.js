// Draws the ports of a map, and finds room for their names outside the boxes that are `covered`.
const ruler = document.createElement("canvas").getContext("2d");

// Points along a track that are in view, for labels to keep clear of.
const dotted = (track, { width, height }) => track.slice(1).flatMap((to, at) => {
  const dots = Math.ceil(apart(track[at], to) / 5);
  return Array.from({ length: dots }, (_, dot) => between(track[at], to, dot / dots));
}).filter(([x, y]) => x > 0 && x < width && y > 0 && y < height);

// The free place that is nearest to a port and least like another's, and hides least of the route.
// Only a hub's or a call's may stand off.
function bestPlace(mark, half, { marks, taken, route, view: { width, height } }) {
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
  const { layer, view: { em } } = around;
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

function drawPorts({ chart, view, layer, picked, shown, underlay }, tracks, covered) {
  const { width, height, em } = view;
  const biggestHub = Math.max(1, ...chart.ports.map(([, , transfers]) => transfers));
  const route = tracks.flatMap((track) => dotted(track, view));
  ruler.font = `${em}px ${getComputedStyle(layer).fontFamily}`;
  const called = new Set((shown ? [shown] : chart.services).flatMap((service) => service.calls));
  const marks = chart.ports.flatMap(([name, place, transfers], port) => {
    const dropped = !called.has(port);
    if (!place || (dropped && !(underlay && chart.before.calls.includes(port)))) return [];
    const moved = picked === "before" ? 0 : transfers;
    const radius = (em / 12) * (moved ? 3 + Math.min(10, width / 70) * Math.sqrt(moved / biggestHub) : 2.8);
    const calls = (chart.services[picked]?.calls ?? []).flatMap((at, call) => (at === port ? call + 1 : [])).join(",");
    return view.copies([place]).map(([point]) =>
      ({ point, radius, name, moved, calls, dropped, box: [-radius, radius].flatMap((side) => point.map((value) => value + side)) }));
  }).filter(({ point }) => point[1] >= 0 && point[1] <= height);
  for (const { point: [cx, cy], radius, name, moved, dropped } of marks) {
    const circle = add(layer, "circle", { cx, cy, r: radius, class: moved ? "hub" : dropped ? "dropped" : "" });
    add(circle, "title", {}, moved ? `${name}: ${moved.toLocaleString("en")} TEU a week change ship` : name);
  }
  const taken = [...covered, ...marks.map((mark) => mark.box)];
  marks.forEach((mark) => drawLabel(mark, { marks, taken, route, view, layer }));
}
