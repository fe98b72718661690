// The Scenarios page's hospitals, map and sweep. Each costs more simulations, so it is asked for
// only once the settings have come to rest, and is faded until what it shows is what is wanted.
(function (kd) {
  "use strict";

  const ANSWERS = {
    hospitals: "scenario-hospitals-shown",
    map: "scenario-mapped",
    sweep: "scenario-swept",
  };
  const isSame = (first, second) => JSON.stringify(first) === JSON.stringify(second);
  const setProps = (id, properties) => window.dash_clientside.set_props(id, properties);

  function showSwitches(names, active) {
    for (const row of document.querySelectorAll(".scenario-switch")) {
      const count = names.length > 1 ? names.length : 0;
      // Buttons are reused, because one of them may have the focus.
      while (row.children.length > count) row.lastChild.remove();
      names.slice(0, count).forEach((name, position) => {
        const attributes = { type: "button", class: "button", "data-action": `select ${position}` };
        const button = row.children[position] ?? row.appendChild(kd.element("button", attributes));
        button.textContent = name;
        button.setAttribute("aria-pressed", position === active);
      });
    }
  }

  kd.ScenarioParts = class {
    // A link that names a lever was showing its sweep.
    constructor(map, sweepOf, lever) {
      Object.assign(this, {
        map,
        sweepOf,
        lever,
        wantsSweep: Boolean(lever),
        asked: {},
        shown: {},
      });
    }

    follow({ link, names, levers }, active) {
      if (this.subject && !isSame(this.subject, { link, active })) this.wantsSweep = false;
      this.subject = { link, active };
      showSwitches(names, active);
      if (!levers.some(({ value }) => value === this.lever)) this.lever = null;
      const picker = { options: levers, value: this.lever ?? levers[0]?.value ?? "" };
      if (!isSame(picker, this.picker)) setProps("scenario-lever", { ...picker });
      this.picker = picker;
      this.fade();
    }

    // Says whether anything changed. The lever's picker also reports what `follow` has set.
    choose(map, sweepOf, lever) {
      const isNewLever = this.picker && lever && lever !== this.picker.value;
      const isNew = isNewLever || map !== this.map || sweepOf !== this.sweepOf;
      Object.assign(this, { map, sweepOf });
      if (isNewLever) {
        this.lever = this.picker.value = lever;
        this.wantSweep();
      }
      return isNew;
    }

    wantSweep() {
      this.wantsSweep = true;
      delete this.asked.sweep;
    }

    wanted() {
      const sweep = { outcome: this.sweepOf, lever: this.picker.value, asked: this.wantsSweep };
      return Object.entries({
        hospitals: this.subject,
        map: { ...this.subject, outcome: this.map },
        sweep: { ...this.subject, ...sweep },
      });
    }

    ask(view) {
      this.fade();
      for (const [part, wanted] of this.wanted()) {
        if (isSame(this.asked[part], wanted)) continue;
        this.asked[part] = wanted;
        const name = `scenario-${part}`;
        const callback = { input: `scenario-to-${part}`, answer: ANSWERS[part], parts: [name] };
        kd.direct.call(callback, { ...wanted, view }, (shown) => this.arrived(part, shown));
      }
    }

    arrived(part, shown) {
      this.shown[part] = shown;
      if (this.subject) this.fade();
    }

    fade() {
      for (const [part, wanted] of this.wanted()) {
        const isStale = Object.keys(wanted).some((key) => wanted[key] !== this.shown[part]?.[key]);
        document.getElementById(`scenario-${part}`).toggleAttribute("data-stale", isStale);
      }
    }

    parameters() {
      const sweep = this.wantsSweep || this.lever ? this.picker.value : null;
      return { map: this.map, sweep, "sweep-of": this.sweepOf };
    }
  };
})((window.kenyadash ??= {}));
