// Holds the Scenarios page's draft, and decides when the server is asked about it.
// kenyadash/web/pages/scenarios/__init__.py describes the messages.
(function (kd) {
  "use strict";

  const TYPING_MS = 350;
  const SETTLING_MS = 500;
  // A request that failed is never answered, so none is waited for longer than this.
  const PATIENCE_MS = 4000;
  let state = null;
  let serial = 0;

  const byId = (id) => document.getElementById(id);
  const isOpen = () => state?.page.isConnected;
  const send = (store, data) => isOpen() && window.dash_clientside.set_props(`scenario-${store}`, { data });
  const setStale = (id, isStale) => byId(id).toggleAttribute("data-stale", isStale);
  const isCurrent = () => state.answer?.serial === state.serial;
  const say = (...parts) => kd.scenarioSharing.say(...parts);

  function later(name, action, delay) {
    const mine = state;
    clearTimeout(state.timers[name]);
    state.timers[name] = setTimeout(() => state === mine && isOpen() && action(), delay);
  }

  function start(_, view, map, sweepOf) {
    const query = Object.fromEntries(new URLSearchParams(location.search));
    state = { page: byId("scenario-page"), timers: {}, queue: [], whenCurrent: [], asked: {} };
    Object.assign(state, { view, map, sweepOf, lever: query.sweep, wantsSweep: "sweep" in query });
    kd.scenarioForm.watch();
    kd.scenarioSharing.listKept();
    openAddress(query);
    return true;
  }

  function openAddress(query) {
    state.isOpening = true;
    send("action", { serial: ++serial, fragment: location.hash, query });
  }

  // Buttons. Each waits for the one before, whose draft it builds on.

  function act(action, keepsFocus) {
    if (!state.draft || state.acting?.action === action) return;
    if (state.acting) return void state.queue.push([action, keepsFocus]);
    state.acting = { action, keepsFocus };
    send("action", { serial: ++serial, action, draft: state.draft });
    later("acting", nextAction, PATIENCE_MS);
  }

  function nextAction() {
    clearTimeout(state.timers.acting);
    state.acting = null;
    if (state.queue.length) act(...state.queue.shift());
  }

  function adopt(edit) {
    const before = state.draft;
    const undo = kd.button("Undo", "Undo", () => {
      state.draft = before;
      act("undo");
    });
    say(edit.message, ...(edit.discards && before ? [undo] : []));
    state.draft = edit.draft;
    // The address keeps a link that could not be opened, so that it can be looked at or sent on.
    state.keepsAddress = edit.refused;
    kd.scenarioForm.focus(state.acting?.keepsFocus ? "" : edit.focus, edit.build);
    changed(0);
    nextAction();
  }

  // Fields.

  function fieldsChanged(edit) {
    if (!isOpen() || !edit) return;
    if (edit.build !== state.build) {
      state.build = edit.build;
      return adopt(edit);
    }
    for (const { id, value } of window.dash_clientside.callback_context.inputs_list[1]) {
      const steps = id["scenario-field"].split(".");
      const name = steps.pop();
      const holder = steps.reduce((part, step) => part?.[step], state.draft);
      if (!holder) continue;
      const typed = value ?? (Array.isArray(holder[name]) ? [] : "");
      if (JSON.stringify(holder[name]) === JSON.stringify(typed)) continue;
      holder[name] = typed;
      const isTyping = !state.expectsWholeValue && document.activeElement.matches(".dash-input-element");
      state.expectsWholeValue = state.keepsAddress = false;
      say("");
      changed(isTyping ? TYPING_MS : 0);
    }
  }

  function changed(delay) {
    state.serial = ++serial;
    clearTimeout(state.timers.settle);
    setStale("scenario-results", true);
    if (delay) later("request", request, delay);
    else request();
  }

  // One request at a time: a dragged slider would otherwise leave the server a queue of them.
  function request() {
    clearTimeout(state.timers.request);
    if (isCurrent() || state.awaited?.serial === state.serial) return;
    const wait = state.awaited ? state.awaited.until - Date.now() : 0;
    if (wait > 0) return later("request", request, wait);
    state.awaited = { serial: state.serial, until: Date.now() + PATIENCE_MS };
    send("request", { serial: state.serial, draft: structuredClone(state.draft), view: state.view });
  }

  function answered(answer) {
    if (!isOpen() || !answer) return;
    state.answer = answer;
    state.awaited = null;
    if (!isCurrent()) return request();
    const isValid = Boolean(answer.link);
    kd.scenarioForm.mark(answer);
    byId("scenario-results").inert = !isValid;
    setStale("scenario-results", !isValid);
    showGist(answer);
    if (!isValid) return state.whenCurrent.splice(0).forEach(whenCurrent);
    showSwitches(answer.names);
    showLevers(answer.levers);
    writeAddress();
    state.whenCurrent.splice(0).forEach(whenCurrent);
    markSlowParts();
    if (state.isOpening) askSlowParts();
    else later("settle", askSlowParts, SETTLING_MS);
    state.isOpening = false;
  }

  function showGist({ link, gist, names }) {
    const target = link ? "#scenario-start" : "#scenario-problems";
    const words = link ? `${names[state.draft.active]}: ${gist}` : "The results are on hold: a setting is wrong.";
    byId("scenario-gist").replaceChildren(kd.element("a", { href: target }, words));
  }

  function showSwitches(names) {
    for (const row of document.querySelectorAll(".scenario-switch")) {
      const count = names.length > 1 ? names.length : 0;
      while (row.children.length > count) row.lastChild.remove();
      names.slice(0, count).forEach((name, position) => {
        const attributes = { type: "button", class: "button", "data-action": `select ${position}` };
        const button = row.children[position] ?? row.appendChild(kd.element("button", attributes));
        button.textContent = name;
        button.setAttribute("aria-pressed", position === state.draft.active);
      });
    }
  }

  function showLevers(options) {
    if (!options.some(({ value }) => value === state.lever)) state.lever = null;
    const properties = { options, value: state.lever ?? options[0].value };
    if (JSON.stringify(properties) === JSON.stringify(state.levers)) return;
    state.levers = properties;
    window.dash_clientside.set_props("scenario-lever", properties);
  }

  function writeAddress() {
    if (state.keepsAddress) return;
    const unusual = (outcome) => (outcome === "infections" ? null : outcome);
    history.replaceState(history.state, "", `#${state.answer.link}`);
    kd.address.update({
      preset: null,
      place: null,
      scenario: state.draft.active ? state.draft.active + 1 : null,
      show: unusual(state.view),
      map: unusual(state.map),
      sweep: state.wantsSweep || state.lever ? state.levers.value : null,
      "sweep-of": unusual(state.sweepOf),
    });
  }

  // The map and the sweep cost many simulations, so they wait until the settings have come to rest.

  function slowRequests() {
    const subject = { link: state.answer.link, active: state.draft.active };
    return {
      map: { ...subject, outcome: state.map },
      sweep: { ...subject, outcome: state.sweepOf, lever: state.levers.value, asked: state.wantsSweep },
    };
  }

  function markSlowParts() {
    const subject = `${state.answer.link} ${state.draft.active}`;
    if (state.subject && state.subject !== subject && state.wantsSweep) {
      state.wantsSweep = false;
      writeAddress();
    }
    state.subject = subject;
    for (const [part, wanted] of Object.entries(slowRequests())) {
      const shown = state.shown?.[part] ?? {};
      setStale(`scenario-${part}`, Object.keys(wanted).some((name) => wanted[name] !== shown[name]));
    }
  }

  function askSlowParts() {
    if (!isCurrent() || !state.answer.link) return;
    markSlowParts();
    writeAddress();
    for (const [part, wanted] of Object.entries(slowRequests())) {
      if (state.asked[part] !== JSON.stringify(wanted)) send(`to-${part}`, { ...wanted, view: state.view });
      state.asked[part] = JSON.stringify(wanted);
    }
  }

  function slowPartShown(part, shown) {
    if (!isOpen() || !shown) return;
    state.shown = { ...state.shown, [part]: shown };
    if (isCurrent() && state.answer.link) markSlowParts();
  }

  function viewChanged(view, map, sweepOf, lever) {
    if (!isOpen() || !state.levers) return;
    if (lever && lever !== state.levers.value) {
      state.lever = state.levers.value = lever;
      state.wantsSweep = true;
    }
    const isNewView = view !== state.view;
    const isNewPart = map !== state.map || sweepOf !== state.sweepOf || state.wantsSweep;
    Object.assign(state, { view, map, sweepOf });
    if (isNewView) changed(0);
    else if (isNewPart) askSlowParts();
  }

  function whenCurrent(action) {
    if (!isCurrent()) return void state.whenCurrent.push(action);
    if (state.answer.link) action(state.answer);
    else say("A setting is wrong. Put it right first.");
  }

  const BUTTONS = {
    export: (kind) => send("export", { serial: ++serial, kind, draft: structuredClone(state.draft) }),
    keep: () => whenCurrent(kd.scenarioSharing.keep),
    copy: () =>
      whenCurrent(() => {
        state.keepsAddress = false;
        writeAddress();
        kd.scenarioSharing.copyLink();
      }),
    sweep() {
      byId("scenario-sweep").focus();
      whenCurrent(() => {
        state.wantsSweep = true;
        askSlowParts();
      });
    },
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest("#scenario-page [data-action]");
    if (!button || !state?.draft) return;
    const [verb, target] = button.dataset.action.split(" ");
    if (verb in BUTTONS) BUTTONS[verb](target);
    else act(button.dataset.action, Boolean(button.closest(".scenario-switch")));
  });

  window.addEventListener("hashchange", () => {
    const isAnother = isOpen() && /^#v\d/.test(location.hash) && location.hash !== `#${state.answer?.link}`;
    if (isAnother) openAddress({});
  });

  kd.scenarios = {
    expectWholeValue: () => (state.expectsWholeValue = true),
    openKept: (link) => send("action", { serial: ++serial, action: "kept", fragment: link }),
  };

  (window.dash_clientside ??= {}).scenarios = {
    start,
    fieldsChanged,
    viewChanged,
    mapShown: (shown) => slowPartShown("map", shown),
    sweepShown: (shown) => slowPartShown("sweep", shown),
    countyPicked: (county) => void (isOpen() && county && act(`place ${county}`)),
    answered(answer) {
      answered(answer);
      const [notes, names] = window.dash_clientside.callback_context.outputs_list;
      const note = (path) => answer.problems[path] ?? answer.hints[path] ?? "";
      return [
        notes.map(({ id }) => note(id["scenario-note"])),
        names.map(({ id }) => answer.names[id["scenario-tab-name"]] ?? window.dash_clientside.no_update),
      ];
    },
  };
})((window.kenyadash ??= {}));
