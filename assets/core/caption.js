// The title, key and source that let a figure stand alone.
(function (kd) {
  "use strict";

  const KEY_SIZE = 12;
  const FOOT_SIZES = [11, 10, 9, 8];
  const sentence = (text) => (!text || /[.?!]$/.test(text) ? text : `${text}.`);

  function writeHeading(sheet, chart, right = sheet.right) {
    const { title, place } = chart.caption;
    const where = [place, kd.description.period(chart)].filter(Boolean).join(", ");
    // Only a slide is short of room, and only for a place made of dozens of counties.
    const most = sheet.height ? 3 : Infinity;
    sheet.paragraph(title, { size: 17, weight: 700, most }, right);
    sheet.top += 2 * sheet.zoom;
    sheet.paragraph(where, { size: 13, colour: kd.COLOURS.muted, most }, right);
    sheet.top += 10 * sheet.zoom;
  }

  // Each entry has a `label`, and `draw(x, y, width, height)` for its swatch.
  function writeKey(sheet, entries, right = sheet.right) {
    const [swatch, gap, step] = [26 * sheet.zoom, 6 * sheet.zoom, sheet.lineHeight(KEY_SIZE)];
    let [x, bottom] = [sheet.left, sheet.top];
    for (const { label, draw } of entries) {
      const lines = sheet.wrap(label, right - sheet.left - swatch - gap, KEY_SIZE, 400, 3);
      const width =
        swatch + gap + Math.max(0, ...lines.map((line) => sheet.measure(line, KEY_SIZE)));
      if (x > sheet.left && x + width > right) [x, sheet.top] = [sheet.left, bottom + gap / 2];
      draw(x, sheet.top + 0.12 * step, swatch, 0.76 * step);
      const below = sheet.writeLines(lines, x + swatch + gap, sheet.top, { size: KEY_SIZE });
      bottom = Math.max(bottom, below);
      x += width + 2.6 * gap;
    }
    if (entries.length) sheet.top = bottom + 1.5 * gap;
  }

  // Sets the sheet's height if it has none, leaving `room` above. Returns the footer's top.
  function writeFooter(sheet, chart, room, right = sheet.right) {
    const { interval, scenario, source, note } = chart.caption;
    const credit = chart.type === "map" ? kd.site.boundariesCredit : "";
    const paragraphs = [
      [interval, note],
      [scenario && `Scenario: ${scenario}`, source && `Source: ${source}`, credit],
    ].map((parts) => parts.filter(Boolean).map(sentence).join(" "));
    const gap = 8 * sheet.zoom;
    const linesAt = (size) =>
      paragraphs.flatMap((text) => sheet.wrap(text, right - sheet.left, size));
    const heightAt = (size) => linesAt(size).length * sheet.lineHeight(size);
    sheet.height ??= Math.ceil(sheet.top + room + gap + heightAt(FOOT_SIZES[0]) + sheet.margin);
    // A slide cannot grow, so long words about its scenarios are set smaller.
    const space = sheet.height - sheet.margin - sheet.top - room - gap;
    const size = FOOT_SIZES.find((size) => heightAt(size) <= space) ?? FOOT_SIZES.at(-1);
    const top = sheet.height - sheet.margin - heightAt(size);
    sheet.writeLines(linesAt(size), sheet.left, top, { size, colour: kd.COLOURS.muted });
    return top - gap;
  }

  function spoken(chart) {
    const { title, place, interval, scenario } = chart.caption;
    const where = `${place}, ${kd.description.period(chart)}`;
    const parts = [title, where, interval, scenario && `Scenario: ${scenario}`];
    return [...parts, "The Table button gives the numbers"].filter(Boolean).map(sentence).join(" ");
  }

  kd.caption = { writeHeading, writeKey, writeFooter, spoken };
})((window.kenyadash ??= {}));
