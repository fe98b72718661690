// The one date of a page. Maps and markers follow it at once, since they hold every date. Its words
// come from the server, and are kept out of sight for as long as they are another date's.
(function (kd) {
  "use strict";

  /** @typedef {[text: string, detail: string, value: number]} Cell */
  /**
   * As kenyadash/web/place_view/dated.py makes it.
   * @typedef {object} Answer
   * @property {string} date
   * @property {Record<string, string>} texts
   * @property {Record<string, Cell[]>} rows
   * @property {number} wave
   */

  // A drag asks for the date that it rests on, not for each one that it passes.
  const RESTING_MS = 70;
  const PATIENCE_MS = 15000;
  /** @type {Timeline | null} */
  let current = null;

  /** @type {(selector: string) => HTMLElement[]} */
  const all = (selector) => Array.from(document.querySelectorAll(selector));

  /** @param {Answer} answer */
  function write({ date, texts, rows, wave }) {
    for (const slot of all("[data-slot]")) slot.textContent = texts[slot.dataset.slot ?? ""];
    all(".waves tbody tr").forEach((row, n) => row.classList.toggle("current", n === wave));
    const table = document.querySelector(".dated table");
    if (!(table instanceof HTMLTableElement)) return;
    table.createCaption().textContent = texts.caption;
    table.parentElement?.setAttribute("aria-label", texts.caption);
    for (const { cells } of table.tBodies[0].rows) {
      rows[cells[0].textContent].forEach(([text, detail, value], n) => {
        cells[n + 1].textContent = text;
        if (detail) cells[n + 1].append(" ", kd.element("small", {}, detail));
        cells[n + 1].dataset.value = String(value);
      });
    }
    for (const link of table.querySelectorAll("a")) {
      const address = new URL(link.href);
      address.searchParams.set("date", date);
      link.href = address.href;
    }
    kd.sorting.sortAgain(table);
  }

  class Timeline {
    /** @param {HTMLElement} element */
    constructor(element) {
      const { name, days, ...rest } = JSON.parse(element.dataset.timeline ?? "");
      this.element = element;
      this.name = name;
      this.dated = { ...rest, dates: Array.from({ length: days }, (_, n) => n + 1) };
      this.worded = this.dateAt(this.dated.shown);
      this.asked = this.worded;
      /** @type {Answer | null} */
      this.latest = null;
      /** @type {() => void} */
      this.onAnswer = () => {};
      this.timer = 0;
      const slider = kd.dateSlider(this.dated, {
        onMove: () => this.move(),
        onSettle: () => this.settle(),
        prepare: (/** @type {number} */ position) => this.fetch(this.dateAt(position)),
      });
      element.replaceChildren(slider);
    }

    /** @type {(position: number) => string} */
    dateAt = (position) => kd.format.isoDate(this.dated.dates[position]);

    /** @param {string} date */
    ask(date) {
      if (!this.element.isConnected) return;
      this.asked = date;
      const { name } = this;
      const states = [`${name}-place`, "model"];
      const callback = { input: `${name}-asked`, answer: `${name}-words`, states };
      kd.direct.call(callback, { date }, (/** @type {Answer} */ answer) => this.receive(answer));
    }

    /** @type {(date: string) => Promise<boolean>} */
    fetch = (date) =>
      new Promise((resolve) => {
        this.onAnswer = () => this.latest?.date === date && resolve(true);
        setTimeout(resolve, PATIENCE_MS, false);
        this.ask(date);
      });

    move() {
      kd.cards.showDate(this.dated.dates[this.dated.shown]);
      this.catchUp();
    }

    catchUp() {
      const date = this.dateAt(this.dated.shown);
      clearTimeout(this.timer);
      if (!this.word()) this.timer = setTimeout(() => this.ask(date), RESTING_MS);
    }

    // Says whether the page's words are now those of its date.
    word() {
      const date = this.dateAt(this.dated.shown);
      if (this.worded !== date && this.latest?.date === date) {
        write(this.latest);
        this.worded = date;
      }
      const isStale = this.worded !== date;
      for (const part of all(".dated")) part.setAttribute("aria-busy", String(isStale));
      return !isStale;
    }

    settle() {
      const date = this.dateAt(this.dated.shown);
      kd.address.update({ date });
      window.dash_clientside.set_props(`${this.name}-date`, { data: date });
      // A play that was stopped may have asked for another date in place of this one.
      if (this.asked !== date) this.catchUp();
    }

    /** @param {Answer} answer */
    receive(answer) {
      if (this !== current) return;
      this.latest = answer;
      this.word();
      this.onAnswer();
    }
  }

  // The day number that the page shows, or null if it has no date of its own.
  function day() {
    const [element] = all("[data-timeline]");
    if (element !== current?.element) current = element ? new Timeline(element) : null;
    document.documentElement.classList.toggle("has-timeline", Boolean(element));
    return current ? current.dated.dates[current.dated.shown] : null;
  }

  kd.timeline = { day };
})((window.kenyadash ??= {}));
