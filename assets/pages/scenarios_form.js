// The Scenarios form's sliders, calendars, focus and marks on wrong fields.
(function (kd) {
  "use strict";

  const SLIDER_STEP = 5;
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
  /** @type {{problems: Record<string, string>, dates: Record<string, string>}} */
  let answer = { problems: {}, dates: {} };
  /** @type {{target: string, build: string} | null} */
  let wanted = null;

  const form = () => document.getElementById("scenario-form");
  /** @type {(field: HTMLElement) => string} */
  const pathOf = (field) => field.dataset.path ?? "";

  /**
   * Unlike typing, a slider or a calendar gives a whole value, so the results need not wait.
   * @type {(field: HTMLElement, value: string) => void}
   */
  function fill(field, value) {
    // The request leaves first, so that the server works while Dash fills the box.
    kd.scenarios.setField(pathOf(field), value);
    window.dash_clientside.set_props({ "scenario-field": pathOf(field) }, { value });
  }

  /** @type {(slot: HTMLElement, field: HTMLElement) => HTMLInputElement} */
  function newSlider(slot, field) {
    const { least: min, most: max, label } = slot.dataset;
    const attributes = { type: "range", min, max, step: SLIDER_STEP };
    const slider = kd.element("input", { ...attributes, "aria-label": `${label}, slider` });
    slider.addEventListener("input", () => fill(field, slider.value));
    return slot.appendChild(slider);
  }

  /** @type {(field: HTMLElement, box: HTMLInputElement) => void} */
  function dressSlider(field, box) {
    const slot = field.querySelector(".slider-slot");
    if (!(slot instanceof HTMLElement)) return;
    const slider = slot.querySelector("input") ?? newSlider(slot, field);
    const value = parseFloat(box.value.replace("−", "-"));
    slot.classList.toggle("unset", Number.isNaN(value));
    // An empty box may show the fitted value that it stands for.
    const fitted = parseFloat(box.placeholder.replace("≈", "").replace("−", "-")) || 0;
    const shown = Number.isNaN(value) ? fitted : value;
    if (document.activeElement !== slider) slider.value = String(shown);
  }

  function dress() {
    for (const field of form()?.querySelectorAll("[data-path]") ?? []) {
      if (!(field instanceof HTMLElement)) continue;
      const isWrong = pathOf(field) in answer.problems;
      field.toggleAttribute("data-wrong", isWrong);
      const box = field.querySelector(".dash-input-element, .dash-dropdown");
      box?.setAttribute("aria-describedby", field.querySelector(".field-note")?.id ?? "");
      if (box instanceof HTMLInputElement) {
        box.setAttribute("aria-invalid", String(isWrong));
        dressSlider(field, box);
      }
    }
    moveFocus();
  }

  // Waits for the rebuilt form: the one on the page may be the old one, with the same field.
  function moveFocus() {
    const built = form()?.firstElementChild;
    if (!wanted || built?.getAttribute("data-build") !== wanted.build) return;
    const name = CSS.escape(wanted.target);
    const field = `[data-path="${name}"]`;
    const target = built.querySelector(
      `${field} .dash-input-element, ${field}[tabindex], [data-action="${name}"]`,
    );
    wanted = null;
    if (target instanceof HTMLElement) target.focus();
    if (target instanceof HTMLInputElement) target.select();
  }

  /** @type {(button: HTMLElement, field: HTMLElement) => void} */
  function openCalendar(button, field) {
    const { least: min, most: max } = button.dataset;
    const attributes = { type: "date", min, max, tabindex: -1, "aria-hidden": true };
    const calendar = kd.element("input", { ...attributes, class: "calendar" });
    const [{ dates }, path] = [answer, pathOf(field)];
    calendar.value = dates[path] ?? dates[path.replace(/end$/, "start")] ?? dates.end;
    calendar.addEventListener("change", () => {
      const [year, month, day] = calendar.value.split("-").map(Number);
      fill(field, calendar.value && `${day} ${MONTHS[month - 1]} ${year}`);
    });
    form()?.querySelector(".calendar")?.remove();
    button.after(calendar);
    if (calendar.showPicker) calendar.showPicker();
    else calendar.focus();
  }

  document.addEventListener("click", ({ target }) => {
    const button = target instanceof Element && target.closest("#scenario-form .calendar-button");
    const field = button && button.closest("[data-path]");
    if (button instanceof HTMLElement && field instanceof HTMLElement) openCalendar(button, field);
  });

  kd.scenarioForm = {
    watch() {
      const [page, fields] = [document.getElementById("scenario-page"), form()];
      if (!page || !fields) return;
      new MutationObserver(dress).observe(fields, { childList: true, subtree: true });
      /** @type {IntersectionObserverCallback} */
      const atFoot = ([{ isIntersecting }]) => page.toggleAttribute("data-editing", isIntersecting);
      new IntersectionObserver(atFoot, { rootMargin: "-60% 0px 0px" }).observe(fields);
    },
    /** @type {(target: string, build: string) => void} */
    focus(target, build) {
      wanted = target ? { target, build } : null;
      dress();
    },
    /** @param {Record<"problems" | "hints" | "names", Record<string, string>>} words */
    annotate({ problems, hints, names }) {
      for (const element of form()?.querySelectorAll(".field-note, .scenario-tab [id]") ?? []) {
        const { "scenario-note": path, "scenario-tab-name": tab } = JSON.parse(element.id);
        const text = path === undefined ? names[tab] : (problems[path] ?? hints[path] ?? "");
        if (text !== undefined && text !== element.textContent) element.textContent = text;
      }
    },
    /** @param {typeof answer} checked */
    mark(checked) {
      answer = checked;
      dress();
    },
  };
})((window.kenyadash ??= {}));
