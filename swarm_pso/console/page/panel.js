// Puts a frame into words. Names and messages only ever go into the page as text.

const MOST_NAMED = 6;
const element = (id) => document.getElementById(id);
const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;
const listed = (names) => names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");
const short = (value) => `${+value.toPrecision(3)}`;
const metres = ([x, y]) => `x ${x.toFixed(1)} m, y ${y.toFixed(1)} m`;

function duration(seconds) {
  const whole = Math.floor(seconds), minutes = Math.floor(whole / 60);
  return whole < 100 ? `${whole} s` : minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

// Only on a change: a screen reader would repeat it, and a selection would be lost.
function write(target, text) {
  const node = typeof target === "string" ? element(target) : target;
  if (node.textContent !== text) node.textContent = text;
}

function makeRows(setup, toggle) {
  return setup.names.map((name, index) => {
    const row = element("row").content.firstElementChild.cloneNode(true);
    row.querySelector(".name").textContent = name;
    row.querySelector(".dot").style.background = setup.colours[index];
    row.onclick = () => toggle(index);
    return element("robots").appendChild(row);
  });
}

function showRow(row, robot) {
  row.className = `robot ${robot.tone}${robot.flag ? " flagged" : ""}`;
  for (const part of ["state", "detail", "flag", "battery", "link"]) write(row.querySelector(`.${part}`), robot[part]);
  for (const part of ["battery", "link"]) row.querySelector(`.${part}`).classList.toggle("poor", robot.poor.includes(part));
}

function showAlarms(setup, frame) {
  const those = (test) => setup.names.filter((_, index) => test(frame.robots[index]));
  const unstopped = those((robot) => robot.is_unstopped), silent = those((robot) => robot.is_silent && !robot.is_unstopped);
  write("unstopped", unstopped.length ? `STOP NOT CONFIRMED by ${listed(unstopped)}. Use the emergency stop of any that moves.` : "");
  const unconfirmed = those((robot) => robot.flag && !robot.is_unstopped);
  write("unconfirmed", unconfirmed.length ? `The last order was not confirmed by ${listed(unconfirmed)}.` : "");
  const armed = those((robot) => robot.is_armed).length, held = those((robot) => robot.state === "HELD").length;
  write("tally", held ? `${armed} armed, ${held} HELD` : `${armed} of ${setup.names.length} armed`);
  write("silent", silent.length ? `NOT HEARD: ${listed(silent)}` : "");
}

function showFind({ find }) {
  element("find").classList.toggle("found", Boolean(find?.stands));
  if (!find) {
    write("find-title", "Nothing found yet");
    write("find-place", "");
    return write("find-detail", "The place, its 95% radius and the time will stand here.");
  }
  const place = metres([find.x, find.y]), hasDatum = known(find.latitude);
  const clock = new Date(1000 * find.at).toLocaleTimeString([], { hourCycle: "h23" });
  const radius = `within ${(Math.ceil(10 * find.radius) / 10).toFixed(1)} m (95%)`; // never surer than the swarm
  write("find-title", find.stands ? `Found ${find.what}` : `Found earlier: ${find.what}`);
  write("find-place", hasDatum ? `${find.latitude.toFixed(7)}°, ${find.longitude.toFixed(7)}°` : place);
  write("find-detail", `${radius}, at ${clock}${hasDatum ? `\n${place}` : ""}`);
}

function showDoctor({ running, age, error, findings, passed }) {
  const faults = findings.filter(({ level }) => level === "FAULT").length;
  const verdict = findings.length ? `${counted(faults, "fault")}, ${counted(findings.length - faults, "warning")}` : `${passed} checks passed`;
  write("verdict", `Doctor: ${running ? "listening…" : !known(age) ? "not run" : error ? "failed" : `${verdict}, ${duration(age)} ago`}`);
  const lines = error ? [{ subject: "doctor", level: "FAULT", message: error }] : findings;
  const list = element("findings"), key = JSON.stringify(lines);
  if (list.shown === key) return;
  list.shown = key;
  list.replaceChildren(...lines.map(({ subject, level, message }) => Object.assign(document.createElement("li"), {
    className: level.toLowerCase(), textContent: `${subject}, ${level.toLowerCase()}: ${message}`,
  })));
}

function showRecording({ running, age, bag }) {
  element("record").setAttribute("aria-pressed", running);
  write("record", !running ? "● Record" : bag ? `■ Rec ${duration(age)}` : "Opening…");
}

function showRange(range) {
  element("ramp").hidden = !range;
  range?.forEach((value, end) => write(["low", "high"][end], short(value)));
}
