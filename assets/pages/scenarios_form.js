// The Scenarios form's sliders, calendars, focus and marks on wrong fields.
(function (kd) {
  "use strict";

  const SLIDER_STEP = 5;
  const [FIRST_DATE, LAST_DATE] = ["2020-02-21", "2022-12-31"];
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
  let problems = {};
  let dates = {};
  let wanted = null;

  const form = () => document.getElementById("scenario-form");
  const boxOf = (field) => field.querySelector(".dash-input-element, .dash-dropdown");

  // Unlike typing, a slider or a calendar gives a whole value, so the results need not wait.
  function fill(field, value) {
    kd.scenarios.expectWholeValue();
    window.dash_clientside.set_props({ "scenario-field": field.dataset.path }, { value });
  }

  function dressSlider(slot, field, box) {
    if (!slot.firstChild) {
      const { least: min, most: max, label } = slot.dataset;
      const attributes = {
        type: "range",
        min,
        max,
        step: SLIDER_STEP,
        "aria-label": `${label}, slider`,
      };
      slot.append(kd.element("input", attributes));
      slot.firstChild.addEventListener("input", (event) => fill(field, event.target.value));
    }
    const value = parseFloat(box.value.replace("−", "-"));
    slot.classList.toggle("unset", Number.isNaN(value));
    if (document.activeElement !== slot.firstChild) slot.firstChild.value = value || 0;
  }

  function dress() {
    for (const field of form()?.querySelectorAll("[data-path]") ?? []) {
      const [box, slot, note] = [
        boxOf(field),
        field.querySelector(".slider-slot"),
        field.querySelector(".field-note"),
      ];
      if (!box) continue;
      const isWrong = field.dataset.path in problems;
      field.toggleAttribute("data-wrong", isWrong);
      box.setAttribute("aria-describedby", note.id);
      if (box.tagName === "INPUT") box.setAttribute("aria-invalid", isWrong);
      if (slot) dressSlider(slot, field, box);
    }
    moveFocus();
  }

  // Waits for the rebuilt form: the one on the page may be the old one, with the same field.
  function moveFocus() {
    if (!wanted || form().firstElementChild?.dataset.build !== wanted.build) return;
    const name = CSS.escape(wanted.target);
    const target = form().querySelector(
      `[data-path="${name}"] .dash-input-element, [data-action="${name}"]`,
    );
    wanted = null;
    target?.focus();
    target?.select?.();
  }

  function openCalendar(button) {
    const field = button.closest("[data-path]");
    const attributes = {
      type: "date",
      min: FIRST_DATE,
      max: LAST_DATE,
      tabindex: -1,
      "aria-hidden": true,
    };
    const calendar = kd.element("input", { ...attributes, class: "calendar" });
    calendar.value =
      dates[field.dataset.path] ?? dates[field.dataset.path.replace(/end$/, "start")] ?? dates.end;
    calendar.addEventListener("change", () => {
      const [year, month, day] = calendar.value.split("-").map(Number);
      fill(field, calendar.value && `${day} ${MONTHS[month - 1]} ${year}`);
    });
    form().querySelector(".calendar")?.remove();
    button.after(calendar);
    if (calendar.showPicker) calendar.showPicker();
    else calendar.focus();
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("#scenario-form .calendar-button");
    if (button) openCalendar(button);
  });

  kd.scenarioForm = {
    dress,
    watch() {
      const page = document.getElementById("scenario-page");
      new MutationObserver(dress).observe(form(), { childList: true, subtree: true });
      const atFoot = ([{ isIntersecting }]) => page.toggleAttribute("data-editing", isIntersecting);
      new IntersectionObserver(atFoot, { rootMargin: "-60% 0px 0px" }).observe(form());
    },
    focus(target, build) {
      wanted = target ? { target, build } : null;
      dress();
    },
    mark(answer) {
      ({ problems, dates } = answer);
      dress();
    },
  };
})((window.kenyadash ??= {}));
