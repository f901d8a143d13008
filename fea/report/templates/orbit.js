// What the 3D views share: a WebGL canvas with a flat one over it, and a parallel camera that the mouse moves.
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const rgb = (hex) => [0, 2, 4].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);

async function inflated(base64) {
  const packed = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

class Orbit {
  // `model` has the first camera's `axes` and `height`, and the part's `extent`. It has no `gl` in an old browser.
  constructor(stage, model, draw) {
    [this.canvas, this.flat] = ["canvas", "canvas"].map((tag) => document.createElement(tag));
    this.gl = window.DecompressionStream && this.canvas.getContext("webgl2", { preserveDrawingBuffer: true });
    if (!this.gl) {
      stage.textContent = "This browser has no WebGL 2, which the 3D view needs.";
      return;
    }
    stage.replaceChildren(this.canvas, this.flat);
    Object.assign(this, { model, draw, zoomsAtOnce: false });
    this.reset();
    this.listen();
  }

  reset() {
    const { axes, height, extent } = this.model;
    const shape = this.canvas.clientWidth / this.canvas.clientHeight || 1.6;
    this.look(axes, axes[1].map((part) => -0.1 * height * part), Math.min(height * Math.max(1, 1.6 / shape), extent));
  }

  look(axes, focus, height) {
    Object.assign(this, { axes: axes.map((row) => [...row]), focus, height });
  }

  compile(vertex, fragment) {
    const { gl } = this;
    this.program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, `#version 300 es\nprecision highp float;\n${source}`);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.polygonOffset(1.5, 2);
  }

  uniform(name) {
    return this.gl.getUniformLocation(this.program, name);
  }

  // Draws the triangles and then the lines of the bodies that are shown. Returns the flat canvas's pen.
  render(isShown) {
    const { gl, canvas, flat, model } = this;
    const [width, tall] = [canvas.clientWidth, canvas.clientHeight];
    for (const layer of [canvas, flat]) [layer.width, layer.height] = [width * devicePixelRatio, tall * devicePixelRatio];
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(this.uniform("axes"), false, this.axes.flat());
    gl.uniform3fv(this.uniform("focus"), this.focus);
    gl.uniform3f(this.uniform("zoom"), tall / width / this.height, 1 / this.height, -0.5 / model.extent);
    let start = 0;
    for (const [mode, size, counts] of [[gl.TRIANGLES, 3, model.triangles], [gl.LINES, 2, model.lines]]) {
      gl.uniform1i(this.uniform("line"), mode === gl.LINES);
      counts.forEach((count, body) => {
        if (isShown(body)) gl.drawElements(mode, size * count, gl.UNSIGNED_INT, start);
        start += 4 * size * count;
      });
    }
    const pen = flat.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "14px sans-serif";
    return pen;
  }

  // A point's place on the canvas, and how far it lies towards the eye. All three are in pixels.
  project(point) {
    const { clientWidth, clientHeight } = this.canvas;
    const from = [0, 1, 2].map((axis) => point[axis] - this.focus[axis]);
    const [x, y, depth] = this.axes.map((axis) => dot(from, axis) * clientHeight / 2 / this.height);
    return [clientWidth / 2 + x, clientHeight / 2 - y, depth];
  }

  drawAxes(pen) {
    const level = this.canvas.clientHeight - 33;
    pen.fillStyle = pen.strokeStyle = "#1a1d21";
    pen.textAlign = "center";
    [..."xyz"].forEach((name, axis) => {
      const [x, y] = [this.axes[0][axis], -this.axes[1][axis]];
      pen.stroke(new Path2D(`M45 ${level}l${20 * x} ${20 * y}`));
      pen.fillText(name, 45 + 28 * x, level + 4 + 28 * y);
    });
  }

  turn(first, angle) {
    const { axes } = this;
    const [a, b, cos, sin] = [axes[first], axes[2], Math.cos(angle), Math.sin(angle)];
    axes[first] = a.map((part, i) => cos * part + sin * b[i]);
    axes[2] = b.map((part, i) => cos * part - sin * a[i]);
  }

  slide(right, up) {
    const pixel = 2 * this.height / this.canvas.clientHeight;
    this.focus = this.focus.map((part, i) => part + pixel * (right * this.axes[0][i] + up * this.axes[1][i]));
  }

  listen() {
    const { canvas } = this;
    canvas.tabIndex = 0;
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = ({ buttons, shiftKey, movementX, movementY }) => {
      if (!buttons) return;
      if (shiftKey || buttons > 1) this.slide(-movementX, movementY);
      else this.turn(0, movementX / 150), this.turn(1, -movementY / 150);
      this.draw();
    };
    canvas.onwheel = (event) => {
      if (!this.zoomsAtOnce && document.activeElement !== canvas) return; // until it is clicked, the page scrolls
      event.preventDefault();
      const [right, up] = [event.offsetX - canvas.clientWidth / 2, canvas.clientHeight / 2 - event.offsetY];
      this.slide(right, up);
      this.height *= event.deltaY > 0 ? 1.2 : 1 / 1.2;
      this.slide(-right, -up);
      this.draw();
    };
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.ondblclick = () => (this.reset(), this.draw());
  }
}
