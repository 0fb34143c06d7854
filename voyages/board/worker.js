// The service worker: it opens the pages on board when the link is down. keep.js fills its caches.

const ON_BOARD = /^\/ships\/\d+\/board\/([a-z]+\/)?$/;
const ASSET = /^\/(static\/|ports[/.])/;
const PATIENCE_MS = 5000;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET") return;
  if (request.mode === "navigate") {
    event.respondWith(ON_BOARD.test(pathname) ? boardPage(request, pathname) : otherPage(request));
  } else if (ASSET.test(pathname)) {
    event.respondWith(kept("assets", pathname).then((copy) => copy ?? fetch(request)));
  }
});

const kept = (cacheName, path) => caches.match(path, { cacheName, ignoreVary: true });

// A satellite link is more often slow than dead, so the copy does not wait for a failure.
async function boardPage(request, path) {
  const [copy, cache] = await Promise.all([kept("pages", path), caches.open("pages")]);
  let isLate = false;
  const fresh = fetch(request).then(async (answer) => {
    if (answer.status >= 500 && copy) return copy;
    if (answer.status === 403 || answer.status === 404) await cache.delete(path);
    if (answer.ok && isLate) await keepLatePage(cache, path, answer.clone());
    return answer;
  });
  if (!copy) return fresh;
  const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS)).then(() => {
    isLate = true;
    return copy;
  });
  return Promise.race([fresh.catch(() => copy), patience]);
}

// After an upgrade the page needs new scripts. Without them it must not replace a copy that works.
async function keepLatePage(cache, path, answer) {
  const assets = await caches.open("assets");
  for (const [, address] of (await answer.clone().text()).matchAll(/"(\/(?:static|ports)\/[\w./-]+)"/g)) {
    if (!(await kept("assets", address))) await assets.add(address);
  }
  await cache.put(path, answer);
}

async function otherPage(request) {
  try {
    return await fetch(request);
  } catch (error) {
    const pages = (await (await caches.open("pages")).keys()).map((page) => new URL(page.url).pathname);
    const ship = new URL(request.url).pathname.match(/^\/ships\/\d+\//)?.[0] ?? "";
    const board = pages.findLast((path) => path.startsWith(ship) && path.endsWith("/board/"));
    if (!board) throw error;
    return Response.redirect(`${board}?offline`);
  }
}
