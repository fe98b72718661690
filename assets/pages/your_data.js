// The Your data page: stops files that are too large, and sends back only the counts in view.
(function () {
  "use strict";

  const setProps = (id, props) => window.dash_clientside.set_props(id, props);

  function checkSize(event) {
    const step = event.target.closest?.("[data-most-bytes]");
    const files = Array.from((event.dataTransfer ?? event.target).files ?? []);
    if (!step || !files.length) return;
    const most = Number(step.dataset.mostBytes);
    if (files.reduce((sum, file) => sum + file.size, 0) <= most) {
      setProps("upload-status", { children: "Reading…" });
      return;
    }
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "change") event.target.value = "";
    setProps("upload-result", { children: null });
    setProps("upload-status", {
      children:
        `Not read: that is larger than the limit of ${most / 2 ** 20} MB. ` +
        "Leave out the rows and columns that are not needed, or split the file.",
    });
  }

  for (const type of ["change", "drop"]) document.addEventListener(type, checkSize, true);

  (window.dash_clientside ??= {}).yourData = {
    request(place, period, late, held) {
      const counties = place === "all" ? held.counties : { [place]: held.counties[place] };
      return { ...held, counties, period, late };
    },
  };
})();
