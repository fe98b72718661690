// Shows that the site is working whenever anything takes over 300 ms, and says when it fails.
(function (kd) {
  "use strict";

  const PATIENCE_MS = 300;
  // One task often starts as another ends; a gap this short is part of the same wait.
  const GAP_MS = 60;
  let tasks = 0;
  let showTimer = null;
  let endTimer = null;
  const waiting = [];

  const indicator = () => document.getElementById("working");

  function begin() {
    tasks += 1;
    clearTimeout(endTimer);
    document.documentElement.dataset.busy = "";
    showTimer ??= setTimeout(() => (indicator().textContent = "Working…"), PATIENCE_MS);
  }

  function end() {
    if (--tasks > 0) return;
    endTimer = setTimeout(() => {
      clearTimeout(showTimer);
      showTimer = null;
      indicator().textContent = "";
      delete document.documentElement.dataset.busy;
      waiting.splice(0).forEach((action) => action());
    }, GAP_MS);
  }

  function during(promise) {
    begin();
    return promise.finally(end);
  }

  function whenIdle(action) {
    waiting.push(action);
    during(Promise.resolve());
  }

  function complain(message) {
    document.getElementById("failure")?.remove();
    const close = kd.element("button", { type: "button", class: "button close-toast" }, "Close");
    const text = kd.element("p", {}, message);
    const box = kd.element("div", { class: "notice error", role: "alert" }, text, close);
    document.body.append(kd.element("div", { id: "failure", class: "toast" }, box));
  }

  async function reasonFor(response) {
    const answer = await response
      .clone()
      .json()
      .catch(() => null);
    return answer?.error ?? `The server could not answer (${response.status}). Please try again.`;
  }

  const plainFetch = window.fetch.bind(window);

  async function watchedFetch(request) {
    let response;
    try {
      response = await plainFetch(...request);
      // On a slow connection most of the wait comes after the headers.
      await response.clone().arrayBuffer();
    } catch (error) {
      if (error.name !== "AbortError") {
        complain(
          "The server cannot be reached, so this page may be out of date. Please try again.",
        );
      }
      throw error;
    }
    if (response.ok) document.getElementById("failure")?.remove();
    else complain(await reasonFor(response));
    return response;
  }

  window.fetch = (...request) => during(watchedFetch(request));

  document.addEventListener("click", (event) => {
    if (!event.target.closest(".close-toast")) return;
    document.getElementById("failure")?.remove();
    window.dash_clientside.set_props("refusal", { children: null });
  });

  kd.working = { during, whenIdle, complain };
})((window.kenyadash ??= {}));
