// The sentences under a panel's picture. Like all the page's texts, they call positive links
// friendly and negative links hostile.

const linkName = (graph, link) => graph.ends[link].map((node) => graph.labels[node]).join(" – ");

function statusLine(run) {
  const time = run.time < 1000 ? Number(run.time.toPrecision(3)) : withCommas(Math.round(run.time));
  const negative = percent(run.fractionOfLinks(run.negativeCount));
  return `time ${time} · ${negative} hostile · ${withCommas(run.frustratedCount)} frustrated`;
}

function lastFlipCaption(run) {
  const { history, graph } = run;
  const { link, cycle, attempt } = history.last;
  const change = -run.changeInFrustration(link); // flipping it again would undo the change
  const newSign = `${linkName(graph, link)} ${run.isNegative[link] ? "hostile" : "friendly"}`;
  const counts = `${withCommas(run.frustratedCount - change)} → ${withCommas(run.frustratedCount)}`;
  if (cycle === BY_HAND) return `You made ${newSign}: ${counts} frustrated.`;

  let effect = "stays";
  if (change < 0) effect = `falls: ${counts}`;
  else if (change > 0) effect = `grows: ${counts}`;
  else if (graph.countCyclesThrough(link) > 0) effect = "only moves";
  const previousAttempt = history.at(history.position - 2)?.attempt ?? 0;
  const idle = attempt - previousAttempt - 1;
  const wait = idle ? `, after ${counted(idle, "idle attempt")},` : "";
  return `Flip ${withCommas(run.flips)}${wait} makes ${newSign}. Frustration ${effect}.`;
}

function endingCaption(run, ending) {
  const flips = counted(run.flips, "flip");
  const left = counted(run.frustratedCount, `frustrated ${CYCLE}`);
  if (ending === "jammed") return `The rule refuses every flip, with ${left} left.`;
  if (ending === "stopped") return `The time ran out after ${flips}.`;
  if (run.graph.cycles === 0) return `This graph has no ${CYCLE}.`;
  const why = run.frustratedCount ? `The rule leaves ${left} alone` : `No ${CYCLE} is frustrated`;
  const next = lesson.rule.symbol ? "Slide p for another run, or tap a link." : "Tap a link.";
  return `${why}, after ${flips}. ${next}`;
}

function clusterCaption(run, { size }) {
  const fraction = percent(run.fractionOfLinks(size));
  return `The largest hostile cluster holds ${counted(size, "link")}, ${fraction} of all.`;
}

function factionCaption(run, { factionOf, components, oddLoop }) {
  if (run.frustratedCount) return `No two factions while a ${CYCLE} is frustrated.`;
  if (oddLoop) {
    const negatives = [...oddLoop].filter((link) => run.isNegative[link]).length;
    return (
      `Every ${CYCLE} is balanced, yet there are no two factions: ` +
      `the marked loop has ${counted(negatives, "hostile link")}, an odd number.`
    );
  }
  if (run.negativeCount === 0) return "One faction: every link is friendly.";
  const second = sumOf(factionOf);
  const sizes = `${withCommas(factionOf.length - second)} and ${withCommas(second)}`;
  const remark = components > 1 ? " Each loose part of the graph could swap sides." : "";
  return `Two factions, of ${sizes}: friendly inside, hostile between.${remark}`;
}
