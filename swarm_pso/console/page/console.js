// The operator's controls. No question is modal, so none can stand between a hand and the stop.

const TEND_PERIOD = 100; // milliseconds, as are the next four
const QUESTION_LIFE = 15000;
const DOUBLE_TAP = 400; // a click this soon after a question comes or goes was not aimed at what it hits
const NOTICE_LIFE = 8000;
const STOP_PATIENCE = 400;
const SMALLEST_AREA = 20; // pixels each way
const HINTS = {
  goto: "Click the map to send them there.",
  search: "Drag a rectangle on the map.",
  escort: "Click the map near the source to escort.",
};
const LAYERS = {
  trails: "― Trails",
  scans: "⋯ Scans",
  readings: "● Readings: darker is higher",
  estimates: "✦ Estimates, with 95% ellipses",
};

function startConsole(setup) {
  const selection = new Set(), link = new Link(show), rows = makeRows(setup, toggle);
  const map = new LiveMap(element("map"), element("ground"), setup, link, selection);
  let tool = "goto", question = null, closedAt = 0, noticeAt = 0, recorded = null, isDrawDue = false;

  const chosen = () => setup.names.filter((_, index) => selection.has(index));
  const whom = () => (selection.size ? listed(chosen()) : setup.names.length > 1 ? `all ${setup.names.length} robots` : setup.names[0]);

  function show(frame) {
    frame.robots.forEach((robot, index) => showRow(rows[index], robot));
    element("rehearsal").hidden = !frame.is_rehearsal;
    showAlarms(setup, frame);
    showFind(frame);
    showDoctor(frame.doctor);
    showRecording(frame.recording);
    if (frame.refusal) notify(frame.refusal);
    noteRecording(frame.recording);
    map.draw();
    showRange(map.range);
  }

  function noteRecording({ running, bag, error }) {
    const news = [bag && `${running ? "Recording into" : "Recorded"} ${bag}.`, error && `Recorder: ${error}`].filter(Boolean).join(" ");
    if (news && news !== recorded) notify(news, Boolean(error));
    recorded = news;
  }

  function notify(text, stays = false) {
    write("notice", text);
    noticeAt = stays ? Infinity : performance.now();
  }

  function tend() {
    link.tend();
    const now = performance.now(), { isLive, freshAt, stopPressedAt } = link;
    document.body.classList.toggle("stale", !isLive);
    document.body.classList.toggle("unfocused", !document.hasFocus());
    for (const button of document.querySelectorAll(".needs-link")) {
      button.disabled = !isLive || ("tool" in button.dataset && !setup.tools.includes(button.dataset.tool));
    }
    const beat = setup.heartbeat ? " · this page is the heartbeat" : "";
    write("live", isLive ? `● Live${beat}` : "✕ Not live");
    const fate = setup.heartbeat ? `Robots stop ${setup.heartbeat} s after their last heartbeat.` : "Robots that were moving may still move.";
    write("stale-for", isLive ? "" : freshAt === null ? "Connecting…" : `The last came ${duration((now - freshAt) / 1000)} ago. ${fate}`);
    const isUnsent = stopPressedAt !== null && now - stopPressedAt > STOP_PATIENCE;
    write("unsent", isUnsent ? "THE STOP HAS NOT REACHED THE CONSOLE. Use the robots' emergency stops." : "");
    write(document.querySelector("title"), `${isLive ? "" : "NOT LIVE · "}${setup.name} · swarm_pso console`);
    if (question && now - question.at > QUESTION_LIFE) dismiss();
    if (now - noticeAt > NOTICE_LIFE) write("notice", "");
  }

  function redraw() {
    if (isDrawDue) return;
    isDrawDue = true;
    requestAnimationFrame(() => { isDrawDue = false; map.draw(); });
  }

  function toggle(index) {
    if (!selection.delete(index)) selection.add(index);
    showSelection();
  }

  function showSelection() {
    rows.forEach((row, index) => row.setAttribute("aria-pressed", selection.has(index)));
    write("whom", `Orders for ${whom()}.`);
    element("everyone").hidden = element("stop-some").hidden = !selection.size;
    dismiss();
  }

  function choose(name) {
    tool = name;
    for (const button of document.querySelectorAll("[data-tool]")) button.setAttribute("aria-pressed", button.dataset.tool === tool);
    write("hint", setup.has_map ? HINTS[tool] : "These robots share no frame, so there is no map.");
    dismiss();
  }

  function give(order) {
    dismiss();
    if (!link.isLive) return notify(`Not sent: the ${order.do} needs live data.`);
    link.send({ ...order, robots: chosen() });
    choose("goto");
  }

  function ask(text, yes, order) {
    question = { order, at: performance.now() };
    write("asked", text);
    write("confirm", yes);
    element("question").hidden = false;
    map.draft = order;
    redraw();
  }

  function dismiss() {
    if (question) closedAt = performance.now();
    question = map.draft = null;
    element("question").hidden = true;
    redraw();
  }

  function stop(names) {
    link.stop(names);
    dismiss();
  }

  function tap(pixel, isMouse) {
    const robot = map.robotAt(pixel), order = { do: tool, point: map.place(pixel) };
    if (robot !== null && tool === "goto") return toggle(robot);
    if (tool === "search" || !setup.has_map || performance.now() - closedAt < DOUBLE_TAP) return;
    // A finger may only have brushed the map. Escorting is chosen first, so it is meant.
    if (tool === "goto" && (!isMouse || question)) ask(`Send ${whom()} to ${metres(order.point)}?`, "Go there", order);
    else give(order);
  }

  function drawArea(from, to, isFinished) {
    if (!from) return dismiss();
    const [[left, top], [right, bottom]] = [from, to].map((pixel) => map.place(pixel));
    map.draft = { do: "search", area: [[left, top], [right, top], [right, bottom], [left, bottom]] };
    if (!isFinished) return redraw();
    if (from.some((start, axis) => Math.abs(start - to[axis]) < SMALLEST_AREA)) return dismiss();
    ask(`Have ${whom()} search these ${short(Math.abs(right - left))} by ${short(Math.abs(top - bottom))} m?`, "Search", map.draft);
  }

  // The stop acts as the finger lands, and on a click that no pointer made, as Enter's.
  function stopsOn(button, names) {
    button.onpointerdown = () => stop(names());
    button.onclick = (event) => { if (!event.detail) stop(names()); };
  }

  stopsOn(element("stop"), () => []);
  stopsOn(element("stop-some"), chosen);
  for (const kind of ["keydown", "keyup"]) {
    addEventListener(kind, (event) => {
      if (event.key === "Escape") choose("goto");
      if (event.code !== "Space" && event.key !== " ") return;
      event.preventDefault(); // or it would press the button that has the focus
      if (kind === "keydown" && !event.repeat) stop([]);
    }, true);
  }
  element("start").onclick = () => ask(`Start ${whom()}? Keep clear.`, "Start", { do: "start" });
  element("confirm").onclick = () => question && performance.now() - question.at > DOUBLE_TAP && give(question.order);
  element("notice").onclick = () => { notify(""); closedAt = performance.now(); };
  element("cancel").onclick = dismiss;
  element("everyone").onclick = () => { selection.clear(); showSelection(); };
  element("record").onclick = () => link.send({ do: "record", on: !link.frame.recording.running });
  element("examine").onclick = () => link.send({ do: "doctor" });
  for (const button of document.querySelectorAll("[data-order]")) button.onclick = () => give({ do: button.dataset.order });
  for (const button of document.querySelectorAll("[data-tool]")) button.onclick = () => choose(button.dataset.tool);

  const centre = () => [map.canvas.clientWidth / 2, map.canvas.clientHeight / 2];
  const zoom = (pixel, factor) => { map.zoom(pixel, factor); redraw(); };
  element("nearer").onclick = () => zoom(centre(), 1.5);
  element("farther").onclick = () => zoom(centre(), 1 / 1.5);
  element("key").onclick = () => {
    element("layers").hidden = !element("layers").hidden;
    element("key").setAttribute("aria-pressed", !element("layers").hidden);
  };
  element("fit").onclick = () => { map.fit(); redraw(); };
  map.canvas.onmousemove = (event) => write("pointer", metres(map.place([event.offsetX, event.offsetY])));
  const pan = (across, down) => { map.pan(across, down); redraw(); };
  watchGestures(map.canvas, { tap, pan, zoom, draw: drawArea, isDrawing: () => tool === "search" });
  for (const layer of Object.keys(map.layers)) {
    const button = element("layers").appendChild(document.createElement("button"));
    button.append(LAYERS[layer]);
    button.setAttribute("aria-pressed", true);
    button.onclick = () => {
      button.setAttribute("aria-pressed", map.layers[layer] = !map.layers[layer]);
      redraw();
    };
  }

  write("name", setup.name);
  element("ramp").querySelector("i").style.background = `linear-gradient(to right, rgb(${READING_LOW}), rgb(${READING_HIGH}))`;
  addEventListener("resize", redraw);
  document.addEventListener("visibilitychange", tend);
  setInterval(tend, TEND_PERIOD);
  showSelection();
  choose("goto");
  tend();
  return { link, map };
}

const CONSOLE = startConsole(JSON.parse(element("setup").textContent));
