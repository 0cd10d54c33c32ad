"use strict";
// Draws the report's map, from the scene of scene.py, and the parts that the console's map shares.
// A null is a value that nobody knows.

const INK = "#1c2733", ALERT = "#c92a2a", ESTIMATE = "#6b2fbb", FOUND = "#087f5b";
const MOVER = "#4a3526", FLOW = "#0b5f8a";
const MOVER_TRAIL = 2; // seconds
const FIELD_LOW = [247, 250, 252], FIELD_HIGH = [250, 200, 110];
const READING_LOW = [255, 243, 196], READING_HIGH = [201, 88, 8];
const SIGMAS_95 = 2.448; // the ellipse that holds 95% of a planar Gaussian

const known = (...values) => values.every((value) => value !== null && value !== undefined);

class Painter {
  // `view` has the centre (x, y) in metres, and the scale in pixels a metre.
  constructor(context, width, height, view) {
    Object.assign(this, { context, width, height, view });
  }
  // For a canvas at the size that the page gives it, and at the screen's density.
  static of(canvas, view) {
    const [width, height, density] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
    const size = { width: Math.round(width * density), height: Math.round(height * density) };
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    const context = canvas.getContext("2d");
    context.setTransform(density, 0, 0, density, 0, 0);
    return new Painter(context, width, height, view);
  }
  clear() {
    this.context.fillStyle = "#fff";
    this.context.fillRect(0, 0, this.width, this.height);
  }
  x(metres) { return this.width / 2 + (metres - this.view.x) * this.view.scale; }
  y(metres) { return this.height / 2 - (metres - this.view.y) * this.view.scale; }
  paint({ fill, stroke, width = 1, dash = [], alpha = 1 }) {
    const context = this.context;
    Object.assign(context, { globalAlpha: alpha, lineWidth: width, lineJoin: "round" });
    context.setLineDash(dash);
    if (fill) { context.fillStyle = fill; context.fill(); }
    if (stroke) { context.strokeStyle = stroke; context.stroke(); }
    context.globalAlpha = 1;
  }
  line(points, style, closed = false) {
    let down = false;
    this.context.beginPath();
    for (const [x, y] of points) {
      if (known(x, y)) this.context[down ? "lineTo" : "moveTo"](this.x(x), this.y(y));
      down = known(x, y);
    }
    if (closed) this.context.closePath();
    this.paint(style);
  }
  ellipse(x, y, major, minor, angle, style) {
    if (!known(x, y)) return;
    const scale = this.view.scale;
    this.context.beginPath();
    this.context.ellipse(this.x(x), this.y(y), major * scale, minor * scale, -angle, 0, 2 * Math.PI);
    this.paint(style);
  }
  disc(x, y, radius, style) { this.ellipse(x, y, radius, radius, 0, style); }
  // A marker of fixed size on the screen, whose corners alternate between two radii in pixels.
  star(x, y, corners, outer, inner, style) {
    if (!known(x, y)) return;
    const points = Array.from({ length: corners }, (_, n) => {
      const radius = (n % 2 ? inner : outer) / this.view.scale, angle = 2 * Math.PI * n / corners;
      return [x + radius * Math.sin(angle), y + radius * Math.cos(angle)];
    });
    this.line(points, style, true);
  }
  text(caption, x, y, align) {
    Object.assign(this.context, { font: "12px system-ui, sans-serif", fillStyle: INK, textAlign: align });
    this.context.fillText(caption, x, y);
  }
}

function viewOf(canvas, [left, right, bottom, top]) {
  const scale = Math.min(canvas.clientWidth / (right - left), canvas.clientHeight / (top - bottom));
  return { x: (left + right) / 2, y: (bottom + top) / 2, scale };
}

// The place, in metres, under a pixel of the canvas.
function placeAt(canvas, view, [across, down]) {
  return [view.x + (across - canvas.clientWidth / 2) / view.scale, view.y - (down - canvas.clientHeight / 2) / view.scale];
}

// The place under the pixel stays where it is.
function zoomView(canvas, view, pixel, factor) {
  if (view.scale * factor > 1e4 || view.scale * factor < 1e-6) return;
  const [x, y] = placeAt(canvas, view, pixel);
  Object.assign(view, { x: x + (view.x - x) / factor, y: y + (view.y - y) / factor, scale: view.scale * factor });
}

