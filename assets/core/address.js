// The address bar: links and the back button choose the page, and controls write their values.
(function (kd) {
  "use strict";

  const site = (kd.site = JSON.parse(document.documentElement.dataset.site));
  let shownAddress = null;
  let visits = 0;
  let arrival = null;

  const pathOf = (url) => "/" + url.pathname.slice(site.prefix.length).replace(/\/+$/, "");
  const withoutFragment = () => location.pathname + location.search;

  function read() {
    shownAddress = withoutFragment();
    const parameters = Object.fromEntries(new URLSearchParams(location.search));
    // Counting visits makes Dash reopen a page whose controls have moved since it was built.
    return { path: pathOf(location), parameters, visit: visits++ };
  }

  function update(parameters, fragment) {
    const url = new URL(location);
    if (fragment) url.hash = fragment;
    for (const [name, value] of Object.entries(parameters)) {
      if (value === null || value === "") url.searchParams.delete(name);
      else url.searchParams.set(name, value);
    }
    if (url.href !== location.href) history.replaceState(history.state, "", url);
    shownAddress = withoutFragment();
  }

  const written = new WeakSet();

  function write(stores) {
    // A late answer for the page before must not change the address of the next.
    if (arrival) return;
    for (const parameters of stores) {
      if (!parameters || written.has(parameters)) continue;
      written.add(parameters);
      update(parameters);
    }
  }

  function openPage(scroll, focusId) {
    arrival = { scroll, focusId };
    window.dash_clientside.set_props("refusal", { children: null });
    window.dash_clientside.set_props("route", { data: read() });
  }

  // `focusId` names a control that keeps the focus, such as a picker that is on both pages.
  function go(address, focusId) {
    history.replaceState({ scroll: window.scrollY }, "");
    const isSame = new URL(address, location).href === location.href;
    history[isSame ? "replaceState" : "pushState"]({}, "", address);
    openPage(0, focusId);
  }

  function pageShown() {
    const path = pathOf(location);
    for (const link of document.querySelectorAll(".site-header nav a")) {
      if (pathOf(link) === path) link.setAttribute("aria-current", "page");
      else link.removeAttribute("aria-current");
    }
    const hasRefit = Boolean(document.querySelector(".refit-banner"));
    document.documentElement.classList.toggle("has-refit", hasRefit);
    const subject = document.querySelector("#page [data-title]")?.dataset.title;
    document.title = [subject ?? site.titles[path], site.name].filter(Boolean).join(" · ");
    if (arrival) {
      const { scroll, focusId } = arrival;
      arrival = null;
      // Controls and charts arrive a moment after the page does.
      kd.working.whenIdle(() => {
        if (focusId) document.getElementById(focusId)?.focus({ preventScroll: true });
        if (scroll) window.scrollTo(0, scroll);
      });
      document.getElementById("page").focus({ preventScroll: true });
      window.scrollTo(0, scroll);
    }
    kd.presentation.followAddress();
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    if (!link || !isPlain || link.target || link.hasAttribute("download")) return;
    if (link.getAttribute("href").startsWith("#")) {
      // A page may keep its state after the #, so a jump within it leaves the address alone.
      const target = document.getElementById(link.hash.slice(1));
      if (!target) return;
      event.preventDefault();
      if (target.tabIndex < 0) target.tabIndex = -1;
      target.scrollIntoView();
      target.focus({ preventScroll: true });
    } else if (link.href.startsWith(location.origin + site.prefix) && pathOf(link) in site.titles) {
      event.preventDefault();
      go(link.href);
    }
  });

  history.scrollRestoration = "manual";
  window.addEventListener("popstate", (event) => {
    if (withoutFragment() !== shownAddress) openPage(event.state?.scroll ?? 0);
  });

  function countyAddress(county) {
    const here = new URLSearchParams(location.search);
    const kept = ["measure", "date", "scale"].filter((name) => here.has(name));
    const carries = ["/", "/county"].includes(pathOf(location));
    const view = carries ? kept.map((name) => [name, here.get(name)]) : [];
    if (here.has("model")) view.push(["model", here.get("model")]);
    if (here.has("refit")) view.push(["refit", here.get("refit")]);
    return `${site.prefix}county?${new URLSearchParams([["county", county], ...view])}`;
  }

  function openCounty(county) {
    const [picker] = window.dash_clientside.callback_context.inputs_list;
    if (county) go(countyAddress(county), picker.id);
  }

  kd.address = { update, go, pageShown, countyAddress };
  (window.dash_clientside ??= {}).address = { read, write, openCounty };
})((window.kenyadash ??= {}));
