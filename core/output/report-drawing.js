// The section of the spindle, to scale, as SVG. The lengths in `drawing` are in metres.

class Sheet {
  constructor(parent, drawing) {
    const marks = [...drawing.forces, ...drawing.probes];
    const zs = [...drawing.rings.flatMap((ring) => ring.z), ...marks.map((mark) => mark.z), ...drawing.bearings.flatMap((b) => [b.z - b.width / 2, b.z + b.width / 2])];
    [this.start, this.end] = [Math.min(...zs), Math.max(...zs)];
    this.radius = Math.max(...drawing.rings.flatMap((ring) => ring.outer), ...drawing.bearings.map((bearing) => bearing.outer));
    this.scale = Math.min(820 / (this.end - this.start), 85 / this.radius);
    this.left = 490 - (this.scale * (this.end - this.start)) / 2;
    this.middle = 50 + this.scale * this.radius;
    this.svg = this.element("svg", { viewBox: `0 0 980 ${2 * this.middle + 4}`, class: "drawing", role: "img" }, parent);
    this.labels = [];
  }
  x(z) { return this.left + this.scale * (z - this.start); }
  y(r) { return this.middle - this.scale * r; }
  element(tag, attributes, parent = this.svg) {
    const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  }
  // Points are in pixels.
  line(points, className, name = "", tag = "polyline") {
    const line = this.element(tag, { points: points.join(" "), class: className });
    if (name !== "") this.element("title", {}, line).textContent = name;
  }
  // Points are (z, r), and are drawn on both sides of the axis.
  mirrored(points, className, name = "", tag = "polygon") {
    for (const side of [1, -1]) this.line(points.map(([z, r]) => [this.x(z), this.y(side * r)]), className, name, tag);
  }
  box(z, width, inner, outer, className, name) {
    this.mirrored([[z - width / 2, inner], [z + width / 2, inner], [z + width / 2, outer], [z - width / 2, outer]], className, name);
  }
  text(x, y, text, className = "") { this.element("text", { x, y, class: className }).textContent = text; }
  // A name above the drawing, in the lowest row that has room, with a leader down to the radius r.
  label(z, r, text, className = "") {
    const half = 3.4 * text.length + 5;
    const x = Math.min(Math.max(this.x(z), half), 980 - half);
    const row = [0, 1, 2].find((k) => this.labels.every((other) => other.row !== k || Math.abs(other.x - x) > other.half + half));
    if (row === undefined) return;
    this.labels.push({ row, x, half });
    this.line([[this.x(z), this.y(r)], [this.x(z), 42 - 14 * row]], "leader");
    this.text(x, 39 - 14 * row, text, className);
  }
  arrow([x0, y0], [x1, y1], className) {
    const angle = Math.atan2(y1 - y0, x1 - x0);
    const barb = (turn) => [x1 - 8 * Math.cos(angle + turn), y1 - 8 * Math.sin(angle + turn)];
    this.line([[x0, y0], [x1, y1], barb(0.35), [x1, y1], barb(-0.35)], className);
  }
}

function drawRolling(sheet, { name, style, z, width, inner, outer, element, elementLength, angle, pushes }) {
  const pitch = (inner + outer) / 2;
  const wall = (outer - inner) / 2 - (style === "ball" ? 0.3 : 0.5) * element;
  sheet.box(z, width, inner, outer, "gap", name);
  sheet.box(z, width, inner, inner + wall, "race", name);
  sheet.box(z, width, outer - wall, outer, "race", name);
  if (style === "roller") {
    const rows = width > 3 * elementLength ? [-width / 4, width / 4] : [0];
    for (const offset of rows) sheet.box(z + offset, elementLength || element, pitch - element / 2, pitch + element / 2, "rolling", name);
  }
  for (const side of style === "ball" ? [1, -1] : []) {
    sheet.element("circle", { cx: sheet.x(z), cy: sheet.y(side * pitch), r: (sheet.scale * element) / 2, class: "rolling" });
  }
  // The contact line runs from the outer ring towards the axis, the way that the bearing pushes the shaft.
  const slant = (Math.PI / 180) * angle * (pushes === "-z" ? -1 : 1);
  const along = (distance) => [z + distance * Math.sin(slant), pitch - distance * Math.cos(slant)];
  if (style === "ball" || angle > 0) sheet.mirrored([along(-0.8 * element), along(Math.min(pitch, 2.2 * element))], "contact", "", "polyline");
}

function drawBearing(sheet, bearing, rings) {
  const { name, style, z, width, inner, outer, pushes } = bearing;
  const pixel = 1 / sheet.scale;
  if (style === "ball" || style === "roller") return drawRolling(sheet, bearing);
  if (style === "film") {
    sheet.box(z, width, inner, inner + 12 * pixel, "race", name);
    return sheet.box(z, width, inner, inner + 3.5 * pixel, "film", name);
  }
  if (style === "pad") {
    const collar = rings.find((ring) => ring.spins && ring.z[0] <= z && z <= ring.z[1] && Math.max(...ring.outer) > 0.95 * outer);
    const faces = pushes === "both" ? [[collar?.z[0] ?? z, -1], [collar?.z[1] ?? z, 1]] : [[z, pushes === "-z" ? 1 : -1]];
    for (const [face, side] of faces) {
      sheet.box(face + side * 5 * pixel, 10 * pixel, inner, outer, "race", name);
      sheet.box(face + side * 1.75 * pixel, 3.5 * pixel, inner, outer, "film", name);
    }
    return;
  }
  const coil = [0, 1, 2, 3, 4, 5, 6].map((k) => [z + (k % 6 === 0 ? 0 : k % 2 ? 5 : -5) * pixel, inner + 3.2 * k * pixel]);
  const top = coil[6][1];
  sheet.mirrored([...coil, [z - 8 * pixel, top], [z + 8 * pixel, top]], "spring", name, "polyline");
}

