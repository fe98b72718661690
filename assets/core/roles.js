// Mends what Dash's controls tell a screen reader. Dash calls a set of radio buttons a list box,
// which may not hold them, and leaves lists, dropdowns and uploads without a name.
(function () {
  "use strict";

  function put(element, name, value) {
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  }

  const labelOf = (control) =>
    control?.closest(".field")?.querySelector("label, legend")?.textContent;

  function mendLists() {
    const open = document.querySelector(".dash-dropdown[aria-expanded='true']");
    for (const list of document.querySelectorAll(".dash-options-list[role='listbox']")) {
      list.removeAttribute("role");
    }
    for (const option of document.querySelectorAll(".dash-options-list-option[aria-selected]")) {
      option.removeAttribute("role");
      option.removeAttribute("aria-selected");
    }
    for (const menu of document.querySelectorAll(".dash-dropdown-content")) {
      put(menu, "aria-label", labelOf(open) ?? "Options");
    }
  }

  // Dash names a dropdown by its value alone, and reaches it through a hidden input, which
  // controls.css takes away.
  function mendDropdowns() {
    for (const button of document.querySelectorAll("button.dash-dropdown")) {
      put(button, "tabindex", "0");
      if (!labelOf(button)) continue;
      button.removeAttribute("aria-labelledby");
      put(button, "aria-label", `${labelOf(button)}: ${button.textContent}`);
    }
  }

  function mendUploads() {
    for (const input of document.querySelectorAll("input[type='file']:not([aria-label])")) {
      const button = input.parentElement.querySelector("button");
      if (button && !input.labels.length) put(input, "aria-label", button.textContent);
    }
  }

  new MutationObserver((changes) => {
    if (changes.every(({ target }) => target.parentElement?.closest("[data-chart], dialog")))
      return;
    mendLists();
    mendDropdowns();
    mendUploads();
  }).observe(document.body, {
    childList: true,
    characterData: true,
    subtree: true,
    attributeFilter: ["aria-selected", "aria-labelledby"],
  });
})();
