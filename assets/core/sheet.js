// A figure's whole area as a pair of Plotly axes in pixels, for the words and keys inside it.
// Plotly does not wrap text, so it is measured and broken into lines here.
(function (kd) {
  "use strict";

  // Every reader's computer has one of these, so a saved SVG keeps its line breaks.
  const FONT = 'Arial, "Liberation Sans", Helvetica, sans-serif';
  const COLOURS = { ink: "#1c2733", muted: "#55626f", line: "#dfe4e9", shade: "#eef1f4" };
  const ruler = document.createElement("canvas").getContext("2d");
  let rulerFont = "";

  const escaped = (text) =>
    String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  class Sheet {
    // `zoom` enlarges text and lines, for slides. Without a `height`, the content decides it,
    // and `tallest` limits the plot's share. `wordsApart` leaves `texts` out of the figure.
    constructor({ width, height = null, zoom = 1, margin = 1, tallest = 320, wordsApart = false }) {
      Object.assign(this, {
        width,
        height,
        zoom,
        margin,
        tallest,
        wordsApart,
        top: margin,
        traces: [],
        texts: [],
      });
      this.left = margin;
      this.right = width - margin;
    }

    measure(text, size, weight = 400) {
      const font = `${weight} ${size * this.zoom}px ${FONT}`;
      if (font !== rulerFont) ruler.font = rulerFont = font;
      return ruler.measureText(text).width;
    }

    // `most` lines at most, the last of them cut short if need be.
    wrap(text, width, size, weight = 400, most = Infinity) {
      const fits = (line) => this.measure(line, size, weight) <= width;
      const lines = [];
      for (const word of text.split(/\s+/).filter(Boolean)) {
        if (lines.length && fits(`${lines.at(-1)} ${word}`)) lines[lines.length - 1] += ` ${word}`;
        else if (fits(word)) lines.push(word);
        else {
          lines.push("");
          for (const letter of word) {
            if (fits(lines.at(-1) + letter)) lines[lines.length - 1] += letter;
            else lines.push(letter);
          }
        }
      }
      if (lines.length <= most) return lines;
      const last = [...lines.slice(most - 1).join(" ")];
      while (last.length && !fits(`${last.join("")}…`)) last.pop();
      return [...lines.slice(0, most - 1), `${last.join("").trimEnd()}…`];
    }

    lineHeight(size) {
      return 1.32 * size * this.zoom;
    }

    // `y` is the middle of the line.
    write(text, x, y, { size = 12, weight = 400, colour = COLOURS.ink, align = "left" } = {}) {
      this.texts.push({ text, x, y, size: size * this.zoom, weight, colour, align });
    }

    // Returns the y below the last line.
    writeLines(lines, x, y, style) {
      const step = this.lineHeight(style.size);
      lines.forEach((line, n) => this.write(line, x, y + (n + 0.5) * step, style));
      return y + lines.length * step;
    }

    paragraph(text, style, right = this.right) {
      const lines = this.wrap(text, right - this.left, style.size, style.weight, style.most);
      this.top = this.writeLines(lines, this.left, this.top, style);
    }

    add(trace) {
      this.traces.push({ type: "scatter", mode: "lines", line: { width: 0 }, ...trace });
    }

    box(x, y, width, height, trace) {
      const corners = { x: [x, x + width, x + width, x, x], y: [y, y, y + height, y + height, y] };
      this.add({ ...corners, fill: "toself", ...trace });
    }

    wordsTrace() {
      const column = (name) => this.texts.map((text) => text[name]);
      const anchors = { left: "middle right", centre: "middle center", right: "middle left" };
      return {
        type: "scatter",
        mode: "text",
        x: column("x"),
        y: column("y"),
        text: column("text").map(escaped),
        textposition: column("align").map((align) => anchors[align]),
        textfont: { size: column("size"), color: column("colour"), weight: column("weight") },
      };
    }

    // `plot` holds further traces and their axes, if there are any.
    figure(plot = { data: [], layout: {} }) {
      const layout = {
        width: this.width,
        height: this.height,
        margin: { l: 0, r: 0, t: 0, b: 0, autoexpand: false },
        font: { family: FONT, color: COLOURS.ink },
        paper_bgcolor: "#fff",
        plot_bgcolor: "rgba(0,0,0,0)",
        showlegend: false,
        xaxis: { range: [0, this.width], visible: false },
        yaxis: { range: [this.height, 0], visible: false },
        ...plot.layout,
      };
      const words = this.wordsApart ? [] : [this.wordsTrace()];
      return { data: [...this.traces, ...words, ...plot.data], layout };
    }
  }

  function translucent(colour, opacity) {
    const channels = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    return `rgba(${channels},${opacity})`;
  }

  Object.assign(kd, { Sheet, FONT, COLOURS, escaped, translucent });
})((window.kenyadash ??= {}));
