// The part of a chart that is in view. The chart's x repeats with each turn of the globe, so whatever is in view
// is drawn at every turn that shows.
class View {
  constructor(chart) {
    this.turn = chart.turn;
    this.closest = chart.turn / 60; // the least span of a view
    this.home = chart.box;
  }

  // What is in view stays so.
  resize(width) {
    const [left, top, right, bottom] = this.home;
    this.scale *= width / this.width;
    this.width = width;
    this.height = Math.round(Math.min(Math.max((0.85 * width * (bottom - top)) / (right - left || 1) + 70, 340, 0.46 * width), 600));
    this.em = width > 600 ? 12 : 10.5;
  }

  frame([left, top, right, bottom]) {
    const margin = this.width > 600 ? 80 : 34;
    [this.x, this.y] = [(left + right) / 2, (top + bottom) / 2];
    this.scale = Math.min((this.width - 2 * margin) / (right - left), (this.height - 70) / (bottom - top), this.width / this.closest / 2);
    this.zoom(1);
  }

  zoom(factor) {
    this.scale = Math.min(Math.max(this.scale * factor, this.width / this.turn), this.width / this.closest);
  }

  // By so many pixels east and south.
  pan(east, south) {
    this.x += east / this.scale;
    this.y = Math.max(-this.turn / 3, Math.min(this.turn / 5, this.y + south / this.scale));
  }

  pixel([x, y]) {
    return [(x - this.x) * this.scale + this.width / 2, (y - this.y) * this.scale + this.height / 2];
  }

  // The shifts in x that bring some of the stretch from left to right into view.
  turns(left, right) {
    const reach = this.width / 2 / this.scale;
    const first = Math.ceil((this.x - reach - right) / this.turn);
    const last = Math.floor((this.x + reach - left) / this.turn);
    return Array.from({ length: last - first + 1 }, (_, at) => (first + at) * this.turn);
  }

  // The points in pixels, once for each turn at which some are in view.
  copies(points) {
    const xs = points.map(([x]) => x);
    return this.turns(Math.min(...xs), Math.max(...xs)).map((shift) => points.map(([x, y]) => this.pixel([x + shift, y])));
  }
}
