// What a panel says under its picture.

const CYCLE = lesson.text.cycle;
const frustratedCycles = (count) => counted(count, `frustrated ${CYCLE}`);
const linkName = (graph, link) => graph.ends[link].map((node) => graph.labels[node]).join(" – ");

function tally(run) {
  const hostile = percent(run.negatives / Math.max(run.graph.links, 1));
  return `time ${rounded(run.time)} · ${hostile} hostile · ${withCommas(run.frustrated)} frustrated`;
}

function lastFlip(run) {
  const { history, graph } = run;
  const { link, cycle, attempt } = history.last;
  const change = -run.change(link);
  const turn = `${linkName(graph, link)} ${run.hostile[link] ? "hostile" : "friendly"}`;
  const counts = `${withCommas(run.frustrated - change)} → ${withCommas(run.frustrated)}`;
  if (cycle === BY_HAND) return `You made ${turn}: ${counts} frustrated.`;
  const effect =
    change < 0
      ? "falls"
      : change > 0
        ? "grows"
        : graph.starts[link + 1] > graph.starts[link]
          ? "only moves"
          : "stays";
  const idle = attempt - (history.at(history.position - 2)?.attempt ?? 0) - 1;
  const wait = idle ? `, after ${counted(idle, "idle attempt")},` : "";
  return `Flip ${withCommas(run.flips)}${wait} makes ${turn}. Frustration ${effect}${change ? `: ${counts}` : ""}.`;
}

function outcome(run, ending) {
  const [flips, left] = [counted(run.flips, "flip"), frustratedCycles(run.frustrated)];
  if (ending === "jammed") return `The rule refuses every flip, with ${left} left.`;
  if (ending === "stopped") return `The time ran out after ${flips}.`;
  if (!run.graph.cycles) return `This graph has no ${CYCLE}.`;
  const why = run.frustrated ? `The rule leaves ${left} alone` : `No ${CYCLE} is frustrated`;
  return `${why}, after ${flips}. ${lesson.rule.symbol ? "Slide p for another run, or tap" : "Tap"} a link.`;
}

function clusterStory(run, { size }) {
  const share = percent(size / Math.max(run.graph.links, 1));
  return `The largest hostile cluster holds ${counted(size, "link")}, ${share} of all.`;
}

function factionStory(run, { side, parts, loop }) {
  if (run.frustrated) return `No two factions while a ${CYCLE} is frustrated.`;
  if (loop) {
    const hostile = counted([...loop].filter((link) => run.hostile[link]).length, "hostile link");
    return `Every ${CYCLE} is balanced, yet there are no two factions: the marked loop has ${hostile}, an odd number.`;
  }
  const dark = side.reduce((a, b) => a + b, 0);
  if (!run.negatives) return "One faction: every link is friendly.";
  const loose = parts > 1 ? " Each loose part of the graph could swap sides." : "";
  return `Two factions, of ${withCommas(side.length - dark)} and ${withCommas(dark)}: friendly inside, hostile between.${loose}`;
}
