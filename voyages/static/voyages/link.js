// On every page of someone who is signed in: sends what waits, and says if anything does.

import { element } from "../fleet/element.js";
import { forgetPages } from "./keep.js";
import * as outbox from "./outbox.js";

const RETRY_MS = 15_000;
const notice = document.getElementById("link-state");

async function show() {
  const own = (await outbox.all()).filter((report) => report.author === outbox.me && report.state !== "sent");
  const refused = own.filter((report) => report.state === "refused" && report.key !== document.body.dataset.editing);
  const waiting = own.filter((report) => report.state === "waiting" && report.cause);
  const link = (text, href) => element("a", { href }, text);
  const count = (reports) => (reports.length > 1 ? `${reports.length} reports` : "1 report");
  const parts = [];
  if (waiting.some((report) => report.cause === "sign-in")) {
    const signIn = link("Sign in", `/sign-in/?next=${waiting[0].board}`);
    parts.push("Your sign-in has expired. ", signIn, " to send what is waiting.");
  } else if (refused.length) {
    parts.push(link(count(refused), refused[0].board), " came back refused.");
  } else if (waiting.length) {
    const all = own.filter((report) => report.state === "waiting");
    parts.push("Waiting for the link: ", link(count(all), all[0].board), ". Keep a page open to have it sent.");
  } else if (new URLSearchParams(location.search).has("offline")) {
    parts.push("That page needs the link. The forms here work without it.");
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
  if (!isUp) return alert("Signing out needs the link.");
  await forgetPages();
  event.target.submit();
});
addEventListener("outbox", show);
addEventListener("online", outbox.send);
show();
keepSending();