function fieldImage(field, fraction) {
  const [frames, rows, columns] = field.shades.shape, frame = Math.round(fraction * (frames - 1));
  field.bytes ??= atob(field.shades.base64);
  field.images ??= [];
  if (!field.images[frame]) {
    const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
    const pixels = new ImageData(columns, rows);
    for (let cell = 0; cell < rows * columns; cell++) {
      const shade = field.bytes.charCodeAt(frame * rows * columns + cell) / 255;
      const flipped = (rows - 1 - Math.floor(cell / columns)) * columns + cell % columns;
      pixels.data.set([...FIELD_LOW.map((low, n) => low + (FIELD_HIGH[n] - low) * shade), 255], 4 * flipped);
    }
    canvas.getContext("2d").putImageData(pixels, 0, 0);
    field.images[frame] = canvas;
  }
  return field.images[frame];
}

function drawAxes(pen) {
  const { view, width, height } = pen, rough = 110 / view.scale;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((n) => n * power >= rough * 0.7);
  const half = [width / 2 / view.scale, height / 2 / view.scale], grid = { stroke: INK, alpha: 0.08 };
  const label = (value) => `${+value.toPrecision(10)} m`;
  for (let n = Math.ceil((view.x - half[0]) / step); n * step < view.x + half[0]; n++) {
    pen.line([[n * step, view.y - half[1]], [n * step, view.y + half[1]]], grid);
    if (pen.x(n * step) > 60) pen.text(label(n * step), pen.x(n * step), height - 5, "center");
  }
  for (let n = Math.ceil((view.y - half[1]) / step); n * step < view.y + half[1]; n++) {
    pen.line([[view.x - half[0], n * step], [view.x + half[0], n * step]], grid);
    pen.text(label(n * step), 4, pen.y(n * step) - 3, "left");
  }
}

function drawWorld(pen, scene) {
  const solid = { fill: "#76828e" };
  for (const [x, y, radius] of scene.discs) pen.disc(x, y, radius, solid);
  for (const corners of scene.polygons) pen.line(corners, solid, true);
  for (const [x, y] of scene.scan_points) pen.disc(x, y, 1.2 / pen.view.scale, solid);
  pen.line(scene.geofence, { stroke: ALERT, dash: [8, 4] }, true);
}

function drawFind(pen, x, y, radius) {
  pen.disc(x, y, radius, { fill: FOUND, alpha: 0.15 });
  pen.disc(x, y, radius, { stroke: FOUND, width: 2.5 });
}

function drawBody(pen, x, y, yaw, radius, colour, noseWidth) {
  pen.disc(x, y, radius, { fill: colour, stroke: "#fff" });
  const nose = [x + 1.6 * radius * Math.cos(yaw), y + 1.6 * radius * Math.sin(yaw)];
  pen.line([[x, y], nose], { stroke: INK, width: noseWidth });
}

function drawEstimate(pen, scene, report) {
  const { source_x: x, source_y: y, cov_xx: xx, cov_xy: xy, cov_yy: yy } = report;
  if (known(xx, xy, yy)) {
    const mean = (xx + yy) / 2, half = Math.hypot((xx - yy) / 2, xy);
    const [major, minor] = [mean + half, mean - half].map((v) => SIGMAS_95 * Math.sqrt(Math.max(v, 0)));
    pen.ellipse(x, y, major, minor, Math.atan2(2 * xy, xx - yy) / 2, { stroke: ESTIMATE, alpha: 0.5 });
  }
  if (scene.standoff) pen.disc(x, y, scene.standoff, { stroke: ESTIMATE, dash: [2, 5], alpha: 0.35 });
  pen.star(x, y, 8, 7, 1.5, { fill: ESTIMATE });
}

