// A panel shows one run, with a slider above its picture and a status line and a caption below.
// The page has one panel for each value of p or T that was asked for.

const BADGES = { frozen: "Frozen", jammed: "Jammed", stopped: "Stopped, not frozen" };

class Panel extends Player {
  constructor(index, parent) {
    super(index);
    const { symbol, settings, initialSettings } = lesson.rule;
    this.restartsOnSlide = false; // see `onSlide` in controls.js
    this.section = add(parent, "section", { class: "panel" });

    const header = add(this.section, "header");
    if (initialSettings.length > 1) {
      const swatch = add(header, "svg", { class: "swatch" });
      add(swatch, "path", { ...curveStyle(index), d: "M0 6H26" });
    }
    this.title = add(header, "h2");
    if (symbol) {
      const track = add(header, "div", { class: "track" });
      const max = settings.length - 1;
      this.slider = add(track, "input", { type: "range", max, "aria-label": symbol });
      this.slider.value = this.settingIndex;
      this.thresholdMark = add(track, "span", { class: "mark" });
    }

    this.picture = new Picture(add(this.section, "div", { class: "frame" }));
    this.picture.canvas.tabIndex = 0;
    const status = add(this.section, "p", { class: "status" });
    this.badge = add(status, "b", { class: "badge" });
    this.status = add(status, "span");
    this.caption = add(this.section, "p", { class: "caption" });
  }

  begin(start) {
    super.begin(start);
    this.cursor = undefined; // the link that is chosen with the keyboard
    if (this.slider) this.markThreshold(lesson.sizes[start.sizeIndex].threshold);
  }

  markThreshold(threshold) {
    this.thresholdMark.hidden = !threshold;
    if (!threshold) return;
    const { settings } = lesson.rule;
    const index = settings.findIndex(({ value }) => value >= threshold.value);
    this.thresholdMark.textContent = threshold.label;
    this.thresholdMark.style.setProperty("--at", index / (settings.length - 1));
  }

  get name() {
    const { symbol } = lesson.rule;
    return symbol ? `${symbol} = ${this.setting.label}` : lesson.text.ruleName;
  }

  /** Whether a thermal rule at T = 0 has reached a state that it cannot leave. */
  get isQuenched() {
    return !lesson.rule.picksCycles && this.setting.value === 0 && this.run.rejectsEveryLink;
  }

  /**
   * Draw the panel in the `view` "frustration", "cluster" or "factions".
   * Only if `isSlow` does the reader have time for each flip, so only then is it marked and told.
   */
  draw(view, isSlow) {
    const { run, ending } = this;
    const { last } = run.history;
    const marks = { shadesFrustrated: view !== "cluster", cursor: this.cursor };
    if (isSlow && last && !ending) {
      marks.flippedLink = last.link;
      marks.pickedCycle = last.cycle;
    }

    let caption = "";
    if (view === "cluster") {
      marks.cluster = largestCluster(run);
      caption = clusterCaption(run, marks.cluster);
    } else if (view === "factions") {
      const factions = run.frustratedCount ? {} : findFactions(run);
      marks.factionOf = factions.factionOf;
      marks.oddLoop = factions.oddLoop;
      caption = factionCaption(run, factions);
    } else if (ending || this.gaveUp) caption = endingCaption(run, ending ?? "stopped");
    else if (this.isQuenched) caption = "At T = 0 no link can flip now. Raise T, or tap a link.";
    else if (!last) caption = "Press Step or Play, or tap a link to flip it.";
    else if (isSlow) caption = lastFlipCaption(run);
    if (this.cursor !== undefined && this.cursor !== last?.link)
      caption = `Enter flips ${linkName(run.graph, this.cursor)}.`;

    this.picture.draw(run, marks);
    this.drawTitle();
    this.badge.textContent = BADGES[this.gaveUp ? "stopped" : ending] ?? "";
    this.badge.dataset.ending = ending;
    this.status.textContent = statusLine(run);

    // A screen reader announces the caption whenever it is set, which must not be too often.
    this.caption.setAttribute("aria-live", isSlow || ending ? "polite" : "off");
    if (this.caption.textContent !== caption) this.caption.textContent = caption;
    const description = `The graph: ${statusLine(run)}. Up and down choose a link.`;
    this.picture.canvas.setAttribute("aria-label", description);
  }

  drawTitle() {
    this.title.textContent = this.name;
    this.slider?.setAttribute("aria-valuetext", this.setting.label);
  }
}
