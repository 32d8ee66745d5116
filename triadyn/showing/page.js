"use strict";
// Plays back recorded frames. Each lists the links and cycles that changed; no rule is applied here.

const { title, scene, reels } = JSON.parse(document.getElementById("data").textContent);
const [slider, play, speed] = ["slider", "play", "speed"].map((id) => document.getElementById(id));
const last = Math.max(...reels.map((reel) => reel.frames.length - 1));
let timer = null;

function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const element = inSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function drawGraph(section, linkCount) {
  // Drawn in hundredths of a unit, as browsers round very small fonts.
  const at = ([x, y]) => [(100 * x) / scene.unit, (-100 * y) / scene.unit];
  const points = scene.nodes.map(([, point]) => at(point));
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [left, top] = [Math.min(...xs) - 45, Math.min(...ys) - 25];
  const viewBox = [left, top, Math.max(...xs) + 45 - left, Math.max(...ys) + 25 - top].join(" ");
  const svg = add(section, "svg", { class: "graph", viewBox, role: "img", "aria-label": "Graph" });
  const overlap = (scene.polygons.length * 1.5) / linkCount;
  svg.style.setProperty("--shade", Math.max(0.25 / Math.max(overlap, 1), 0.01));
  const cycles = scene.polygons.map((corners) =>
    add(svg, "polygon", { class: "cycle", points: corners.map(at).join(" ") }),
  );
  const [halos, links] = ["halo", "link"].map((kind) => {
    const copies = Array.from({ length: linkCount }, () => []);
    for (const [link, from, to] of scene.segments) {
      const [[x1, y1], [x2, y2]] = [at(from), at(to)];
      copies[link].push(add(svg, "line", { class: kind, "data-link": link, x1, y1, x2, y2 }));
    }
    return copies;
  });
  scene.nodes.forEach(([label], i) => {
    const [x, y] = points[i];
    const node = add(svg, "circle", { class: "node", cx: x, cy: y, r: scene.labelled ? 16 : 6 });
    add(node, "title", {}, label);
    const style = { class: "label", x, y, "font-size": 18, "stroke-width": label.length > 2 ? 5 : 0 };
    if (scene.labelled) add(svg, "text", style, label);
  });
  return { cycles, halos, links };
}

function drawChart(section, reel) {
  const time = (frame) => frame.attempts / reel.links;
  const end = time(reel.frames.at(-1)) || 1;
  const most = Math.max(...reel.frames.map((frame) => frame.frustrated), 1);
  const x = (t) => 34 + (316 * Math.log1p(t)) / Math.log1p(end);
  const y = (frame) => 92 - (74 * frame.frustrated) / most;
  const svg = add(section, "svg", { class: "chart", viewBox: "0 0 370 122" });
  add(svg, "polyline", { class: "axis", points: "34,18 34,92 350,92" });
  const corners = reel.frames.flatMap((frame, i) => [
    [x(time(frame)), y(reel.frames[Math.max(i - 1, 0)])],
    [x(time(frame)), y(frame)],
  ]);
  add(svg, "polyline", { class: "curve", points: corners.join(" ") });
  const write = (text, x, y, anchor) => add(svg, "text", { x, y, "text-anchor": anchor }, text);
  write(most, 29, 22, "end");
  write(0, 29, 95, "end");
  write("frustrated cycles", 34, 10, "start");
  write("time (attempts per link)", 192, 119, "middle");
  for (const t of [0, 1, 10, 100, 1e3, 1e4, 1e5].filter((t) => t <= end)) write(t, x(t), 105, "middle");
  const dot = add(svg, "circle", { r: 4, fill: "#b33c00" });
  return (frame) => {
    dot.setAttribute("cx", x(time(frame)));
    dot.setAttribute("cy", y(frame));
  };
}

function makePanel(reel) {
  const section = add(document.querySelector("main"), "section");
  add(section, "h2", {}, `p = ${reel.p}`);
  const { cycles, halos, links } = drawGraph(section, reel.links);
  const caption = add(section, "p", { class: "caption" });
  const markOnChart = drawChart(section, reel);
  const toggle = (element) => element.classList.toggle("on");
  const apply = (frame) => {
    frame.links_changed.forEach((link) => links[link].forEach(toggle));
    frame.cycles_changed.forEach((cycle) => toggle(cycles[cycle]));
  };
  let shown = -1;
  return (wanted) => {
    const target = Math.min(wanted, reel.frames.length - 1);
    halos[reel.frames[shown]?.link]?.forEach(toggle);
    while (shown < target) apply(reel.frames[++shown]);
    while (shown > target) apply(reel.frames[shown--]);
    const frame = reel.frames[shown];
    halos[frame.link]?.forEach(toggle);
    caption.textContent = frame.caption + (shown === reel.frames.length - 1 ? `; ${reel.ending}` : "");
    markOnChart(frame);
  };
}

const panels = reels.map(makePanel);

function go(frame) {
  slider.value = Math.min(Math.max(frame, 0), last);
  panels.forEach((showFrame) => showFrame(slider.valueAsNumber));
  if (slider.valueAsNumber === last) pause();
}

function pause() {
  clearInterval(timer);
  timer = null;
  play.textContent = "Play";
}

function playOrPause() {
  if (timer !== null) return pause();
  if (slider.valueAsNumber === last) go(0);
  timer = setInterval(() => go(slider.valueAsNumber + 1), 1000 / speed.value);
  play.textContent = "Pause";
}

function move(frames) {
  pause();
  go(slider.valueAsNumber + frames);
}

const keys = {
  " ": playOrPause,
  ArrowRight: () => move(1),
  ArrowLeft: () => move(-1),
  Home: () => move(-last),
  End: () => move(last),
};
document.addEventListener("keydown", (event) => {
  if (!keys[event.key] || event.target === speed || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
});
// Some browsers click the focused button when the space bar comes up.
document.addEventListener("keyup", (event) => event.key === " " && event.preventDefault());
document.getElementById("back").onclick = keys.ArrowLeft;
document.getElementById("step").onclick = keys.ArrowRight;
play.onclick = playOrPause;
slider.oninput = () => move(0);
speed.onchange = () => {
  if (timer === null) return;
  pause();
  playOrPause();
};

document.title = document.querySelector("h1").textContent = title;
slider.max = last;
go(0);
