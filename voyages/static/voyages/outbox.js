// Reports wait here, in the browser's own database, until the server has answered.
// Each has a key that the server remembers, so sending one again never enters it twice.

const PATIENCE_MS = 30_000;
const MS_PER_BYTE = 0.5; // 16 kbit/s
const SENT_KEPT = 20;
const channel = new BroadcastChannel("outbox");
export const me = document.body.dataset.user;

const database = new Promise((resolve, reject) => {
  const request = indexedDB.open("ship-mrv", 1);
  request.onupgradeneeded = () => request.result.createObjectStore("outbox", { keyPath: "key" });
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

async function inStore(mode, action) {
  const transaction = (await database).transaction("outbox", mode, { durability: "strict" });
  const request = action(transaction.objectStore("outbox"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

async function write(action) {
  await inStore("readwrite", action);
  channel.postMessage("changed");
  dispatchEvent(new Event("outbox"));
}

channel.onmessage = () => dispatchEvent(new Event("outbox"));

export const all = async () => (await inStore("readonly", (store) => store.getAll())).sort((a, b) => a.order - b.order);
export const find = (key) => inStore("readonly", (store) => store.get(key));
export const remove = (key) => write((store) => store.delete(key));
export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

export const newKey = () =>
  [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(16).padStart(8, "0")).join("");

// A delivery note goes before the waiting reports that count its fuel. A corrected report keeps its place.
export async function queue(report) {
  const reports = await all();
  const counts = (other) => other.state !== "sent" && other.board === report.board && other.table !== "bunkers";
  const next = reports.findIndex((other) => counts(other) && other.facts.time >= report.facts.time);
  let order = reports.find((other) => other.key === report.key)?.order;
  if (report.table === "bunkers" && next >= 0) order ??= (reports[next].order + (reports[next - 1]?.order ?? 0)) / 2;
  order ??= (reports.at(-1)?.order ?? 0) + 1;
  await write((store) => store.put({ ...report, order, state: "waiting", edition: newKey() }));
}

// An answer is void if the report was corrected or discarded while it was under way.
const settle = (report) =>
  write((store) => {
    const stored = store.get(report.key);
    stored.onsuccess = () => stored.result?.edition === report.edition && store.put(report);
    return stored;
  });

// The report as it is after one attempt. Only the server's own word makes it sent or refused.
async function attempt(report) {
  const body = new FormData();
  for (const [name, value] of report.values) body.append(name, value);
  const bytes = report.values.reduce((sum, [, value]) => sum + (value.size ?? 0), 0);
  try {
    const answer = await fetch(report.url, {
      method: "POST",
      body,
      headers: { Accept: "application/json", "X-CSRFToken": csrfToken() },
      redirect: "error",
      signal: AbortSignal.timeout(PATIENCE_MS + Math.round(bytes * MS_PER_BYTE)),
    });
    const reply = await answer.json().catch(() => ({}));
    const refused = (errors) => ({ ...report, state: "refused", errors });
    if (answer.status === 201 && reply.url) {
      return { ...report, state: "sent", values: [], record: reply.url, sent: reply.at };
    }
    if (answer.status === 401) return { ...report, cause: "sign-in" };
    if (answer.status === 422 && reply.fields) return refused(reply);
    const detail = answer.status === 413 ? "The files are too large for the server." : reply.detail;
    if (answer.status < 500 && detail) return refused({ fields: {}, general: [detail] });
    return { ...report, cause: "server" };
  } catch {
    return { ...report, cause: "link" };
  }
}

// In order, and not past a refused one of the same ship: the next would be judged without it.
async function sendWaiting() {
  const blockedShips = new Set();
  const isDue = (report) => report.author === me && report.state !== "sent" && !blockedShips.has(report.board);
  for (let report; (report = (await all()).find(isDue)); ) {
    const after = report.state === "waiting" ? await attempt(report) : report;
    if (after !== report) await settle(after);
    if (after.state !== "sent") blockedShips.add(report.board);
  }
  const sent = (await all()).filter((report) => report.state === "sent");
  for (const report of sent.slice(0, -SENT_KEPT)) await remove(report.key);
}

let turn = Promise.resolve();

export function send() {
  const alone = () => (navigator.locks ? navigator.locks.request("outbox", sendWaiting) : sendWaiting());
  turn = turn.then(alone, alone);
  return turn;
}
