// Keeps a ship's forms, and all that they load, for when the link is down. worker.js serves them.

export const canKeep = "serviceWorker" in navigator && "caches" in window;

export async function forgetPages() {
  if (canKeep) await caches.delete("pages");
  for (const name of Object.keys(localStorage)) if (name.startsWith("kept ")) localStorage.removeItem(name);
}

// Asks the browser not to delete this site's data when it needs the room.
export const isProtected = async () => navigator.storage?.persist().catch(() => false);

async function copy(cache, address) {
  const answer = await fetch(address, { redirect: "error" });
  if (!answer.ok) throw new Error(`${address}: ${answer.status}`);
  await cache.put(address, answer);
}

// True if all are kept. They are fetched again only when the records, the program or the ports have changed.
export async function keepPages({ pages, assets, revision, worker }) {
  if (!canKeep) return false;
  const [name, stamp] = [`kept ${pages[0]}`, `${revision} ${assets[0]} ${assets.at(-1)}`];
  const [pageCache, assetCache] = await Promise.all([caches.open("pages"), caches.open("assets")]);
  const has = (cache, address) => cache.match(address, { ignoreVary: true });
  const copies = () => [...pages.map((page) => has(pageCache, page)), ...assets.map((file) => has(assetCache, file))];
  const isWhole = async () => (await Promise.all(copies())).every(Boolean);
  try {
    await navigator.serviceWorker.register(worker);
    if (localStorage.getItem(name) !== stamp || !(await isWhole())) {
      for (const address of assets) if (!(await has(assetCache, address))) await copy(assetCache, address);
      for (const address of pages) await copy(pageCache, address);
      localStorage.setItem(name, stamp);
    }
    await navigator.serviceWorker.ready;
  } catch {
    // The link is down, and what was kept before still serves.
  }
  return Boolean((await navigator.serviceWorker.getRegistration())?.active) && isWhole();
}
