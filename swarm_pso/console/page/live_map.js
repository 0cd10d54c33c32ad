// The live map, drawn with the report's map.js. What changes slowly is on a canvas of its own.

const GROUND_PERIOD = 500; // milliseconds between paintings of trails and readings
const SMALLEST_ROBOT = 9; // pixels of radius
const REACH = 24; // pixels within which a finger hits a robot
const SELECTED = "#0b4f9e", GHOST = "#9aa5b1";

class LiveMap {
  view = { x: 0, y: 0, scale: 20 };
  layers = { trails: true, scans: true, readings: true, estimates: true };
  isFollowing = true; // until the operator moves the map
  draft = null; // an order that is being drawn or confirmed
  range = null; // the readings of the palest and the darkest shade
  #ground = { key: "", news: "", at: -Infinity };
  #fitted = "";

  constructor(canvas, groundCanvas, setup, link, selection) {
    Object.assign(this, { canvas, groundCanvas, setup, link, selection });
  }

  place(pixel) { return placeAt(this.canvas, this.view, pixel); }

  robotAt(pixel) {
    const [x, y] = this.place(pixel), robots = this.link.frame?.robots ?? [];
    const gaps = robots.map((robot) => (known(robot.x) ? Math.hypot(robot.x - x, robot.y - y) : Infinity));
    const nearest = gaps.indexOf(Math.min(...gaps));
    return gaps[nearest] < Math.max(REACH / this.view.scale, this.setup.radii[nearest]) ? nearest : null;
  }

  pan(across, down) {
    this.view.x -= across / this.view.scale;
    this.view.y += down / this.view.scale;
    this.isFollowing = false;
  }

  zoom(pixel, factor) {
    zoomView(this.canvas, this.view, pixel, factor);
    this.isFollowing = false;
  }

  fit() {
    this.isFollowing = true;
    this.#fitted = "";
  }

  draw() {
    const frame = this.link.frame;
    if (!frame || !this.canvas.clientWidth || !this.canvas.clientHeight) return;
    if (this.isFollowing) this.#follow(frame);
    const pen = Painter.of(this.canvas, this.view), now = performance.now();
    const key = JSON.stringify([this.view, this.layers, pen.width, pen.height]);
    const news = `${this.link.trails.cursor} ${this.link.readings.cursor}`, last = this.#ground;
    if (key !== last.key || (news !== last.news && now - last.at > GROUND_PERIOD)) {
      this.#ground = { key, news, at: now };
      this.#drawGround(Painter.of(this.groundCanvas, this.view));
    }
    pen.context.clearRect(0, 0, pen.width, pen.height);
    for (const robot of frame.robots) {
      if (this.layers.scans) drawDots(pen, robot.scan, 4, INK);
      if (this.layers.estimates && robot.estimate) drawEstimate(pen, this.setup, robot.estimate);
    }
    const orders = new Map(frame.robots.filter((robot) => robot.order).map(({ order }) => [JSON.stringify(order), order]));
    for (const order of orders.values()) drawOrder(pen, order, []);
    if (this.draft) drawOrder(pen, this.draft, [6, 4]);
    if (frame.find) {
      const { x, y, radius } = frame.find;
      drawFind(pen, x, y, radius);
      pen.star(x, y, 10, 13, 5.5, { fill: FOUND, stroke: "#fff", width: 1.5 });
    }
    frame.robots.forEach((robot, index) => known(robot.x) && this.#drawRobot(pen, robot, index));
  }

  // The view moves only when it must, so that the place under a finger stays the same.
  #follow(frame) {
    const robots = frame.robots.filter((robot) => known(robot.x)).map(({ x, y }) => [x, y]);
    const points = [...this.setup.geofence, ...robots, ...(frame.find ? [[frame.find.x, frame.find.y]] : [])];
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight], { view } = this;
    const isShown = ([x, y]) => Math.abs(x - view.x) * view.scale < 0.48 * width && Math.abs(y - view.y) * view.scale < 0.48 * height;
    const key = `${width} ${height} ${robots.length}`;
    if (!points.length || (key === this.#fitted && points.every(isShown))) return;
    this.#fitted = key;
    if (!this.setup.geofence.length) points.push(...this.link.trails.rows);
    const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
    const [left, right, bottom, top] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const size = Math.max(right - left, top - bottom);
    const margin = this.setup.geofence.length ? 0.06 * size : 0.3 * size + 10 * Math.max(...this.setup.radii);
    Object.assign(view, viewOf(this.canvas, [left - margin, right + margin, bottom - margin, top + margin]));
  }

  #drawGround(pen) {
    pen.clear();
    this.range = this.layers.readings ? drawReadings(pen, this.link.readings.rows) : null;
    drawAxes(pen);
    drawWorld(pen, this.setup);
    pen.line(this.setup.geofence, { stroke: ALERT, width: 2.5, dash: [8, 4] }, true);
    if (!this.layers.trails) return;
    const trails = this.setup.names.map(() => []);
    for (const row of this.link.trails.rows) trails[row[2]].push(row);
    trails.forEach((trail, index) => pen.line(trail, { stroke: this.setup.colours[index], width: 2, alpha: 0.8 }));
  }

