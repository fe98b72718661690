// Brings each <figure data-chart> to life, and keeps it so as Dash changes the page.
(function (kd) {
  "use strict";

  // A4 less its margins. Two charts then fit on a sheet.
  const PRINT_SIZE = { width: 680, tallest: 235 };
  // Anything narrower is hidden, or passing through.
  const NARROWEST = 160;
  // A chart out of sight lets the frame reach the screen first, and the next input be handled.
  const OUT_OF_SIGHT_MS = 20;
  const cards = new Map();
  const stale = new Set();
  const unfolded = [];
  let isDrawing = false;
  let isPrinting = false;
  let shownPage = null;

  const isFolded = (element) => Boolean(element.closest("details:not([open])"));

  class Card {
    constructor(element) {
      this.element = element;
      this.picture = new kd.Picture((county) => this.pick(county));
      this.sliderPlace = kd.element("div", {});
      this.tablePlace = kd.element("div", { class: "table-view" });
      this.tools = kd.element("div", { class: "tools" });
      element.append(this.sliderPlace, this.picture.element, this.tablePlace, this.tools);
      resizing.observe(this.picture.element);
    }

    read() {
      if (this.text === this.element.dataset.chart) return;
      this.text = this.element.dataset.chart;
      this.chart = kd.description.unpack(this.text);
      this.addSlider();
      this.follow(kd.timeline.day());
      this.addTools();
      this.fillTable();
      redraw(this);
    }

    addSlider() {
      const { chart } = this;
      if (!chart.dates?.length || kd.timeline.day() !== null)
        return this.sliderPlace.replaceChildren();
      const written = (when) => (typeof when === "number" ? kd.format.isoDate(when) : String(when));
      // A map that replaces another stays on the date that the reader chose.
      const inAddress =
        chart.dateParameter && new URLSearchParams(location.search).get(chart.dateParameter);
      const chosen = chart.dates.map(written).indexOf(inAddress ?? this.chosenDate);
      if (chosen >= 0) chart.shown = chosen;
      const settle = () => {
        this.chosenDate = written(chart.dates[chart.shown]);
        if (chart.dateParameter) kd.address.update({ [chart.dateParameter]: this.chosenDate });
        this.fillTable();
      };
      const actions = { onMove: () => this.recolour(), onSettle: settle };
      this.sliderPlace.replaceChildren(kd.dateSlider(chart, actions));
    }

    // `day` is the page's date, or null if it has none.
    follow(day) {
      const { chart } = this;
      if (day !== null && chart.dates?.length) chart.shown = chart.dates.indexOf(day);
      if (chart.x?.kind === "date") chart.marked = day;
      kd.scales.apply(chart);
    }

    showDate(day) {
      this.follow(day);
      if (!this.chart.dates?.length) return this.picture.markDate(this.chart);
      this.recolour();
      this.fillTable();
    }

    // Outside the queue, or dragging the slider would count as one long wait.
    recolour() {
      if (!this.picture.layout) return;
      cancelAnimationFrame(this.frame);
      this.frame = requestAnimationFrame(() => this.draw());
    }

    addTools() {
      const { title } = this.chart.caption;
      const toggle = kd.button("Table", `Table: ${title}`, () => {
        this.showsTable = !this.showsTable;
        toggle.setAttribute("aria-expanded", this.showsTable);
        this.fillTable();
      });
      toggle.setAttribute("aria-expanded", Boolean(this.showsTable));
      const present = () => kd.presentation.present(visible().indexOf(this));
      const downloads = ["PNG", "SVG", "CSV"].map((format) =>
        kd.button(format, `Download ${format}: ${title}`, () =>
          kd.downloads.saveChart(this.chart, format.toLowerCase()),
        ),
      );
      const saving = kd.element("span", { class: "saving" }, ...downloads);
      this.tools.replaceChildren(
        toggle,
        kd.button("Present", `Present: ${title}`, present),
        ...kd.scales.buttons(this.chart, () => redraw(this)),
        saving,
      );
    }

    fillTable() {
      const control = (county) =>
        this.chart.pickedStore
          ? kd.button(county, `Choose ${county}`, () => this.pick(county))
          : kd.element("a", { href: kd.address.countyAddress(county) }, county);
      this.tablePlace.replaceChildren(
        ...(this.showsTable ? [kd.tabulate.table(this.chart, control)] : []),
      );
    }

    pick(county) {
      const store = this.chart.pickedStore;
      if (store) window.dash_clientside.set_props(store, { data: county });
      else kd.address.go(kd.address.countyAddress(county));
    }

    draw() {
      if (isPrinting) {
        this.element.dataset.drawn = "";
        return this.picture.draw(kd.description.onPage(this.chart), PRINT_SIZE);
      }
      if (isFolded(this.element)) return null;
      this.width = this.picture.element.clientWidth;
      if (this.width < NARROWEST) return null;
      this.element.dataset.drawn = "";
      const size = { width: this.width, isLive: true, tallest: this.chart.tallest ?? undefined };
      return this.picture.draw(kd.description.onPage(this.chart), size);
    }

    remove() {
      cancelAnimationFrame(this.frame);
      resizing.unobserve(this.picture.element);
      this.picture.remove();
      [this.sliderPlace, this.tablePlace, this.tools].forEach((part) => part.remove());
      stale.delete(this);
    }
  }

  const resizing = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const card = cards.get(target.parentElement);
      const width = target.clientWidth;
      if (card && !isPrinting && width !== card.width && width >= NARROWEST) redraw(card);
    }
  });

  // One chart at a time, those on the screen first, so that the page answers in between.
  async function drawStale() {
    isDrawing = true;
    try {
      while (stale.size) {
        if (!document.hidden) await new Promise(requestAnimationFrame);
        const pause = [...stale].some(isOnScreen) ? 0 : OUT_OF_SIGHT_MS;
        await new Promise((resolve) => setTimeout(resolve, pause));
        const card = [...stale].find(isOnScreen) ?? [...stale][0];
        if (card) await kd.readyFor(card.chart);
        if (stale.delete(card)) await card.draw();
      }
    } finally {
      isDrawing = false;
    }
  }

  // A picture in sight changes before the screen does, or it would belie the words beside it.
  function drawOutdated() {
    const drawn = [...stale].filter((card) => card.picture.layout && kd.isReadyFor(card.chart));
    for (const card of drawn.filter(isOnScreen)) {
      stale.delete(card);
      card.draw();
    }
  }

  function isOnScreen(card) {
    const { top, bottom } = card.element.getBoundingClientRect();
    return bottom > 0 && top < window.innerHeight;
  }

  function redraw(card) {
    stale.add(card);
    if (!isDrawing) kd.working.during(drawStale());
  }

  function findCards() {
    kd.timeline.day();
    for (const [element, card] of cards) {
      if (element.isConnected && element.dataset.chart) continue;
      card.remove();
      cards.delete(element);
    }
    for (const element of document.querySelectorAll("[data-chart]")) {
      if (!cards.has(element)) cards.set(element, new Card(element));
      cards.get(element).read();
    }
    drawOutdated();
    const page = document.querySelector("#page > .page");
    if (page && page !== shownPage) kd.address.pageShown();
    shownPage = page;
  }

  // In the order of the presentation, which takes in what is folded away.
  const visible = () =>
    [...document.querySelectorAll("[data-chart]")]
      .filter((element) => (element.closest(".fold") ?? element).offsetWidth)
      .map((element) => cards.get(element))
      .sort((a, b) => a.chart.presentedLast - b.chart.presentedLast);

  const within = (fold) => [...cards.values()].filter((card) => fold.contains(card.element));
  document.addEventListener("toggle", ({ target }) => within(target).forEach(redraw), true);

  // Drawing changes the document too, which must not start another search.
  const isFromDash = ({ target }) =>
    !target.parentElement?.closest("[data-chart], dialog, .slider");
  new MutationObserver((changes) => changes.some(isFromDash) && findCards()).observe(
    document.body,
    {
      childList: true,
      subtree: true,
      attributeFilter: ["data-chart"],
    },
  );

  for (const [moment, printing] of [
    ["beforeprint", true],
    ["afterprint", false],
  ]) {
    window.addEventListener(moment, () => {
      isPrinting = printing;
      if (printing) unfolded.push(...document.querySelectorAll(".fold:not([open])"));
      for (const fold of printing ? unfolded : unfolded.splice(0)) fold.open = printing;
      for (const card of cards.values()) {
        if (!printing) redraw(card);
        else if (card.picture.layout || (window.Plotly && card.chart.type === "chart")) card.draw();
      }
    });
  }

  const showDate = (day) => cards.forEach((card) => card.showDate(day));
  kd.cards = { visible, showDate, of: (element) => cards.get(element) };
})((window.kenyadash ??= {}));
