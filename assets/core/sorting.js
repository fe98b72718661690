// Sorts any table of class "sortable" when one of its headings is pressed.
(function () {
  "use strict";

  document.addEventListener("click", (event) => {
    const heading = event.target.closest("table.sortable thead button")?.closest("th");
    if (!heading) return;
    const [body] = heading.closest("table").tBodies;
    const cellOf = (row) => row.cells[heading.cellIndex];
    const isNumeric = [...body.rows].some((row) => "value" in cellOf(row).dataset);
    const keyOf = (row) =>
      (isNumeric ? cellOf(row).dataset.value : cellOf(row).textContent) || null;
    const before = heading.getAttribute("aria-sort");
    const descends = before ? before === "ascending" : isNumeric;

    function order(first, second) {
      const [a, b] = [keyOf(first), keyOf(second)];
      if (a === null || b === null) return (a === null) - (b === null);
      return (descends ? -1 : 1) * (isNumeric ? a - b : a.localeCompare(b));
    }

    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descends ? "descending" : "ascending");
    body.append(...[...body.rows].sort(order));
  });
})();
