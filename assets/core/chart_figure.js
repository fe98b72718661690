// Lays a chart out at a given size, as a Plotly figure.
(function (kd) {
  "use strict";

  const TICK_SIZE = 12;
  const SHARED_OUT = "#f4eaf1";
  const MARKER = "#a85400";
  const muted = (size, more) => ({ size, colour: kd.COLOURS.muted, ...more });

  function keyEntries(sheet, chart, positions) {
    const entries = chart.series.map((series) => kd.series.keyEntry(sheet, series));
    entries.push(...kd.series.partialEntry(sheet, chart), ...kd.events.keyEntries(sheet, chart));
    if (isSharedOut(chart, positions)) {
      entries.push({
        label: `No county data after ${kd.format.shortDate(chart.sharedOutAfter)}: Kenya's waves shared out`,
        draw: (...area) => sheet.box(...area, { fillcolor: SHARED_OUT }),
      });
    }
    if (isProjected(chart, positions)) {
      const line = { color: "#c5ccd3", width: sheet.zoom };
      entries.push({
        label: `Projected: data end ${kd.format.shortDate(chart.dataEnd)}`,
        draw: (...area) => sheet.box(...area, { fillcolor: kd.COLOURS.shade, line }),
      });
    }
    return entries;
  }

  const isProjected = (chart, positions) =>
    chart.x.kind === "date" && chart.dataEnd !== null && chart.dataEnd + 1 < positions.high;

  const isSharedOut = (chart, positions) =>
    chart.sharedOutAfter !== null && chart.sharedOutAfter + 1 < positions.high;

  function drawReference(sheet, chart, values, area) {
    if (values.log && chart.reference.value < values.low) return;
    const at = values.pixel(chart.reference.value);
    const across = chart.horizontal
      ? { x: [at, at], y: [area.top, area.bottom] }
      : { x: [area.left, area.right], y: [at, at] };
    sheet.add({ ...across, line: { color: kd.COLOURS.ink, width: 1.1 * sheet.zoom } });
  }

  function referenceEntry(sheet, chart) {
    const line = { color: kd.COLOURS.ink, width: 1.1 * sheet.zoom };
    const draw = (x, y, width, height) =>
      sheet.add({ x: [x, x + width], y: [y + height / 2, y + height / 2], line });
    return chart.reference?.label ? [{ label: chart.reference.label, draw }] : [];
  }

  const isWithin = (day, axis) => typeof day === "number" && axis.low <= day && day <= axis.high;

  function drawMarker(sheet, x, top, bottom) {
    sheet.add({ x: [x, x], y: [top, bottom], line: { color: MARKER, width: 2 * sheet.zoom } });
  }

  const markerEntry = (sheet, day) => ({
    label: kd.format.shortDate(day),
    draw: (x, y, width, height) => drawMarker(sheet, x + width - 4 * sheet.zoom, y, y + height),
  });

  function drawGrid(sheet, ticks, values, area, isHorizontal) {
    const pixels = ticks.map((tick) => values.pixel(tick.at));
    const along = pixels.flatMap((pixel) => [pixel, pixel, null]);
    const across = pixels.flatMap(() =>
      isHorizontal ? [area.top, area.bottom, null] : [area.left, area.right, null],
    );
    const [x, y] = isHorizontal ? [along, across] : [across, along];
    sheet.add({ x, y, line: { color: kd.COLOURS.line, width: sheet.zoom } });
  }

  // Each tick gains its `lines` of text. Categories that would collide are thinned out.
  function bottomTicks(sheet, axis, width, isCategory) {
    const ticks = axis.ticks(width / (58 * sheet.zoom));
    if (!isCategory)
      return ticks.map((tick) => ({ ...tick, lines: [tick.label, tick.year].filter(Boolean) }));
    const words = ticks.flatMap((tick) => tick.label.split(" "));
    const widest =
      Math.max(...words.map((word) => sheet.measure(word, TICK_SIZE))) + 6 * sheet.zoom;
    const every = Math.ceil(widest / (width / ticks.length));
    const room = (every * width) / ticks.length - 5 * sheet.zoom;
    return ticks
      .filter((_, n) => n % every === 0)
      .map((tick) => ({ ...tick, lines: sheet.wrap(tick.label, room, TICK_SIZE, 400, 4) }));
  }

  function drawBottomAxis(sheet, ticks, x, area, titleLines) {
    const [zoom, marks] = [sheet.zoom, ticks.map((tick) => x.pixel(tick.at))];
    sheet.add({
      x: [area.left, area.right, null, ...marks.flatMap((pixel) => [pixel, pixel, null])],
      y: [
        area.bottom,
        area.bottom,
        null,
        ...marks.flatMap(() => [area.bottom, area.bottom + 4 * zoom, null]),
      ],
      line: { color: "#97a2ad", width: zoom },
    });
    const style = muted(TICK_SIZE, { align: "centre" });
    let below = area.bottom;
    ticks.forEach((tick, n) => {
      const half = Math.max(0, ...tick.lines.map((line) => sheet.measure(line, TICK_SIZE))) / 2;
      const centre = Math.min(Math.max(marks[n], sheet.left + half), sheet.right - half);
      below = Math.max(below, sheet.writeLines(tick.lines, centre, area.bottom + 6 * zoom, style));
    });
    const half = Math.max(0, ...titleLines.map((line) => sheet.measure(line, TICK_SIZE))) / 2;
    sheet.writeLines(
      titleLines,
      Math.min((area.left + area.right) / 2, sheet.right - half),
      below + 2 * zoom,
      style,
    );
  }

  function axisTitle(chart, axis) {
    if (!axis.log) return axis.label;
    const losesZeros = chart.series.some((each) => each.kind === "points" && each.y.includes(0));
    const zeros = losesZeros ? ", which leaves out zeros" : "";
    return `${axis.label} (logarithmic scale${zeros})`.trim();
  }

  function sideLabels(sheet, chart, axis, room) {
    const ticks = axis.ticks(room / (42 * sheet.zoom));
    if (!chart.horizontal) {
      return ticks.map((tick) => ({ ...tick, lines: [[tick.label, tick.year].join(" ").trim()] }));
    }
    return ticks.map((tick) => ({
      ...tick,
      lines: sheet.wrap(tick.label, 0.38 * sheet.width, TICK_SIZE, 400, 3),
    }));
  }

  function drawSideAxis(sheet, ticks, y, area) {
    const most = Math.max(...ticks.map((tick) => tick.lines.length));
    const each = (area.bottom - area.top) / ticks.length / most / sheet.zoom;
    const style = muted(Math.min(TICK_SIZE, each / 1.05), { align: "right" });
    for (const { at, lines } of ticks) {
      const top = y.pixel(at) - (lines.length * sheet.lineHeight(style.size)) / 2;
      sheet.writeLines(lines, area.left - 6 * sheet.zoom, top, style);
    }
  }

  function plotHeight(sheet, chart, positions) {
    if (!chart.horizontal) return Math.min(Math.max(0.46 * sheet.width, 220), sheet.tallest);
    const labels = sideLabels(sheet, chart, positions, 300);
    const text = Math.max(...labels.map((tick) => tick.lines.length)) * sheet.lineHeight(TICK_SIZE);
    const marks = labels.length > 20 ? 0 : 10 + 8 * Math.min(chart.series.length, 3);
    return Math.max(labels.length * Math.max(text + 3, marks), 90);
  }

  function chartFigure(chart, size) {
    const sheet = new kd.Sheet(size);
    const { zoom } = sheet;
    const [positions, values] = [kd.axes.positionAxis(chart), kd.axes.valueAxis(chart)];
    const [bottom, side] = chart.horizontal ? [values, positions] : [positions, values];
    const [bottomTitle, sideTitle] = (
      chart.horizontal ? [chart.y, chart.x] : [chart.x, chart.y]
    ).map((axis) => axisTitle(chart, axis));

    // On the page the marker of its date moves, and so is drawn over the figure.
    const hasMarker = !size.isLive && isWithin(chart.marked, positions);

    kd.caption.writeHeading(sheet, chart);
    kd.caption.writeKey(sheet, [
      ...keyEntries(sheet, chart, positions),
      ...referenceEntry(sheet, chart),
      ...(hasMarker ? [markerEntry(sheet, chart.marked)] : []),
    ]);
    sheet.paragraph(sideTitle, muted(TICK_SIZE, { weight: 700 }));

    const room = sheet.height ? 0.5 * sheet.height : plotHeight(sheet, chart, positions);
    const sideTicks = sideLabels(sheet, chart, side, room);
    const labelWidths = sideTicks.flatMap((tick) =>
      tick.lines.map((line) => sheet.measure(line, TICK_SIZE)),
    );
    const area = {
      left: sheet.left + Math.max(0, ...labelWidths) + 8 * zoom,
      right: sheet.right - 4 * zoom,
    };
    const x = kd.axes.placed(bottom, area.left, area.right);

    const events = chart.horizontal ? [] : kd.events.stack(sheet, chart, x);
    const eventRows = Math.max(-1, ...events.map((event) => event.row)) + 1;
    area.top = sheet.top +=
      eventRows * sheet.lineHeight(kd.events.SIZE) + (eventRows ? 4 : 10) * zoom;

    const ticks = bottomTicks(
      sheet,
      bottom,
      area.right - area.left,
      chart.categories && !chart.horizontal,
    );
    const titleLines = sheet.wrap(bottomTitle, sheet.right - sheet.left, TICK_SIZE);
    const axisLines = Math.max(0, ...ticks.map((tick) => tick.lines.length)) + titleLines.length;
    const axisHeight = axisLines * sheet.lineHeight(TICK_SIZE) + 8 * zoom;
    const leastRoom = sheet.height ? 0.33 * sheet.height : room;
    const footerTop = kd.caption.writeFooter(sheet, chart, leastRoom + axisHeight);
    area.bottom = Math.max(footerTop - axisHeight, area.top + 20);
    const y = chart.horizontal
      ? kd.axes.placed(side, area.top, area.bottom)
      : kd.axes.placed(side, area.bottom, area.top);
    const [placedPositions, placedValues] = chart.horizontal ? [y, x] : [x, y];

    if (isSharedOut(chart, positions)) {
      const start = Math.max(x.pixel(chart.sharedOutAfter), area.left);
      sheet.box(start, area.top, area.right - start, area.bottom - area.top, {
        fillcolor: SHARED_OUT,
      });
    }
    if (isProjected(chart, positions)) {
      const start = Math.max(x.pixel(chart.dataEnd), area.left);
      sheet.box(start, area.top, area.right - start, area.bottom - area.top, {
        fillcolor: kd.COLOURS.shade,
      });
    }
    kd.events.drawSpans(sheet, chart, x, area);
    drawGrid(sheet, chart.horizontal ? ticks : sideTicks, placedValues, area, chart.horizontal);
    kd.events.draw(sheet, events, x, area);
    drawSideAxis(sheet, sideTicks, y, area);
    drawBottomAxis(sheet, ticks, x, area, titleLines);
    if (chart.reference) drawReference(sheet, chart, placedValues, area);
    if (hasMarker) drawMarker(sheet, x.pixel(chart.marked), area.top, area.bottom);

    function markerAt(day) {
      if (!size.isLive || !isWithin(day, positions)) return null;
      const at = x.pixel(day);
      // The label keeps clear of a curve that runs along the top.
      const value = chart.series[0]?.y[chart.series[0].x.indexOf(day)];
      const labelY = y.pixel(value) < area.top + 28 ? area.bottom - 6 : area.top + 12;
      const isNearEnd = at > area.right - 80;
      return { x: at, top: area.top, bottom: area.bottom, labelY, isNearEnd };
    }

    const plotly = (axis, range, domain, anchor) => ({
      type: axis.log ? "log" : "linear",
      range,
      domain,
      anchor,
      visible: false,
    });
    const layout = {
      xaxis2: plotly(x, x.range, [area.left / sheet.width, area.right / sheet.width], "y2"),
      yaxis2: plotly(
        y,
        chart.horizontal ? [...y.range].reverse() : y.range,
        [1 - area.bottom / sheet.height, 1 - area.top / sheet.height],
        "x2",
      ),
    };
    const figure = sheet.figure({ data: kd.series.traces(chart, values, zoom), layout });
    const tipAt = (point) => kd.chartTip(chart, placedPositions, area, point);
    return { figure, words: sheet.texts, tipAt, markerAt };
  }

  kd.chartFigure = chartFigure;
})((window.kenyadash ??= {}));
