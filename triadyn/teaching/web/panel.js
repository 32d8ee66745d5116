// One panel: a slider, a picture and a caption around a player.

class Panel extends Player {
  constructor(index, parent) {
    super(index);
    const { symbol, settings, chosen } = lesson.rule;
    this.section = add(parent, "section", { class: "panel" });
    const head = add(this.section, "header");
    if (chosen.length > 1) {
      const look = {
        class: "curve",
        d: "M0 6H26",
        stroke: SERIES[index],
        "stroke-dasharray": DASHES[index],
      };
      add(add(head, "svg", { class: "swatch" }), "path", look);
    }
    this.title = add(head, "h2");
    if (symbol) {
      const track = add(head, "div", { class: "track" });
      this.slider = add(track, "input", {
        type: "range",
        max: settings.length - 1,
        "aria-label": symbol,
      });
      this.slider.value = this.stop;
      this.mark = add(track, "span", { class: "mark" });
    }
    this.picture = new Picture(add(this.section, "div", { class: "frame" }));
    this.picture.canvas.tabIndex = 0;
    const status = add(this.section, "p", { class: "status" });
    [this.badge, this.tally] = [
      add(status, "b", { class: "badge" }),
      add(status, "span", { class: "tally" }),
    ];
    this.caption = add(this.section, "p", { class: "caption" });
  }

  begin(round) {
    super.begin(round);
    this.cursor = undefined;
    const { threshold } = lesson.boards[round.board];
    if (!this.mark) return;
    this.mark.hidden = !threshold;
    if (!threshold) return;
    const { settings } = lesson.rule;
    const stop = settings.findIndex(({ value }) => value >= threshold.value);
    this.mark.textContent = threshold.label;
    this.mark.style.setProperty("--at", stop / (settings.length - 1));
  }

  get name() {
    return lesson.rule.symbol ? `${lesson.rule.symbol} = ${this.setting.label}` : lesson.title;
  }

  /** With `isSlow`, there is time to read about each flip. */
  draw(view, isSlow) {
    const { run, ending } = this;
    const last = run.history.last;
    const marks = { faces: view !== "cluster", cursor: this.cursor };
    let story = "";
    if (view === "cluster") story = clusterStory(run, (marks.cluster = largestCluster(run)));
    else if (view === "factions") {
      const found = run.frustrated ? {} : factions(run);
      Object.assign(marks, found);
      story = factionStory(run, found);
    } else if (ending || this.gaveUp) story = outcome(run, ending ?? "stopped");
    else if (!last) story = `Press Step or Play, or tap a link to flip it.`;
    else if (isSlow) story = lastFlip(run);
    if (isSlow && last && !ending) Object.assign(marks, { link: last.link, cycle: last.cycle });
    if (this.cursor !== undefined && this.cursor !== last?.link)
      story = `Enter flips ${linkName(run.graph, this.cursor)}.`;
    this.picture.draw(run, marks);

    const badges = { frozen: "Frozen", jammed: "Jammed", stopped: "Stopped, not frozen" };
    this.badge.textContent = badges[this.gaveUp ? "stopped" : ending] ?? "";
    this.badge.dataset.ending = ending;
    this.tally.textContent = tally(run);
    this.caption.setAttribute("aria-live", isSlow || ending ? "polite" : "off");
    if (this.caption.textContent !== story) this.caption.textContent = story;
    this.picture.canvas.setAttribute(
      "aria-label",
      `The graph: ${tally(run)}. Up and down choose a link.`,
    );
    this.drawTitle();
  }

  drawTitle() {
    this.title.textContent = this.name;
    this.slider?.setAttribute("aria-valuetext", this.setting.label);
  }
}
