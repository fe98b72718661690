// Numbers and dates in tips, tables and axes. These keep a figure more than the sentences do.
(function (kd) {
  "use strict";

  const MONTHS = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
  ];
  const DAY_ZERO = Date.UTC(2020, 1, 20);
  const DAY_MS = 86400000;
  const SUFFIXES = { percent: "%", points: " points", days: " days" };

  const dateOf = (day) => new Date(DAY_ZERO + Math.round(day) * DAY_MS);
  const isoDate = (day) => dateOf(day).toISOString().slice(0, 10);

  function writtenDate(day, letters) {
    const date = dateOf(day);
    const month = MONTHS[date.getUTCMonth()].slice(0, letters);
    return `${date.getUTCDate()} ${month} ${date.getUTCFullYear()}`;
  }

  const longDate = (day) => writtenDate(day);
  const shortDate = (day) => writtenDate(day, 3);

  const formats = new Map();

  function digits(size, options) {
    const key = JSON.stringify(options);
    if (!formats.has(key)) formats.set(key, new Intl.NumberFormat("en-GB", options));
    return formats.get(key).format(size);
  }

  const fixed = (size, decimals) =>
    digits(size, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  const significant = (size, figures) => digits(size, { maximumSignificantDigits: figures });
  const isHundredths = (unit) => unit === "percent" || unit === "points";

  function unsigned(size, unit) {
    if (isHundredths(unit)) {
      return size >= 0.001 || size === 0 ? fixed(100 * size, 1) : significant(100 * size, 1);
    }
    if (unit === "ratio") return fixed(size, 2);
    if (unit === "rate") return fixed(size, 1);
    if (unit === "exact" || unit === "days") return fixed(size, 0);
    if (unit === "count" && size < 10)
      return size < 0.005 ? "0" : significant(size, size < 1 ? 1 : 2);
    if (unit === "count" && size < 1000) return fixed(size, 0);
    return size >= 999500 ? `${significant(size / 1e6, 3)} million` : significant(size, 3);
  }

  function withSign(value, text, signed) {
    if (!/[1-9]/.test(text)) return text;
    return (value < 0 ? "−" : signed ? "+" : "") + text;
  }

  function number(value, { unit, signed }) {
    if (value === null || value === undefined) return "";
    if (unit === "date") return shortDate(value);
    return withSign(value, unsigned(Math.abs(value), unit), signed) + (SUFFIXES[unit] ?? "");
  }

  function interval({ lower, upper }, axis) {
    if ([lower, upper].some((end) => end === null || end === undefined)) return "";
    return `${number(lower, axis)} to ${number(upper, axis)}`;
  }

  // As short as can be, for labels on a map.
  function brief(value, { unit, signed }) {
    if (unit === "date") return shortDate(value).slice(0, -5);
    const size = Math.abs(value) * (isHundredths(unit) ? 100 : 1);
    const [divisor, letter] = size >= 995e3 ? [1e6, "m"] : size >= 1e4 ? [1e3, "k"] : [1, ""];
    const text = significant(size / divisor, size / divisor >= 100 ? 3 : 2) + letter;
    return withSign(value, text, signed) + (unit === "percent" ? "%" : "");
  }

  function tick(value, { unit, signed }, inMillions) {
    const size = Math.abs(value) * (isHundredths(unit) ? 100 : 1);
    const text = inMillions && size ? `${significant(size / 1e6, 6)}m` : significant(size, 6);
    return withSign(value, text, signed) + (unit === "percent" ? "%" : "");
  }

  kd.format = { number, interval, brief, tick, longDate, shortDate, isoDate, dateOf, isHundredths };
})((window.kenyadash ??= {}));
