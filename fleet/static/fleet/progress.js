// A job's progress, and its result when it is over.

import { element } from "./element.js";
import { watchLeaving } from "./leaving.js";

const PAUSE_MS = 700;

export async function followJob(box) {
  const [bar, status] = ["progress", "[role=status]"].map((part) => box.querySelector(part));
  const isLeaving = watchLeaving();
  let hasTyped = false;
  addEventListener("input", () => (hasTyped = true), { once: true });
  for (;;) {
    try {
      const job = await (await fetch(box.dataset.job, { headers: { Accept: "application/json" } })).json();
      if (job.is_over !== false) break;
      bar.value = job.done_pct;
      if (job.step) status.textContent = job.step;
    } catch {
      status.textContent = "The server does not answer. Still trying.";
    }
    await new Promise((go) => setTimeout(go, PAUSE_MS));
  }
  if (!isLeaving() && !hasTyped) return location.reload();
  bar.value = bar.max;
  const address = location.pathname + location.search; // with a fragment, the link would only scroll
  status.replaceChildren(element("a", { href: address }, "Show the result"));
}
