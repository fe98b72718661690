// Saves charts, which are made into files in the browser, and the files that links point to.
(function (kd) {
  "use strict";

  const SLIDE = { width: 1280, height: 720, zoom: 1.55, margin: 40 };
  const PNG_SCALE = 2;

  function save(blob, name) {
    const link = kd.element("a", { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  async function image(chart, format) {
    await kd.readyFor(chart);
    const { width, height } = SLIDE;
    const options = {
      format,
      width,
      height,
      scale: format === "png" ? PNG_SCALE : 1,
      imageDataOnly: true,
    };
    const data = await window.Plotly.toImage(kd.layOut(chart, SLIDE).figure, options);
    if (format === "svg") return new Blob([data], { type: "image/svg+xml" });
    return new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))], {
      type: "image/png",
    });
  }

  function saveChart(chart, format) {
    const when = chart.dates?.[chart.shown];
    const name = `${chart.fileStem}${typeof when === "number" ? `-${kd.format.isoDate(when)}` : ""}.${format}`;
    if (format === "csv")
      return save(new Blob([kd.tabulate.csv(chart)], { type: "text/csv" }), name);
    return kd.working.during(image(chart, format).then((blob) => save(blob, name)));
  }

  // Takes the arguments of `fetch`, whose failures the working indicator reports.
  async function saveAnswer(...request) {
    const response = await fetch(...request).catch(() => null);
    if (!response?.ok) return;
    const name = /filename="?([^";]+)/.exec(response.headers.get("Content-Disposition"))?.[1];
    save(await response.blob(), name ?? new URL(response.url).pathname.split("/").pop());
  }

  // A plain link would give no sign of life while the server makes the file.
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[download]");
    if (!link?.href.startsWith(`${location.origin}/`)) return;
    event.preventDefault();
    saveAnswer(link.href);
  });

  kd.downloads = { SLIDE, saveChart, saveAnswer };
})((window.kenyadash ??= {}));