// Each set of bearings is named once. Dimensions run from end to end through the middles of the radial ones.
function drawGroups(sheet, drawing, [unit, perMetre]) {
  const groups = new Map();
  for (const bearing of drawing.bearings) groups.set(bearing.group, [...(groups.get(bearing.group) ?? []), bearing]);
  const spinning = drawing.rings.filter((ring) => ring.spins && ring.kind === "section").flatMap((ring) => ring.z);
  const stops = [Math.min(...spinning), Math.max(...spinning)];
  for (const [name, rows] of groups) {
    const middle = (rows[0].z + rows.at(-1).z) / 2;
    const top = ["film", "spring"].includes(rows[0].style) ? rows[0].inner + (rows[0].style === "film" ? 12 : 19) / sheet.scale : rows[0].outer;
    sheet.label(rows.length > 2 ? rows[1].z : middle, top, name, "bearing-name");
    if (rows[0].isRadial) stops.push(middle);
  }
  const level = sheet.y(-sheet.radius) + 34;
  stops.sort((a, b) => a - b).forEach((z, k) => {
    sheet.line([[sheet.x(z), level - 10], [sheet.x(z), level + 4]], "leader");
    if (k === 0 || z - stops[k - 1] < 1e-9) return;
    sheet.line([[sheet.x(stops[k - 1]), level], [sheet.x(z), level]], "leader");
    const room = sheet.scale * (z - stops[k - 1]);
    const length = String(Number(((z - stops[k - 1]) * perMetre).toPrecision(4)));
    if (room > 7 * length.length) sheet.text(sheet.x((z + stops[k - 1]) / 2), level + 13, room > 60 ? `${length} ${unit}` : length);
  });
}

function drawMarks(sheet, { supports, probes, forces }) {
  for (const { name, z, radius } of supports) {
    const [x, y] = [sheet.x(z), sheet.y(-radius)];
    sheet.line([[x, y], [x - 7, y + 12], [x + 7, y + 12]], "support", name, "polygon");
  }
  for (const { name, z, seat } of probes) {
    if (z !== seat) sheet.line([[sheet.x(z), sheet.middle], [sheet.x(seat), sheet.middle]], "arm");
    sheet.element("circle", { cx: sheet.x(z), cy: sheet.middle, r: 3, class: "probe" });
    sheet.label(z, 0, name, "probe-name");
  }
  for (const { name, z, radius, radial, axial, size } of forces) {
    const tip = [sheet.x(z), sheet.y(radial > 0 ? radius : 0)];
    const length = Math.hypot(radial, axial);
    if (length > 0) sheet.arrow([tip[0] - (30 * axial) / length, tip[1] - (30 * radial) / length], tip, "force");
    sheet.label(z, radius, `${name} ${size}`, "force-name");
  }
}

// The plane in which the mode moves most, at the moment of its largest deflection.
function drawMode(sheet, { stations }) {
  const plane = Math.max(...stations.map((at) => Math.abs(at[5]))) > Math.max(...stations.map((at) => Math.abs(at[3]))) ? 5 : 3;
  const height = Math.max(24, 0.55 * sheet.scale * sheet.radius);
  sheet.line(stations.filter((at) => at[0] === 0).map((at) => [sheet.x(at[1]), sheet.middle - height * at[plane]]), "mode");
}

function addDrawing(parent, { drawing, lengthUnit, analyses }) {
  const figure = add(parent, "figure", "", "section");
  const sheet = new Sheet(figure, drawing);
  for (const { kind, name, spins, z, inner, outer } of drawing.rings) {
    sheet.mirrored([[z[0], inner[0]], [z[1], inner[1]], [z[1], outer[1]], [z[0], outer[0]]], spins ? `ring ${kind}` : "ring still", name);
  }
  sheet.line([[sheet.x(sheet.start) - 14, sheet.middle], [sheet.x(sheet.end) + 14, sheet.middle]], "axis");
  for (const bearing of drawing.bearings) drawBearing(sheet, bearing, drawing.rings);
  const mode = analyses.flatMap((analysis) => analysis.whirls)[0];
  if (mode) drawMode(sheet, mode);
  drawGroups(sheet, drawing, lengthUnit);
  drawMarks(sheet, drawing);
  const caption = mode ? ` The orange line is the first lateral mode: ${mode.title.replace(/^Mode \d+: /, "")}.` : "";
  add(figure, "figcaption", `Section to scale.${caption}`, "quiet");
}
