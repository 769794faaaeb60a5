// Points, boxes and tracks in pixels, and the SVG that draws them.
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

const meet = (a, b, gap = 0) => a[0] < b[2] + gap && a[2] > b[0] - gap && a[1] < b[3] + gap && a[3] > b[1] - gap;

function add(parent, tag, attributes, text) {
  const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return element;
}
