// Draws the services of a map: all of them, or one picked out.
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

// Returns the tracks of what is picked.
function drawServices({ chart, view, layer, picked, shown, underlay }) {
  const { width } = view;
  const biggestShip = Math.max(...chart.services.map((service) => service.capacity));
  const lanes = (route, margin) =>
    route.tracks.flatMap((track) => view.copies(chart.tracks[track])).map((track) => starboard(track, margin));
  if (underlay) add(layer, "path", { class: "underlay", d: lanes(chart.before, 0).map(rounded).join("") });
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
  if (!shown) return [];
  const group = add(layer, "g", { class: picked === "before" ? "before" : "picked", color: shown.colour ?? "#c4552d" });
  const tracks = lanes(shown, 2.5);
  add(group, "path", { class: "service", d: tracks.map(rounded).join("") });
  if (picked !== "before") tracks.forEach((track) => drawArrow(group, track));
  return tracks;
}
