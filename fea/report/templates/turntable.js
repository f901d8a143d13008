// A result's 3D view, in the element that turntable.html makes. fea/report/turntable.py packs its data.
async function turntable(root) {
  const model = JSON.parse(root.querySelector("script").textContent);
  const view = new Orbit(root.querySelector(".stage"), model, draw);
  const { gl, canvas } = view;
  if (!gl) return null;
  const bytes = await inflated(model.arrays);

  const linesStart = 12 * sum(model.triangles);
  const shadesStart = 24 * model.nodes + linesStart + 8 * sum(model.lines);
  const modesStart = 4 * Math.ceil((shadesStart + 2 * model.fields.length * model.nodes) / 4);
  const firstMode = model.fields.findIndex((field) => field.moves);
  const last = model.colours.length - 1;

  view.compile(`
    layout(location = 0) in vec3 point;
    layout(location = 1) in vec3 motion;
    layout(location = 2) in float stored;
    uniform mat3 axes;
    uniform vec3 focus, zoom;
    uniform float deformed;
    uniform vec4 section;
    out vec3 seen;
    out float ahead;
    centroid out float shade;
    void main() {
      seen = (point + deformed * motion - focus) * axes;
      ahead = dot(point, section.xyz) - section.w;
      shade = stored / 2048.0 - 15.0;
      gl_Position = vec4(seen * zoom, 1.0);
    }`, `
    in vec3 seen;
    in float ahead;
    centroid in float shade;
    uniform vec3 colours[${last + 1}], singular;
    uniform bool line;
    out vec4 colour;
    void main() {
      if (ahead > 0.0) discard;
      float place = clamp(shade, 0.0, 0.9999) * ${last}.0;
      vec3 paint = mix(colours[int(place)], colours[int(place) + 1], fract(place));
      if (abs(shade - 0.5) > 0.502) paint = singular;
      float light = mix(${model.ambient}, 1.0, abs(normalize(cross(dFdx(seen), dFdy(seen))).z));
      colour = vec4(line ? vec3(0.1) : paint * light, 1.0);
      if (ahead < 0.0 && !gl_FrontFacing) colour = vec4(0.8, 0.8, 0.8, 1.0); // the inside, through a section
    }`);
  gl.uniform3fv(view.uniform("colours"), model.colours.flatMap(rgb));
  gl.uniform3fv(view.uniform("singular"), rgb(model.singular));
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, bytes, gl.STATIC_DRAW);
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, bytes.slice(24 * model.nodes, shadesStart), gl.STATIC_DRAW);
  [0, 1, 2].forEach((slot) => gl.enableVertexAttribArray(slot));
  gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);

  const bodies = root.querySelectorAll("[name=body]");
  let frame, spot;

  function draw() {
    const [width, tall] = [canvas.clientWidth, canvas.clientHeight];
    if (!width) return;
    const field = root.querySelector("select").selectedIndex;
    const { moves, peaks } = model.fields[field];
    const phase = matchMedia("(prefers-reduced-motion)").matches ? 1 : Math.sin(performance.now() / 300);
    const deformed = moves ? phase : Boolean(root.querySelector("[name=deformed]")?.checked);
    gl.vertexAttribPointer(1, 3, gl.FLOAT, false, 0, moves ? modesStart + 12 * (field - firstMode) * model.nodes : 12 * model.nodes);
    gl.vertexAttribPointer(2, 1, gl.UNSIGNED_SHORT, false, 0, shadesStart + 2 * field * model.nodes);
    gl.uniform1f(view.uniform("deformed"), deformed);
    gl.uniform4fv(view.uniform("section"), spot?.section ?? [0, 0, 0, 0]);
    const pen = view.render((body) => bodies[body]?.checked !== false);
    if (!deformed) drawPeaks(pen, spot ? [spot] : peaks);
    drawLegend(pen, model.fields[field], width, tall);
    root.dataset.drawn = "yes";
    cancelAnimationFrame(frame);
    if (moves) frame = requestAnimationFrame(draw);
  }

  function drawPeaks(pen, peaks) {
    peaks.forEach((peak, row) => {
      const [x, y] = view.project(peak.point);
      const [end, level] = [pen.measureText(peak.text).width + 16, 18 + 22 * row];
      pen.fillStyle = "#fffd";
      pen.fillRect(4, level - 11, end - 4, 22);
      pen.fillStyle = pen.strokeStyle = peak.singular ? `#${model.singular}` : "#1a1d21";
      pen.fillText(peak.text, 10, level + 5);
      pen.stroke(new Path2D(`M${end} ${level}L${x} ${y}m-5 0a5 5 0 1 0 0 -.1`));
    });
  }

  function drawLegend(pen, field, width, tall) {
    const [left, length] = [0.25 * width, 0.5 * width];
    pen.fillStyle = "#fff";
    pen.fillRect(0, tall - 66, width, 66);
    pen.fillStyle = pen.createLinearGradient(left, 0, left + length, 0);
    model.colours.forEach((hex, index) => pen.fillStyle.addColorStop(index / last, `#${hex}`));
    pen.fillRect(left, tall - 42, length, 15);
    pen.fillStyle = `#${model.singular}`;
    if (field.singular) pen.fillRect(0.85 * width - 20, tall - 42, 40, 15);
    view.drawAxes(pen);
    if (field.singular) pen.fillText("singular", 0.85 * width, tall - 49);
    pen.fillText(field.title, width / 2, tall - 49);
    for (const [place, label] of field.ticks) pen.fillText(label, left + place * length, tall - 10);
  }

  // Close up on a `point` with its `text`, by a camera's `axes` and `height`, without the `hidden` bodies.
  // Any `section` has a plane's normal and its level.
  view.goTo = (place) => {
    spot = place;
    bodies.forEach((box, body) => (box.checked = !place.hidden.includes(body)));
    view.look(place.axes, place.point, place.height);
    draw();
  };
  canvas.addEventListener("dblclick", () => ((spot = null), draw()));
  root.onchange = draw;
  new ResizeObserver(draw).observe(canvas);
  draw();
  return view;
}
