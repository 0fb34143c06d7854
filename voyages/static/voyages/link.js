// On every page of someone who is signed in: sends what waits, and says if anything does.

import { element } from "../fleet/element.js";
import { forgetPages } from "./keep.js";
import * as outbox from "./outbox.js";

const RETRY_MS = 15_000;
const notice = document.getElementById("link-state");

async function show() {
  const unsent = (await outbox.all()).filter((report) => report.author === outbox.me && report.state !== "sent");
  const refused = unsent.filter((report) => report.state === "refused" && report.key !== document.body.dataset.editing);
  const waiting = unsent.filter((report) => report.state === "waiting" && report.cause);
  const link = (text, href) => element("a", { href }, text);
  const count = (reports) => (reports.length > 1 ? `${reports.length} reports` : "1 report");
  const parts = [];
  if (waiting.some((report) => report.cause === "sign-in")) {
    const signIn = link("Sign in", `/sign-in/?next=${waiting[0].board}`);
    parts.push("Your sign-in has expired. ", signIn, " to send what is waiting.");
  } else if (refused.length) {
    parts.push(link(count(refused), refused[0].board), " refused by the server.");
  } else if (waiting.length) {
    const all = unsent.filter((report) => report.state === "waiting");
    parts.push("Waiting for a connection: ", link(count(all), all[0].board), ". Keep a page open, so that it can be sent.");
  } else if (new URLSearchParams(location.search).has("offline")) {
    parts.push("That page needs a connection. The forms here work offline.");
  }
  notice.replaceChildren(...parts);
  notice.hidden = !parts.length;
}

async function keepSending() {
  await outbox.send().catch(console.error);
  setTimeout(keepSending, RETRY_MS);
}

// The pages that are kept for a lost link are one person's. What waits in the outbox stays.
if (localStorage.getItem("user") !== outbox.me) {
  await forgetPages();
  localStorage.setItem("user", outbox.me);
}
document.getElementById("sign-out").addEventListener("submit", async (event) => {
  event.preventDefault();
  event.target.elements.csrfmiddlewaretoken.value = outbox.csrfToken();
  // With the link down nobody could sign in again, and the forms would be gone.
  const isUp = await fetch("/worker.js", { cache: "no-store" }).catch(() => null);
  if (!isUp) return alert("You cannot sign out while there is no connection.");
  await forgetPages();
  event.target.submit();
});
addEventListener("outbox", show);
addEventListener("online", outbox.send);
show();
keepSending();
