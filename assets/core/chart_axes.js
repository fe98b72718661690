// The range and ticks of each axis, chosen for the room that there is.
(function (kd) {
  "use strict";

  function extent(values) {
    let [low, high] = [Infinity, -Infinity];
    for (const value of values) {
      if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    return low <= high ? [low, high] : [0, 1];
  }

  const between = (first, last) =>
    Array.from({ length: Math.max(0, last - first + 1) }, (_, n) => first + n);

  function roundTicks(low, high, count, axis) {
    const isWhole = axis.unit === "exact" || axis.unit === "days";
    const least = Math.max((high - low) / Math.max(count, 2), isWhole ? 1 : 0);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= least * 0.999);
    const multiples = between(Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9));
    const inMillions = step >= 2e5 && Math.max(-low, high) >= 1e6;
    return multiples.map((n) => ({
      at: n * step,
      label: kd.format.tick(n * step, axis, inMillions),
    }));
  }

  function logTicks(low, high, count, axis) {
    const powers = between(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)));
    const multiples = 3 * (powers.length - 2) <= count ? [1, 2, 5] : [1];
    const every = Math.ceil((powers.length - 2) / Math.max(count + 1, 2)) || 1;
    return powers
      .filter((power) => power % every === 0)
      .flatMap((power) => multiples.map((multiple) => multiple * 10 ** power))
      .filter((at) => at >= low * 0.999 && at <= high * 1.001)
      .map((at) => ({ at, label: kd.format.tick(at, axis, at >= 1e6) }));
  }

  // A tick's `year` is given when it differs from the tick before.
  function dateTicks(low, high, count) {
    const days = between(Math.ceil(low), Math.floor(high));
    const dayStep = [1, 2, 7, 14].find((step) => (high - low) / step <= count);
    const monthStep = [1, 2, 3, 4, 6].find((step) => (high - low) / 30.4 / step <= count) ?? 12;
    const chosen = days.filter((day) => {
      const date = kd.format.dateOf(day);
      if (dayStep) return (day - days[0]) % dayStep === 0;
      return date.getUTCDate() === 1 && date.getUTCMonth() % monthStep === 0;
    });
    let lastYear = null;
    return chosen.map((at) => {
      const [date, month, year] = kd.format.shortDate(at).split(" ");
      const isNewYear = year !== lastYear;
      lastYear = year;
      return { at, label: dayStep ? `${date} ${month}` : month, year: isNewYear ? year : "" };
    });
  }

  function numeric(axis, [low, high], [below, above]) {
    if (axis.log) {
      const [from, to] = [axis.minimum ?? low / 1.3, axis.maximum ?? high * 1.3];
      return { low: from, high: to, log: true, ticks: (count) => logTicks(from, to, count, axis) };
    }
    const span = high - low || Math.abs(high) || 1;
    const from = axis.minimum ?? (low === 0 && below <= 0.05 ? 0 : low - below * span);
    const to = axis.maximum ?? Math.max(high, from) + (high === low ? 1 : above) * span;
    const ticks = (count) =>
      axis.unit === "date" ? dateTicks(from, to, count) : roundTicks(from, to, count, axis);
    return { low: from, high: to, ticks };
  }

  function valueAxis(chart) {
    const axis = chart.y;
    const values = chart.series.flatMap((s) => [...s.y, ...(s.lower ?? []), ...(s.upper ?? [])]);
    if (chart.reference) values.push(chart.reference.value);
    if (!axis.log && axis.unit !== "date" && axis.minimum === null) values.push(0);
    const drawn = axis.log ? values.filter((value) => value > 0) : values;
    return numeric(axis, drawn.length ? extent(drawn) : [1, 10], [0.05, 0.06]);
  }

  function positionAxis(chart) {
    if (chart.categories) {
      const ticks = chart.categories.map((label, at) => ({ at, label }));
      return { low: -0.5, high: ticks.length - 0.5, ticks: () => ticks };
    }
    const range = extent(chart.series.flatMap((series) => [...series.x, ...(series.xEnd ?? [])]));
    const [low, high] = range;
    const ends = chart.series.filter(
      (s) => s.kind !== "line" && (s.x[0] <= low || (s.xEnd ?? s.x).at(-1) >= high),
    );
    const isBarred = (series) => series.kind !== "points" && !series.xEnd;
    const padding = Math.max(0, ...ends.map((s) => (isBarred(s) ? 0.7 / s.x.length : 0.025)));
    const axis = chart.x.kind === "date" ? { ...chart.x, unit: "date" } : chart.x;
    const padded = axis.log ? range : [low - padding * (high - low), high + padding * (high - low)];
    return numeric(axis, padded, [low === high ? 0.1 : 0, 0]);
  }

  // Adds `pixel(value)`, for an axis that runs from pixel `start` to pixel `end`.
  function placed(axis, start, end) {
    const along = axis.log ? Math.log10 : (value) => value;
    const range = [along(axis.low), along(axis.high)];
    const pixel = (value) =>
      start + ((end - start) * (along(value) - range[0])) / (range[1] - range[0]);
    return { ...axis, range, pixel };
  }

  kd.axes = { valueAxis, positionAxis, placed };
})((window.kenyadash ??= {}));
