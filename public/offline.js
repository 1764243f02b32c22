// The service worker. scripts/build puts RELEASE and FILES before it.
/* global RELEASE, FILES */

const FAMILY = `ule ${self.registration.scope} `;
const PAGE = new URL("./", self.location).href;
/** How long a slow network is waited for before the cached page is shown. */
const PATIENCE_MS = 3000;

self.addEventListener("install", (event) => {
  const requests = ["./", ...FILES].map((file) => new Request(file, { cache: "no-cache" }));
  event.waitUntil(caches.open(FAMILY + RELEASE).then((cache) => cache.addAll(requests)).then(() => self.skipWaiting()));
});

// The release before this one is kept, for a tab that is still running it and has yet to fetch its worker.
self.addEventListener("activate", (event) => {
  const older = caches.keys().then((names) => names.filter((name) => name.startsWith(FAMILY) && name !== FAMILY + RELEASE));
  event.waitUntil(older.then((names) => Promise.all(names.slice(0, -1).map((name) => caches.delete(name)))).then(() => self.clients.claim()));
});

/** The page comes from the network if it can, so that a new release shows at once. */
async function page(request) {
  const [fetched, cached] = [fetch(request.url, { cache: "no-cache", redirect: "manual" }).catch(() => null), await caches.match(PAGE, { cacheName: FAMILY + RELEASE })];
  const late = new Promise((resolve) => cached && setTimeout(resolve, PATIENCE_MS));
  const fresh = await Promise.race([fetched, late]);
  return (fresh && fresh.status < 400 ? fresh : (cached ?? fresh)) ?? Response.error();
}

/** This release's copy comes first. Only the guide has no hash in its name, so no other can be stale. */
async function file(request) {
  const own = await caches.match(request, { ignoreVary: true, cacheName: FAMILY + RELEASE });
  return own ?? (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
}

self.addEventListener("fetch", (event) => {
  const isPage = [PAGE, `${PAGE}index.html`].includes(event.request.url.split(/[?#]/)[0]);
  event.respondWith(isPage ? page(event.request) : file(event.request));
});
