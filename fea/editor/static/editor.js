// The editor's page. It keeps nothing but the picked faces: each change goes to the file, and the form comes back.
const $ = (selector) => document.querySelector(selector);
let state = {}, part, result, queue = Promise.resolve();

function send(path, body) {
  const posted = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), keepalive: true };
  return fetch(path, body && posted);
}

async function ask(path, body) {
  const reply = await send(path, body).catch(() => {
    throw new Error("The editor has ended, so nothing is saved from now on. Start `fea edit` again.");
  });
  if (!reply.ok) throw new Error(await reply.text());
  return reply.json();
}

// Requests go one at a time, so that each is made on the form that the last one left.
function inTurn(work) {
  return (queue = queue.then(work).catch((error) => ($("#notice").textContent = error.message)));
}

function change(describe) {
  return inTurn(async () => {
    const next = await ask("change", { part: state.part, ...describe() });
    $("#notice").textContent = "";
    await show(next);
  });
}

// Makes the children of `old` like those of `fresh` in place, so that the focus and a half-typed value stay.
function patch(old, fresh) {
  const wanted = [...fresh.childNodes];
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
  wanted.forEach((node, index) => {
    const own = old.childNodes[index];
    if (!own) old.append(node);
    else if (own.nodeName !== node.nodeName || own.dataset?.key !== node.dataset?.key) own.replaceWith(node);
    else if (!own.attributes) own.nodeValue = node.nodeValue;
    else {
      const { value } = own.isTyped || own.unsaved ? own : node;
      for (const { name } of [...own.attributes]) if (!node.hasAttribute(name) && name !== "open") own.removeAttribute(name);
      for (const { name, value } of node.attributes) if (own.getAttribute(name) !== value) own.setAttribute(name, value);
      patch(own, node);
      if (own.matches("input, select") && own.value !== value) own.value = value;
    }
  });
}

async function show(next) {
  const before = state;
  state = next;
  if (next.form !== undefined) {
    const fresh = Object.assign(document.createElement("div"), { innerHTML: next.form }); // the server escapes all text
    patch($("#form"), fresh);
  }
  if (next.part !== before.part) await openPart();
  if (part && next.marks) (part.marks = next.marks), part.paint();
  const { status, message, id } = next.run ?? {};
  $("#undo").disabled = !next.can_undo;
  $("#run").hidden = status === "running";
  $("#stop").hidden = status !== "running";
  $("#progress").textContent = status === "running" || (status !== "solved" && !next.run?.is_stale) ? message ?? "" : "";
  $("#progress").className = status === "failed" ? "bad" : "faint";
  $("#stale").hidden = !next.run?.is_stale;
  $("#to-result").disabled = status !== "solved";
  if (status !== "solved") showTab("case");
  else if (id !== before.run?.id || before.run.status !== "solved") await openResult();
}

function showTab(name) {
  document.body.dataset.tab = name;
}

async function openPart() {
  const model = await ask("part");
  const camera = part?.model.extent === model?.extent && part?.view;
  part = model && await PartView.open($("#part .stage"), model, pick);
  if (!part) $("#part .stage").textContent = "The part cannot be shown until its mistake is mended.";
  else if (camera) part.view.look(camera.axes, camera.focus, camera.height);
  $("#bodies").replaceChildren(...(model?.bodies[1] ? model.bodies : []).map((name, body) => {
    const label = document.createElement("label");
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: true });
    box.onchange = () => (part.hidden[box.checked ? "delete" : "add"](body), part.draw());
    label.append(box, " ", name);
    return label;
  }));
  if (part) setPicked([]);
}

async function openResult() {
  $("#progress").textContent = "Drawing the result";
  $("#result").innerHTML = await ask("result");
  $("#progress").textContent = "";
  showTab("result");
  result = await turntable($("#turntable"));
  if (result) result.zoomsAtOnce = true;
}

// A click adds what it hits to the picked faces, or takes it out again.
function pick(face) {
  if (face === null) return setPicked([]);
  const { holes, faces } = part.model;
  const size = holes.find(({ each }) => each.flat().includes(face));
  const group = {
    hole: size?.each.find((own) => own.includes(face)),
    size: size?.each.flat(),
    body: Object.keys(faces).map(Number).filter((other) => faces[other].bodies.includes(faces[face].bodies[0])),
  }[$("[name=reach]:checked").value] ?? [face];
  const isDropped = group.every((each) => part.picked.has(each));
  setPicked([...part.picked].filter((each) => !group.includes(each)).concat(isDropped ? [] : group));
}

