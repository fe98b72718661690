// A figure drawn on the page, with a tip that follows the pointer.
(function (kd) {
  "use strict";

  // A static plot has no toolbar, so no button that would send the chart to Plotly's cloud.
  const CONFIG = { staticPlot: true, displayModeBar: false, showSendToCloud: false };
  const SVG = "http://www.w3.org/2000/svg";
  let plotly = null;

  function loadPlotly() {
    plotly ??= new Promise((resolve, reject) => {
      const script = kd.element("script", { src: kd.site.plotly });
      script.onload = resolve;
      script.onerror = () => {
        plotly = null;
        kd.working.complain("The charts could not be loaded. Check the connection and reload.");
        reject(new Error("plotly.js did not load"));
      };
      document.head.append(script);
    });
    return plotly;
  }

  const readyFor = (chart) =>
    Promise.all([loadPlotly(), chart.type === "map" && kd.outlines.load()]);
  const isReadyFor = (chart) => window.Plotly && (chart.type !== "map" || kd.outlines.counties);
  const layOut = (chart, size) =>
    (chart.type === "map" ? kd.mapFigure : kd.chartFigure)(chart, size);

  function tipContent({ title, rows, remark }) {
    const lines = rows.map(({ colour, name, value, detail }) => {
      const swatch = kd.element("i", {});
      swatch.style.background = colour;
      const small = detail ? kd.element("small", {}, ` (${detail})`) : null;
      return kd.element("p", {}, swatch, `${name}: `, kd.element("b", {}, value), small);
    });
    return [kd.element("strong", {}, title), ...lines, kd.element("small", {}, remark ?? "")];
  }

  function markPath({ guide, outline }) {
    if (guide) return `M${guide.x},${guide.top}V${guide.bottom}`;
    const step = (x, n) =>
      x === null ? "" : `${outline.x[n - 1] == null ? "M" : "L"}${x},${outline.y[n]}`;
    return outline ? outline.x.map(step).join("") : "";
  }

  class Picture {
    constructor(onPick) {
      [this.shapes, this.words] = [kd.element("div", {}), kd.words.newLayer()];
      this.plot = kd.element("div", { class: "plot", role: "img" }, this.shapes, this.words);
      this.tip = kd.element("div", { class: "tip", "aria-hidden": "true", hidden: "" });
      const overlay = document.createElementNS(SVG, "svg");
      overlay.setAttribute("class", "overlay");
      overlay.setAttribute("aria-hidden", "true");
      [this.dateLine, this.dateLabel] = ["path", "text"].map((tag) => {
        const part = overlay.appendChild(document.createElementNS(SVG, tag));
        part.setAttribute("class", "date-marker");
        return part;
      });
      this.mark = overlay.appendChild(document.createElementNS(SVG, "path"));
      this.element = kd.element("div", { class: "picture" }, this.plot, overlay, this.tip);
      this.element.addEventListener("pointermove", (event) => this.point(event));
      this.element.addEventListener("pointerdown", (event) => this.point(event));
      this.element.addEventListener(
        "pointerleave",
        (event) => event.pointerType === "touch" || this.hideTip(),
      );
      this.element.addEventListener("pointercancel", () => this.hideTip());
      this.element.addEventListener("click", (event) => {
        const county = this.point(event)?.county;
        if (county) onPick?.(county);
      });
      this.isPickable = Boolean(onPick);
    }

    // plotly.js must have loaded: see `readyFor`.
    draw(chart, size) {
      this.layout = layOut(chart, { ...size, wordsApart: true });
      this.hideTip();
      this.markDate(chart);
      this.plot.setAttribute("aria-label", kd.caption.spoken(chart));
      const drawn = window.Plotly.react(this.shapes, { ...this.layout.figure, config: CONFIG });
      kd.words.write(this.words, this.layout.words);
      return drawn;
    }

    // Over the figure, so that it follows the page's date with nothing drawn again.
    markDate(chart) {
      const at = this.layout?.markerAt?.(chart.marked);
      this.dateLine.setAttribute("d", at ? markPath({ guide: at }) : "");
      this.dateLabel.textContent = at ? kd.format.shortDate(chart.marked) : "";
      if (!at) return;
      this.dateLabel.setAttribute("x", at.x + (at.isNearEnd ? -5 : 5));
      this.dateLabel.setAttribute("y", at.labelY);
      this.dateLabel.setAttribute("text-anchor", at.isNearEnd ? "end" : "start");
    }

    hideTip() {
      this.tip.hidden = true;
      this.mark.removeAttribute("d");
    }

    point(event) {
      const frame = this.element.getBoundingClientRect();
      const [x, y] = [event.clientX - frame.left, event.clientY - frame.top];
      const tip = this.layout?.tipAt({ x, y });
      this.element.style.cursor = tip?.county && this.isPickable ? "pointer" : "";
      if (!tip) return this.hideTip();
      this.tip.replaceChildren(...tipContent(tip));
      this.tip.hidden = false;
      this.mark.setAttribute("d", markPath(tip));
      this.mark.setAttribute("class", tip.county ? "outline" : "guide");
      const { offsetWidth: width, offsetHeight: height } = this.tip;
      const left = x + 16 + width <= frame.width ? x + 16 : Math.max(x - 16 - width, 0);
      this.tip.style.translate = `${left}px ${Math.max(y - height - 12, 0)}px`;
      return tip;
    }

    remove() {
      window.Plotly?.purge(this.shapes);
      this.element.remove();
    }
  }

  // The library is the largest download, so it starts at once.
  loadPlotly().catch(() => {});
  Object.assign(kd, { Picture, readyFor, isReadyFor, layOut });
})((window.kenyadash ??= {}));
