// The map's controls. Names from the scene only ever go into the page as text nodes.

const PLAY_SECONDS = 15; // the longest that one playing lasts
const MOST_NAMES = 40;
const element = (id) => document.getElementById(id);

function startPlayer(scene) {
  const [canvas, slider, play, chooser] = ["map", "slider", "play", "trial"].map(element);
  const layers = {};
  let clip, view, playing = null;

  function draw() {
    const pen = Painter.of(canvas, view), time = clip.time[slider.value];
    if (pen.width) drawMap(pen, scene, clip, +slider.value, layers);
    element("clock").textContent = `${time.toFixed(1)} s`;
    for (const cursor of document.querySelectorAll(".cursor")) {
      const { left, right, end } = cursor.dataset;
      cursor.setAttribute("transform", `translate(${+left + (right - left) * Math.min(1, time / end)})`);
      cursor.setAttribute("visibility", "visible");
    }
  }

  function fit() {
    const [left, right, bottom, top] = clip.bounds;
    canvas.style.height = `${canvas.clientWidth * (top - bottom) / (right - left)}px`;
    view = viewOf(canvas, clip.bounds);
    draw();
  }

  function addLayer(name, caption, present) {
    if (!present) return;
    layers[name] ??= true;
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: layers[name] });
    box.onchange = () => { layers[name] = box.checked; draw(); };
    element("layers").appendChild(document.createElement("label")).append(box, ` ${caption}`);
  }

  function addKey(caption, colour) {
    const key = element("robots").appendChild(document.createElement("span"));
    key.append(caption);
    key.style.color = colour;
  }

  function choose() {
    clip = scene.clips[chooser.selectedIndex];
    const has = (name) => clip.reports[name]?.some((row) => row.some((value) => known(value)));
    const field = clip.field, short = (value) => +value.toPrecision(3);
    slider.max = clip.time.length - 1;
    slider.value = slider.max;
    element("layers").replaceChildren();
    addLayer("field", field && `field: ${field.label}, ${short(field.low)} (pale) to ${short(field.high)}`, field);
    addLayer("measured", clip.measured?.caption, clip.measured);
    addLayer("paths", "paths", true);
    addLayer("movers", "○ people or vessels", clip.mover_x[0].length);
    addLayer("personal", "◇ personal bests", has("best_x"));
    addLayer("global", "△ global bests or waypoints", has("goal_x"));
    addLayer("rays", "bearing rays (dotted: mirror image)", has("bearing"));
    const ring = scene.standoff ? " and standoff rings" : "";
    addLayer("estimates", `✦ estimates${has("cov_xx") ? " with 95% ellipses" : ""}${ring}`, has("source_x"));
    addLayer("found", "The swarm's find (green, 95%)", clip.found.some((row) => known(...row)));
    element("robots").replaceChildren();
    if (clip.goal_area.length) addKey("⁘ the goal", ALERT);
    else if (clip.source_x.some((x) => known(x))) addKey("★ source, with the goal radius", ALERT);
    if (clip.collision_time.some((time) => known(time))) addKey("◯ collided", ALERT);
    if (scene.names.length <= MOST_NAMES) {
      scene.names.forEach((name, n) => addKey(`● ${name}`, scene.colours[n % scene.colours.length]));
    }
    stop();
    fit();
  }

  function stop() {
    cancelAnimationFrame(playing);
    playing = null;
    play.textContent = "Play";
  }

  function start() {
    const first = slider.value === slider.max ? 0 : +slider.value, began = performance.now();
    const seconds = Math.min(PLAY_SECONDS, clip.time.at(-1) - clip.time[0]) || 1;
    const advance = () => {
      slider.value = first + Math.floor((performance.now() - began) / 1000 / seconds * slider.max);
      draw();
      if (slider.value === slider.max) stop(); else playing = requestAnimationFrame(advance);
    };
    play.textContent = "Pause";
    advance();
  }

  function zoom(event) {
    if (!event.ctrlKey) return; // the wheel alone scrolls the page
    event.preventDefault();
    zoomView(canvas, view, [event.offsetX, event.offsetY], event.deltaY < 0 ? 1.2 : 1 / 1.2);
    draw();
  }

  for (const each of scene.clips) chooser.add(new Option(each.label));
  chooser.hidden = scene.clips.length < 2;
  chooser.onchange = choose;
  slider.oninput = () => { stop(); draw(); };
  play.onclick = () => (playing === null ? start() : stop());
  element("save").onclick = () => {
    Object.assign(document.createElement("a"), { download: "map.png", href: canvas.toDataURL() }).click();
  };
  canvas.addEventListener("wheel", zoom, { passive: false });
  canvas.onpointermove = (event) => {
    if (!event.buttons) return;
    view.x -= event.movementX / view.scale;
    view.y += event.movementY / view.scale;
    draw();
  };
  canvas.ondblclick = window.onresize = fit;
  choose();
}

const SCENE = JSON.parse(element("scene").textContent);
if (SCENE.clips.length) startPlayer(SCENE);
