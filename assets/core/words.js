// A picture's words on the page. Plotly takes longer over them than over all its curves, so it
// writes them only in saved files. Both put each word in the same place.
(function (kd) {
  "use strict";

  /**
   * As sheet.js collects them. `y` is the middle of the line.
   * @typedef {object} Word
   * @property {string} text
   * @property {number} x
   * @property {number} y
   * @property {number} size
   * @property {number} weight
   * @property {string} colour
   * @property {"left" | "centre" | "right"} align
   */

  const SVG = "http://www.w3.org/2000/svg";
  const ANCHORS = { left: "start", centre: "middle", right: "end" };
  // From the middle of a line down to its baseline, as a share of the font's size.
  const DROP = 0.25;

  function newLayer() {
    const layer = document.createElementNS(SVG, "svg");
    layer.setAttribute("class", "words");
    layer.setAttribute("font-family", kd.FONT);
    return layer;
  }

  /** @type {(layer: SVGElement, words: Word[]) => void} */
  function write(layer, words) {
    while (layer.children.length > words.length) layer.lastChild?.remove();
    words.forEach(({ text, x, y, size, weight, colour, align }, n) => {
      const element = layer.children[n] ?? layer.appendChild(document.createElementNS(SVG, "text"));
      const attributes = {
        x: x.toFixed(2),
        y: (y + DROP * size).toFixed(2),
        "font-size": String(size),
        "font-weight": String(weight),
        "text-anchor": ANCHORS[align],
        fill: colour,
      };
      for (const [name, value] of Object.entries(attributes)) {
        if (element.getAttribute(name) !== value) element.setAttribute(name, value);
      }
      if (element.textContent !== text) element.textContent = text;
    });
  }

  kd.words = { newLayer, write };
})((window.kenyadash ??= {}));
