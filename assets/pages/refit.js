// Keeps the County and Scenarios pages on a visitor's own refit. See kenyadash/web/refits/own.py.
(function (kd) {
  "use strict";

  const PARAMETER = "refit";

  /** @param {{pathname: string}} address */
  const showsRefits = ({ pathname }) =>
    kd.site.refitPages.includes(`/${pathname.slice(kd.site.prefix.length).replace(/\/+$/, "")}`);
  const tag = () =>
    showsRefits(location) ? new URLSearchParams(location.search).get(PARAMETER) : null;

  const plainFetch = window.fetch;
  window.fetch = (resource, options) => {
    const inView = tag();
    if (!inView || !String(resource).includes("_dash-update-component")) {
      return plainFetch(resource, options);
    }
    const headers = new Headers(options?.headers);
    headers.set("X-Refit", encodeURIComponent(inView));
    return plainFetch(resource, { ...options, headers });
  };

  // Done as a link is reached, so that it holds for new tabs and for links made at any time.
  /** @param {Event} event */
  function carryRefit({ target }) {
    const link = target instanceof Element ? target.closest("a[href]") : null;
    if (!(link instanceof HTMLAnchorElement) || link.origin !== location.origin) return;
    if (!showsRefits(link) || link.matches(".to-refit, [href^='#']")) return;
    const isWayBack = link.matches(".to-published");
    const address = new URL(isWayBack ? location.href : link.href);
    const carried = isWayBack ? null : tag();
    if (carried) address.searchParams.set(PARAMETER, carried);
    else address.searchParams.delete(PARAMETER);
    link.href = address.href;
  }

  for (const type of ["pointerdown", "focusin", "click"]) {
    document.addEventListener(type, carryRefit, true);
  }

  kd.refit = {
    // Ends a message on what a link, a saved file or a kept comparison holds.
    caveat: () =>
      tag() ? " It holds the settings, not your refit: without that, the numbers will differ." : "",
  };

  (window.dash_clientside ??= {}).refit = {
    // The button that was pressed is gone, and would leave the keyboard at the top of the page.
    /** @param {{asked: boolean}} shown */
    shown({ asked }) {
      const isWanted = asked || location.hash === "#refit-panel";
      const hadFocus = document.activeElement?.closest("#refit-panel");
      kd.working.whenIdle(() => {
        const panel = document.getElementById("refit-panel");
        if (isWanted) panel?.scrollIntoView();
        if (isWanted || hadFocus) panel?.focus({ preventScroll: true });
      });
      return true;
    },
  };
})((window.kenyadash ??= {}));
