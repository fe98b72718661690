// Has the outbreak planner's ensemble made a step at a time, and shows how far it has come.
(function (kd) {
  "use strict";

  // A visitor who is still changing the plan should not start work on each version of it.
  const SETTLE_MS = 300;
  const RETRY_MS = 700;
  const WAITS_BEFORE_SAYING = 3;
  const MOST_FAILURES = 12;
  let jobs = 0;

  const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);

  function show(state, text, share = 0) {
    setProps("outbreak-status", { "data-state": state });
    setProps("outbreak-status-text", { children: text });
    setProps("outbreak-progress", { value: String(share) });
  }

  // Gives null if the step is worth trying again, on whichever worker answers next.
  async function step(plan, done) {
    const body = JSON.stringify({ plan, runs_done: done });
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
    try {
      const response = await fetch(`${kd.site.prefix}_outbreak-step`, request);
      return response.ok ? await response.json() : null;
    } catch {
      return null;
    }
  }

  async function run(job, isWanted) {
    const both = job.total > job.plan.runs ? ", with and without the measures" : "";
    let [done, waits, failures] = [0, 0, 0];
    const report = () =>
      show(
        "running",
        waits >= WAITS_BEFORE_SAYING
          ? "Waiting for other visitors' plans to finish…"
          : `Working out the full result${both}: ${done} of ${job.total} runs`,
        done / job.total,
      );
    report();
    await pause(SETTLE_MS);
    while (isWanted()) {
      const answer = await step(job.plan, done);
      if (!isWanted()) return;
      if (answer?.summary) {
        setProps("outbreak-summary", { children: answer.summary });
        setProps("outbreak-detail", { children: answer.detail });
        return show("done", "The full result is ready.");
      }
      failures = answer ? 0 : failures + 1;
      if (failures === MOST_FAILURES) {
        return show("failed", "The full result could not be fetched. Reload the page to carry on.");
      }
      waits = answer?.waiting ? waits + 1 : 0;
      done = answer?.runs_done ?? done;
      report();
      if (failures || waits) await pause(RETRY_MS * (0.5 + Math.random()));
    }
  }

  function follow(job) {
    const mine = ++jobs;
    // The store changes a moment before this is called again, and goes when the page does.
    const stored = () => window.dash_component_api.getLayout("outbreak-job")?.props.data;
    const isWanted = () => mine === jobs && JSON.stringify(stored()) === JSON.stringify(job);
    if (job.refused) {
      show("refused", "Correct the marked field. These results are for the plan before it.");
    } else if (job.plan) {
      kd.working.during(run(job, isWanted));
    } else {
      show("done", "The full result is ready.");
    }
    return window.dash_clientside.no_update;
  }

  function findCounty(county) {
    for (const heading of document.querySelectorAll("#outbreak-detail .sortable tbody th")) {
      const isPicked = heading.textContent === county;
      heading.parentElement.classList.toggle("outbreak-picked", isPicked);
      if (!isPicked) continue;
      // Only the table's own frame moves, so that the map stays under the pointer.
      const frame = heading.closest(".table-frame");
      frame.scrollTop = heading.parentElement.offsetTop - frame.clientHeight / 2;
    }
  }

  document.addEventListener("click", (event) => {
    const values = event.target.closest("[data-outbreak-example]")?.dataset.outbreakExample;
    for (const [id, value] of Object.entries(JSON.parse(values ?? "{}"))) setProps(id, { value });
  });

  (window.dash_clientside ??= {}).outbreak = { follow, findCounty };
})((window.kenyadash ??= {}));