function drawReports(pen, scene, clip, time, layers) {
  const row = clip.report_time.findLastIndex((moment) => moment <= time);
  const reach = 2 * (clip.bounds[1] - clip.bounds[0]);
  for (let robot = 0; row >= 0 && robot < scene.names.length; robot++) {
    const report = Object.fromEntries(Object.entries(clip.reports).map(([k, v]) => [k, v[row][robot]]));
    const colour = scene.colours[robot % scene.colours.length], { at_x: x, at_y: y } = report;
    for (const [angle, dash] of [[report.bearing, []], [report.mirror_bearing, [2, 6]]]) {
      if (!layers.rays || !known(angle, x, y)) continue;
      const end = [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
      pen.line([[x, y], end], { stroke: colour, alpha: 0.35, dash });
    }
    if (layers.estimates) drawEstimate(pen, scene, report);
    if (layers.personal) pen.star(report.best_x, report.best_y, 4, 5, 5, { stroke: colour, width: 1.3 });
    if (layers.global) pen.star(report.goal_x, report.goal_y, 6, 9, 4.5, { stroke: INK, width: 1.3 });
  }
  const [x, y, radius] = clip.found[row] ?? [];
  if (layers.found && known(x, y, radius)) drawFind(pen, x, y, radius);
}

function drawRobots(pen, scene, clip, frame, layers) {
  const many = scene.names.length > 50, colour = (robot) => scene.colours[robot % scene.colours.length];
  const radius = Math.max(scene.radius, (many ? 2 : 4.5) / pen.view.scale);
  for (let robot = 0; layers.paths && robot < scene.names.length; robot++) {
    const path = clip.x.slice(0, frame + 1).map((xs, step) => [xs[robot], clip.y[step][robot]]);
    pen.line(path, { stroke: colour(robot), width: many ? 0.6 : 1.5, alpha: 0.7 });
  }
  clip.x[frame].forEach((x, robot) => {
    const y = clip.y[frame][robot], yaw = clip.yaw[frame][robot], hit = clip.collision_time[robot];
    if (!known(x, y)) return;
    drawBody(pen, x, y, yaw, radius, colour(robot), many ? 0.6 : 1.6);
    if (known(hit) && hit <= clip.time[frame]) {
      pen.disc(x, y, radius + 4 / pen.view.scale, { stroke: ALERT, width: 2.5 });
    }
  });
}

function drawMeasured(pen, rows, now) {
  for (const [time, x, y, shade] of rows) {
    const colour = READING_LOW.map((low, n) => Math.round(low + (READING_HIGH[n] - low) * shade));
    if (time <= now) pen.disc(x, y, 8 / pen.view.scale, { fill: `rgb(${colour})` });
  }
}

function drawMovers(pen, scene, clip, frame) {
  const first = clip.time.findIndex((moment) => moment >= clip.time[frame] - MOVER_TRAIL);
  clip.mover_x[frame].forEach((x, mover) => {
    const trail = clip.mover_x.slice(first, frame + 1).map((xs, n) => [xs[mover], clip.mover_y[first + n][mover]]);
    const radius = Math.max(scene.mover_radii[mover], 3.5 / pen.view.scale);
    pen.line(trail, { stroke: MOVER, dash: [2, 3] });
    pen.disc(x, clip.mover_y[frame][mover], radius, { fill: "#fff", stroke: MOVER, width: 2 });
  });
}

// Arrows of fixed size, under the clock.
function drawFlows(pen, scene) {
  const { view, width, height } = pen;
  scene.flows.forEach(({ label, angle }, row) => {
    const down = 44 + 32 * row, x = view.x + (width / 2 - 24) / view.scale, y = view.y + (height / 2 - down) / view.scale;
    const at = (pixels, turn) => [Math.cos, Math.sin].map((part, n) => [x, y][n] + pixels / view.scale * part(angle + turn));
    pen.line([at(-14, 0), at(8, 0)], { stroke: FLOW, width: 2 });
    pen.line([at(14, 0), at(7, 0.8), at(7, -0.8)], { fill: FLOW }, true);
    pen.text(label, width - 44, down + 4, "right");
  });
}

function drawMap(pen, scene, clip, frame, layers) {
  const [left, right, bottom, top] = clip.bounds, scale = pen.view.scale;
  pen.clear();
  if (layers.field && clip.field) {
    const image = fieldImage(clip.field, frame / Math.max(1, clip.time.length - 1));
    pen.context.drawImage(image, pen.x(left), pen.y(top), (right - left) * scale, (top - bottom) * scale);
  }
  if (layers.measured && clip.measured) drawMeasured(pen, clip.measured.rows, clip.time[frame]);
  drawAxes(pen);
  drawWorld(pen, scene);
  const [sourceX, sourceY] = [clip.source_x[frame], clip.source_y[frame]];
  for (const [x, y] of clip.goal_area) pen.disc(sourceX + x, sourceY + y, 0.9 / scale, { fill: ALERT });
  const [x, y] = clip.goal_area.length ? [null, null] : [sourceX, sourceY];
  pen.line(clip.source_x.slice(0, frame + 1).map((past, n) => [past, clip.source_y[n]]), { stroke: ALERT });
  pen.disc(x, y, scene.goal_radius, { stroke: ALERT, dash: [5, 4] });
  drawReports(pen, scene, clip, clip.time[frame], layers);
  drawRobots(pen, scene, clip, frame, layers);
  if (layers.movers) drawMovers(pen, scene, clip, frame);
  drawFlows(pen, scene);
  pen.star(x, y, 10, 10, 4, { fill: ALERT, stroke: "#fff" });
  pen.text(`t = ${clip.time[frame].toFixed(1)} s`, pen.width - 8, 18, "right");
}