function setPicked(numbers) {
  const { holes, faces } = part.model;
  part.picked = new Set(numbers);
  const words = [], left = new Set(numbers);
  for (const size of holes) {
    const whole = size.each.filter((own) => own.every((face) => left.has(face)));
    whole.flat().forEach((face) => left.delete(face));
    if (whole.length) words.push(`${whole.length} × ${size.words}`);
  }
  if (left.size) words.push(left.size > 1 ? `${left.size} faces` : faces[[...left][0]].words);
  $("#picked").textContent = words.length ? `Picked: ${words.join(", ")}` : "Click faces first, then one of these.";
  document.body.classList.toggle("has-picks", words.length > 0);
  part.paint();
}

function takePicked() {
  const faces = [...(part?.picked ?? [])];
  if (part) setPicked([]);
  return faces;
}

function entryOf(element) {
  const { route, digest } = element.closest("[data-route]").dataset;
  return { entry: JSON.parse(route), digest };
}

function typedIn(input) {
  const field = input.closest("[data-key]");
  const texts = [...field.querySelectorAll("input, select")].map((each) => each.value);
  return { action: "set", key: JSON.parse(field.dataset.key), texts, ...entryOf(field) };
}

function save({ target: input }) {
  if (!input.isTyped) return;
  const typed = typedIn(input);
  Object.assign(input, { isTyped: false, unsaved: (input.unsaved ?? 0) + 1 });
  change(() => {
    input.unsaved -= 1;
    return { ...typed, digest: input.isConnected ? entryOf(input).digest : typed.digest };
  });
}

$("#form").oninput = ({ target }) => (target.isTyped = true);
for (const name of ["change", "focusout"]) $("#form").addEventListener(name, save);
// A value that is still being typed is saved too when the tab is left or closed.
document.onvisibilitychange = onpagehide = () => {
  const input = document.activeElement;
  if (input?.isTyped) (input.isTyped = false), send("change", typedIn(input));
};
$("#form").onclick = ({ target }) => {
  const { action } = target.dataset;
  if (action === "show") {
    const route = JSON.stringify(entryOf(target).entry);
    if (part) setPicked(part.marks.find((mark) => JSON.stringify(mark.route) === route)?.faces ?? []);
  } else if (action) {
    const faces = action === "place" ? takePicked() : [];
    change(() => ({ action, faces, ...entryOf(target) }));
  }
};
$("#add").onclick = async ({ target }) => {
  const { kind } = target.dataset;
  if (!kind) return;
  const faces = [...(part?.picked ?? [])];
  await change(() => ({ action: "add", entry: [kind], faces }));
  if ($("#notice").textContent) return;
  takePicked();
  const card = $(`section.${kind} [data-route]:last-of-type`);
  card.scrollIntoView({ block: "nearest" });
  [...card.querySelectorAll("input")].find((input) => !input.value)?.focus();
};
$("#views").onclick = ({ target }) => {
  const { axes } = target.dataset, { view } = part ?? {};
  if (!view || !target.matches("button")) return;
  view.reset();
  if (axes) view.look(JSON.parse(axes), [0, 0, 0], view.height);
  part.draw();
};
$("#result").onclick = ({ target }) => {
  const row = target.closest("[data-spot]");
  if (row) inTurn(async () => result?.goTo(await ask(`spot/${row.dataset.spot}`)));
};
$("#undo").onclick = () => change(() => ({ action: "undo" }));
for (const name of ["run", "stop"]) $(`#${name}`).onclick = () => inTurn(async () => show(await ask(name, {})));
for (const name of ["case", "result"]) $(`#to-${name}`).onclick = () => showTab(name);
addEventListener("keydown", ({ key }) => key === "Escape" && takePicked());

// While a value is being typed the form stands still, so that the value cannot land in another entry.
(async function follow() {
  await inTurn(async () => document.activeElement?.isTyped || show(await ask(`state?known=${state.revision}`)));
  setTimeout(follow, state.run?.status === "running" ? 250 : 1000);
})();
