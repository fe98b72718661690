// Builds elements. Children are nodes or plain text, so nothing is ever parsed as HTML.
(function (kd) {
  "use strict";

  kd.element = function (tag, attributes, ...children) {
    const element = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children.filter((child) => child !== null && child !== undefined));
    return element;
  };

  kd.button = function (text, label, action) {
    const button = kd.element("button", { type: "button", "aria-label": label }, text);
    button.addEventListener("click", action);
    return button;
  };
})((window.kenyadash ??= {}));
