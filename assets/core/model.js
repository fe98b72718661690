// Keeps the model that a reader chose as they follow links from page to page.
(function () {
  "use strict";

  // Done as a link is reached, so that it holds for new tabs and for links made at any time.
  /** @param {Event} event */
  function carryModel(event) {
    const link = event.target instanceof Element ? event.target.closest("a[href]") : null;
    if (!(link instanceof HTMLAnchorElement) || link.origin !== location.origin) return;
    const isWithinPage = link.getAttribute("href")?.startsWith("#");
    if (isWithinPage || link.matches(".model-choice a, .afresh, .to-refit, [download]")) return;
    const address = new URL(link.href);
    // The menu outlives its page, and may still hold the choice that was carried into it before.
    if (address.searchParams.has("model") && !("carried" in link.dataset)) return;
    const model = new URLSearchParams(location.search).get("model");
    if (model) address.searchParams.set("model", model);
    else address.searchParams.delete("model");
    link.dataset.carried = "";
    link.href = address.href;
  }

  for (const type of ["pointerdown", "focusin", "click"]) {
    document.addEventListener(type, carryModel, true);
  }
})();
