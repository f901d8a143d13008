// The part's 3D view: its faces, picked by a click, and what the case states on them. fea/editor/part.py packs it.
const TINTS = { support: "1c4f9c", load: "d9480f", contact: "0a6b3d", bolt: "0b7285", mass: "6b5b3e", quantity: "7b3fb5" };
const [STEEL, PICKED] = [rgb("dde1e6"), rgb("ffd400")];

class PartView {
  // `onClick` gets a face's number, or null beside the part.
  static async open(stage, model, onClick) {
    const bytes = await inflated(model.arrays);
    return new PartView(stage, model, bytes, onClick);
  }

  constructor(stage, model, bytes, onClick) {
    Object.assign(this, { model, marks: [], picked: new Set(), hidden: new Set() });
    const { nodes } = model;
    this.points = new Float32Array(bytes, 0, 3 * nodes);
    this.faceOf = new Uint32Array(bytes, 12 * nodes, nodes);
    this.triangles = new Uint32Array(bytes, 16 * nodes, 3 * sum(model.triangles));
    const view = (this.view = new Orbit(stage, model, () => this.draw()));
    const { gl, canvas } = view;
    if (!gl) return;
    view.zoomsAtOnce = true;
    view.compile(`
      layout(location = 0) in vec3 point;
      layout(location = 1) in vec3 tint;
      uniform mat3 axes;
      uniform vec3 focus, zoom;
      out vec3 seen, paint;
      void main() {
        seen = (point - focus) * axes;
        paint = tint;
        gl_Position = vec4(seen * zoom, 1.0);
      }`, `
      in vec3 seen, paint;
      uniform bool line;
      out vec4 colour;
      void main() {
        vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
        colour = vec4(line ? vec3(0.15) : paint * (0.72 + 0.3 * dot(normal, vec3(-0.25, 0.45, 0.85))), 1.0);
      }`);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, bytes.slice(16 * nodes), gl.STATIC_DRAW);
    for (const slot of [0, 1]) { // the tints' buffer stays bound
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, this.points, gl.DYNAMIC_DRAW);
      gl.enableVertexAttribArray(slot);
      gl.vertexAttribPointer(slot, 3, gl.FLOAT, false, 0, 0);
    }
    let pressed;
    canvas.ondblclick = null; // two quick clicks pick and drop a face
    canvas.addEventListener("pointerdown", (event) => (pressed = event));
    canvas.onclick = ({ offsetX, offsetY, clientX, clientY }) => {
      const isDrag = Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) > 4;
      if (!isDrag) onClick(this.hit(this.projected(), offsetX, offsetY).face);
    };
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  // Each node as Orbit.project gives it.
  projected() {
    const { points, view } = this;
    const [origin, seen] = [view.project([0, 0, 0]), new Float32Array(points.length)];
    const scale = view.canvas.clientHeight / 2 / view.height;
    view.axes.forEach((axis, row) => {
      const [x, y, z] = axis.map((part) => (row === 1 ? -scale : scale) * part);
      for (let at = 0; at < points.length; at += 3) seen[at + row] = origin[row] + x * points[at] + y * points[at + 1] + z * points[at + 2];
    });
    return seen;
  }

  // A ray cast: the nearest face under a pixel, and its depth.
  hit(seen, x, y) {
    const { triangles } = this;
    const found = { face: null, depth: -Infinity };
    let end = 0;
    this.model.triangles.forEach((count, body) => {
      const start = end;
      end += 3 * count;
      for (let at = start; at < end && !this.hidden.has(body); at += 3) {
        const a = 3 * triangles[at], b = 3 * triangles[at + 1], c = 3 * triangles[at + 2];
        const ax = seen[a] - x, bx = seen[b] - x, cx = seen[c] - x;
        if ((ax > 0 && bx > 0 && cx > 0) || (ax < 0 && bx < 0 && cx < 0)) continue;
        const ay = seen[a + 1] - y, by = seen[b + 1] - y, cy = seen[c + 1] - y;
        const u = bx * cy - by * cx, v = cx * ay - cy * ax, w = ax * by - ay * bx;
        const depth = (u * seen[a + 2] + v * seen[b + 2] + w * seen[c + 2]) / (u + v + w);
        if (u * v >= 0 && v * w >= 0 && w * u >= 0 && depth > found.depth) Object.assign(found, { depth, face: this.faceOf[a / 3] });
      }
    });
    return found;
  }

  // After a change to `marks` or `picked`.
  paint() {
    const { gl } = this.view;
    if (!gl) return;
    const tints = new Map(), colours = new Float32Array(this.points.length);
    // A quantity is often read on a face that is held or loaded, and must not hide that.
    for (const kind of Object.keys(TINTS).reverse()) {
      const pale = rgb(TINTS[kind]).map((part) => 0.52 + 0.48 * part);
      for (const mark of this.marks) if (mark.route[0] === kind && mark.is_tinted) mark.faces.forEach((face) => tints.set(face, pale));
    }
    this.picked.forEach((face) => tints.set(face, PICKED));
    this.faceOf.forEach((face, node) => colours.set(tints.get(face) ?? STEEL, 3 * node));
    gl.bufferSubData(gl.ARRAY_BUFFER, 0, colours);
    this.draw();
  }

  place(point) {
    return this.view.project(point.map((part, axis) => part - this.model.centre[axis]));
  }

  // Finds which points of each mark the part does not cover.
  castRays(sight) {
    const { view, model } = this;
    const seen = this.projected();
    const slack = 0.002 * model.extent * view.canvas.clientHeight / view.height; // a ray hits its point's own face
    for (const mark of this.marks) {
      mark.inSight = mark.points.map((point) => {
        const [x, y, depth] = this.place(point);
        return !mark.faces.length || this.hit(seen, x, y).depth < depth + slack;
      });
    }
    this.sight = sight;
  }

  draw() {
    const { view } = this;
    if (!view.canvas.clientWidth) return;
    const pen = view.render((body) => !this.hidden.has(body));
    const labels = [], sight = JSON.stringify([view.axes, [...this.hidden]]);
    clearTimeout(this.waiting);
    if (this.marks.some((mark) => !mark.inSight)) this.castRays(sight);
    else if (sight !== this.sight) this.waiting = setTimeout(() => (this.castRays(sight), this.draw()), 100); // not while it turns
    for (const mark of this.marks.filter((each) => each.route[0] in TINTS && each.points.length)) {
      const places = mark.points.map((point, index) => {
        const [x, y] = this.place(point);
        return { x, y, normal: mark.normals[index], isSeen: mark.inSight[index] };
      });
      const open = places.filter((place) => place.isSeen);
      const shown = (open.length ? open : places).slice(0, mark.glyph === "moment" ? 1 : 5);
      pen.fillStyle = pen.strokeStyle = `#${TINTS[mark.route[0]]}`;
      pen.globalAlpha = open.length ? 1 : 0.45;
      for (const place of shown) this.drawGlyph(pen, mark, place);
      labels.push([mark, shown[0]]);
    }
    this.drawLabels(pen, labels);
    view.drawAxes(pen);
    view.canvas.parentElement.dataset.drawn = "yes";
  }

  drawGlyph(pen, { glyph, direction }, { x, y, normal, isSeen }) {
    const { axes } = this.view;
    // A face that is seen has its outward normal towards the eye.
    const outwards = normal.map((part) => (dot(normal, axes[2]) > 0 ? part : -part));
    const way = direction ?? outwards.map((part) => (glyph === "suction" ? part : -part));
    const [right, down] = [dot(way, axes[0]), -dot(way, axes[1])];
    const share = Math.hypot(right, down);
    if (!glyph || !(isSeen || direction || glyph === "support")) return; // a covered face's outside is not known
    pen.save();
    pen.lineWidth = 2.5;
    pen.translate(x, y);
    if (glyph !== "support" && share < 0.25) { // end on: a dot comes towards the eye, and a cross goes away
      pen.stroke(new Path2D(`M-9 0a9 9 0 1 0 0 -.1${dot(way, axes[2]) > 0 ? "M-1 0a1 1 0 1 0 0 -.1" : "M-6 -6L6 6M6 -6L-6 6"}`));
    } else if (glyph === "support") {
      pen.rotate(Math.atan2(down, right));
      pen.fill(new Path2D("M0 0L-13 -7V7z"));
    } else {
      const length = 20 + (direction ? 40 : 20) * share;
      pen.rotate(Math.atan2(down, right));
      if (dot(way, outwards) > -0.3) pen.translate(length, 0); // an arrow that would run into the part ends on it
      pen.stroke(new Path2D(`M${-length} 0H-6`));
      pen.fill(new Path2D(`M0 0l-13 -6v12z${glyph === "moment" ? "M-11 0l-13 -6v12z" : ""}`));
    }
    pen.restore();
  }

  // In a column at the left, so that they cover nothing, and in the order of their points, so that few leaders cross.
  drawLabels(pen, labels) {
    labels.sort((one, other) => one[1].y - other[1].y).forEach(([mark, { x, y, isSeen }], row) => {
      const [end, level] = [pen.measureText(mark.label).width + 16, 18 + 22 * row];
      pen.globalAlpha = 1;
      pen.fillStyle = "#fffd";
      pen.fillRect(4, level - 11, end - 4, 22);
      pen.fillStyle = pen.strokeStyle = `#${TINTS[mark.route[0]]}`;
      pen.fillText(mark.label, 10, level + 5);
      pen.globalAlpha = 0.6;
      pen.setLineDash(isSeen ? [] : [4, 4]);
      pen.stroke(new Path2D(`M${end} ${level}L${x} ${y}`));
    });
    pen.setLineDash([]);
    pen.globalAlpha = 1;
  }
}
