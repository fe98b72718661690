// The Scenarios page's messages, its link, and the comparisons kept in this browser.
(function (kd) {
  "use strict";

  const MOST_KEPT = 30;
  const byId = (id) => document.getElementById(id);
  const storageKey = () => `kenyadash.kept.v1:${kd.site.prefix}`;

  function say(text, ...more) {
    const close = kd.button("Close", "Close this message", () => say(""));
    const parts = text ? [kd.element("span", {}, text), ...more, close] : [];
    byId("scenario-message")?.replaceChildren(...parts);
  }

  // Browsers offer the clipboard only over HTTPS, and many ministry servers are plain HTTP.
  async function copyLink() {
    try {
      await navigator.clipboard.writeText(location.href);
      say(`Link copied.${kd.refit.caveat() || " It holds the whole comparison."}`);
    } catch {
      const box = kd.element("input", { readonly: "", "aria-label": "Link", value: location.href });
      say("Copy this link:", box);
      box.select();
      if (document.execCommand("copy")) box.previousSibling.textContent = "Link copied:";
      box.previousSibling.append(kd.refit.caveat());
    }
  }

  function readKept() {
    try {
      return JSON.parse(localStorage.getItem(storageKey())).filter(
        (item) => item?.link && item.title,
      );
    } catch {
      return [];
    }
  }

  function writeKept(items, message, ...more) {
    try {
      localStorage.setItem(storageKey(), JSON.stringify(items));
      say(message, ...more);
    } catch {
      say("This browser cannot keep anything. Save the comparison to a file instead.");
    }
    listKept();
  }

  function keep({ link, names, place }) {
    const others = readKept().filter((item) => item.link !== link);
    if (others.length >= MOST_KEPT) return say(`${MOST_KEPT} are kept already. Forget one first.`);
    const item = { link, title: `${names.join("; ")} (${place})`, kept: new Date().toISOString() };
    writeKept([item, ...others], `Kept in this browser. Find it under “Kept”.${kd.refit.caveat()}`);
  }

  function forget(item) {
    const undo = kd.button("Undo", "Undo", () => writeKept([item, ...readKept()], "Kept again."));
    writeKept(
      readKept().filter(({ link }) => link !== item.link),
      `Forgot “${item.title}”.`,
      undo,
    );
    byId("scenario-kept").previousSibling.focus();
  }

  function listKept() {
    const list = byId("scenario-kept");
    const items = readKept().map((item) => {
      const open = kd.button(item.title, `Open ${item.title}`, () => {
        list.parentElement.open = false;
        list.previousSibling.focus();
        kd.scenarios.openKept(item.link);
      });
      const when = new Date(item.kept).toLocaleString("en-GB", {
        dateStyle: "medium",
        timeStyle: "short",
      });
      open.append(kd.element("small", {}, when));
      return kd.element(
        "li",
        {},
        open,
        kd.button("Forget", `Forget ${item.title}`, () => forget(item)),
      );
    });
    const none = kd.element(
      "li",
      {},
      "Nothing yet. “Keep in this browser” puts a comparison here.",
    );
    list?.replaceChildren(...(items.length ? items : [none]));
  }

  function closeKept(event) {
    const menu = document.querySelector("#scenario-page .kept[open]");
    const isInside = event.composedPath().includes(menu);
    if (!menu || (event.type === "click" ? isInside : event.key !== "Escape")) return;
    menu.open = false;
    if (isInside) menu.firstChild.focus();
  }

  for (const type of ["click", "keydown"]) document.addEventListener(type, closeKept);
  window.addEventListener("storage", listKept);
  kd.scenarioSharing = { say, copyLink, keep, listKept };
})((window.kenyadash ??= {}));
