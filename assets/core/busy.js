// When the server is too busy, says so and asks again. Nothing on the page changes meanwhile.
(function (kd) {
  "use strict";

  const MESSAGE =
    "The server is busy, so this page is not up to date yet. What you entered is kept, " +
    "and the page will try again by itself.";
  const plainFetch = window.fetch.bind(window);
  /** @type {Map<string, object>} */
  const newest = new Map();
  let refused = 0;

  /** @param {number} change */
  function countRefused(change) {
    refused += change;
    const toast = document.getElementById("busy");
    if (refused === 0) toast?.remove();
    else if (!toast) {
      const box = kd.element("div", { class: "notice warning", role: "alert" }, MESSAGE);
      document.body.append(kd.element("div", { id: "busy", class: "toast" }, box));
    }
  }

  /**
   * Which of Dash's callbacks a request is for, and what set it off. The outputs come first.
   * @param {RequestInit} [options]
   */
  function callbackOf(options) {
    const body = options?.body;
    if (typeof body !== "string" || !body.startsWith('{"output":')) return null;
    const trigger = /"changedPropIds":\[.*?\],"/.exec(body);
    return body.slice(0, body.indexOf('"inputs":')) + trigger?.[0];
  }

  /** @param {Response} response */
  const secondsToWait = (response) =>
    response.status === 503 ? Number(response.headers.get("Retry-After")) : 0;

  window.fetch = async (address, options) => {
    const [callback, mine] = [callbackOf(options), {}];
    if (callback) newest.set(callback, mine);
    let response = await plainFetch(address, options);
    if (!secondsToWait(response)) return response;
    countRefused(1);
    try {
      while (secondsToWait(response)) {
        // Spread out, so that those who were refused together do not come back together.
        const ms = 1000 * secondsToWait(response) * (1 + Math.random());
        await new Promise((resume) => setTimeout(resume, ms));
        // Dash wants only a callback's newest answer, and takes 204 to mean no change.
        if (callback && newest.get(callback) !== mine) return new Response(null, { status: 204 });
        response = await plainFetch(address, options);
      }
      return response;
    } finally {
      countRefused(-1);
    }
  };
})((window.kenyadash ??= {}));