  #drawRobot(pen, robot, index) {
    const { x, y, yaw } = robot, pixel = 1 / pen.view.scale;
    const radius = Math.max(this.setup.radii[index], SMALLEST_ROBOT * pixel);
    if (this.selection.has(index)) pen.disc(x, y, radius + 10 * pixel, { stroke: SELECTED, width: 4 });
    if (robot.is_lost || robot.flag) pen.disc(x, y, radius + 4 * pixel, { stroke: ALERT, width: 4 });
    drawBody(pen, x, y, yaw, radius, robot.is_lost ? GHOST : this.setup.colours[index], 3);
    const caption = this.setup.names[index] + (robot.is_lost ? " (last known)" : "");
    drawLabel(pen, caption, x, y + radius + 8 * pixel, robot.is_lost ? ALERT : INK);
  }
}

function drawLabel(pen, caption, x, y, colour) {
  const { context } = pen;
  context.setLineDash([]);
  Object.assign(context, { font: "bold 14px system-ui, sans-serif", textAlign: "center", fillStyle: colour, strokeStyle: "#fff", lineWidth: 4 });
  context.strokeText(caption, pen.x(x), pen.y(y));
  context.fillText(caption, pen.x(x), pen.y(y));
}

// Squares of this many pixels, which cost far less than discs.
function drawDots(pen, points, size, colour) {
  pen.context.fillStyle = colour;
  for (const [x, y] of points) pen.context.fillRect(pen.x(x) - size / 2, pen.y(y) - size / 2, size, size);
}

// Shades go by rank, as in the report. Returns the lowest and the highest value.
function drawReadings(pen, rows) {
  if (!rows.length) return null;
  const values = Float64Array.from(rows, (row) => row[2]).sort(), ranks = new Map();
  values.forEach((value, rank) => ranks.has(value) || ranks.set(value, rank / values.length));
  drawMeasured(pen, rows.map(([x, y, value]) => [0, x, y, ranks.get(value)]), 0);
  return [values[0], values.at(-1)];
}

function drawOrder(pen, { do: kind, point, area }, dash) {
  const style = { stroke: SELECTED, width: 3, dash };
  if (area?.length) {
    pen.line(area, { fill: SELECTED, alpha: 0.07 }, true);
    pen.line(area, style, true);
  }
  if (point) {
    pen.disc(...point, 14 / pen.view.scale, style);
    pen.star(...point, 8, 22, 2, { fill: SELECTED });
    drawLabel(pen, kind === "goto" ? "go to" : kind, point[0], point[1] - 38 / pen.view.scale, SELECTED);
  }
}
