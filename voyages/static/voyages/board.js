// The page on board: what is waiting, sent or refused.

import { element } from "../fleet/element.js";
import { spoken } from "./figures.js";
import { canKeep, isProtected, keepPages } from "./keep.js";
import "./link.js";
import * as outbox from "./outbox.js";

const board = JSON.parse(document.getElementById("board").textContent);
const box = document.getElementById("outbox");
const SENT_SHOWN = 5;
const CAUSES = {
  link: "There is no connection. It will be sent automatically when there is one.",
  server: "The server has failed. It will be sent again automatically.",
  "sign-in": "It will be sent when you have signed in again.",
};
let sentBefore;

function discard(report) {
  const fate = report.state === "refused" ? "It has not been saved anywhere else." : "It will not be sent.";
  if (confirm(`Discard this ${report.title.toLowerCase()}? ${fate}`)) outbox.remove(report.key).then(outbox.send);
}

function explanation(report, isHeld) {
  if (report.state === "sent") {
    return [`Received on ${spoken(report.sent)} UTC. `, element("a", { href: report.record }, "See it")];
  }
  if (report.author !== outbox.me) return [`${report.authorName} typed this, and must sign in here to send it.`];
  let waiting = CAUSES[report.cause] ?? "It will be sent after the earlier reports.";
  if (isHeld) waiting = "It will be sent when you have corrected or discarded the refused report.";
  const causes = report.state === "waiting" ? [waiting] : [...report.errors.general, ...refusals(report)];
  return [
    `${causes.join(" ")} `,
    element("a", { href: `${report.url}?edit=${report.key}` }, "Open and correct it"),
    " · ",
    element("button", { type: "button", className: "link", onclick: () => discard(report) }, "Discard"),
  ];
}

const refusals = ({ errors, labels }) =>
  Object.entries(errors.fields).map(([name, cause]) => (labels[name] ? `${labels[name]}: ${cause}` : cause));

function line(report, isHeld) {
  const badge = element("span", { className: `badge ${report.state}` }, report.state);
  const time = element("span", { className: "hint" }, report.facts.time ? `${spoken(report.facts.time)} UTC` : "");
  const more = element("p", { className: report.state === "refused" ? "" : "hint" }, ...explanation(report, isHeld));
  return element("li", {}, element("p", {}, badge, ` ${report.title} `, time), more);
}

async function show() {
  const reports = (await outbox.all()).filter((report) => report.board === board.pages[0]);
  const mine = reports.filter((report) => report.author === outbox.me);
  const refused = mine.find((report) => report.state === "refused");
  const sent = reports.filter((report) => report.state === "sent");
  const shown = reports.filter((report) => !sent.slice(0, -SENT_SHOWN).includes(report));
  const lines = shown.reverse().map((report) => line(report, refused?.order < report.order));
  const list = box.querySelector("ol");
  if (lines.map((item) => item.outerHTML).join("") !== list.innerHTML) list.replaceChildren(...lines);
  box.hidden = !reports.length;
  document.getElementById("send-now").hidden = !mine.some((report) => report.state === "waiting");
  suggestReadings(reports.at(-1));
  const latest = Math.max(0, ...sent.map((report) => report.sent));
  if (latest > sentBefore) refresh();
  sentBefore = latest;
}

// The method's own readings belong with each event.
function suggestReadings(last) {
  const tile = document.querySelector("[data-kind=soundings], [data-kind=meters], [data-kind=exhaust]");
  const next = document.getElementById("next");
  next.hidden = !(tile && last?.table === "log" && last.state !== "refused");
  if (next.hidden) return;
  const title = tile.querySelector("strong").textContent;
  next.replaceChildren("Next: ", element("a", { href: tile.href }, title), " for the same time.");
}

async function refresh() {
  const answer = await fetch(board.pages[0], { redirect: "error" }).catch(() => null);
  if (!answer?.ok) return;
  const page = new DOMParser().parseFromString(await answer.text().catch(() => ""), "text/html");
  if (!page.getElementById("latest")) return;
  document.getElementById("latest").replaceWith(page.getElementById("latest"));
  keepPages(JSON.parse(page.getElementById("board").textContent));
}

async function showReadiness() {
  const say = (...parts) => document.getElementById("kept").replaceChildren(...parts);
  // These are the newest features that the forms use.
  if (!AbortSignal.timeout || !Intl.NumberFormat.prototype.formatRange) {
    return say("This browser is too old to work offline. Use Chrome 109 or a later one.");
  }
  if (!canKeep) return say("The forms cannot work offline, because this site does not use HTTPS.");
  if (!(await keepPages(board))) return say("Not yet ready to work offline. Reload this page when you are online.");
  const ready = "Ready to work offline.";
  if (await navigator.storage?.persisted()) return say(ready);
  // Chrome never asks about storage. It protects a site that may show notifications, or is bookmarked.
  const allow = () => Notification.requestPermission().then(showReadiness);
  const button = element("button", { type: "button", className: "link", onclick: allow }, "allow notifications");
  const mayAsk = window.Notification?.permission === "default";
  say(
    "The forms work offline, but this browser may delete waiting reports if its disk fills up. To prevent that, ",
    ...(mayAsk ? [button, " (none are sent), or "] : []),
    "bookmark this page and reload it.",
  );
  if (await isProtected()) say(ready);
}

addEventListener("outbox", show);
document.getElementById("send-now").addEventListener("click", outbox.send);
show();
showReadiness();
