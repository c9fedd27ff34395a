// The service worker, which keeps the site for when there is no network.
//
// The network comes first, so a visitor always gets the latest course. What is kept of the page is replaced only as a
// whole, when a new version of this script is installed, so that its files always fit one another.

/** Given by `web/build.js`: the page's files, and a hash of them. @type {{files: string[], hash: string}} */
const BUILD = /** @type {any} */ (globalThis).BUILD;

/** How long the network may keep a kept file waiting, in milliseconds. */
const PATIENCE = 4000;

const scope = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (globalThis));
const root = scope.registration.scope;
// Several sites may share an origin.
const prefix = `hence page ${root} `;
const store = prefix + BUILD.hash;

scope.addEventListener("install", (event) => event.waitUntil(install()));
scope.addEventListener("activate", (event) => event.waitUntil(activate()));
scope.addEventListener("fetch", (event) => {
  const address = event.request.url.replace(/[?#].*/, "").replace(/\/$/, "/index.html");
  const name = address.startsWith(root) ? address.slice(root.length) : "";
  const changes = name === "start.json" || name.startsWith("book/");
  if (event.request.method === "GET" && (changes || BUILD.files.includes(name))) {
    event.respondWith(respond(event.request, address, changes));
  }
});

async function install() {
  const requests = [...BUILD.files, "start.json"].map((name) => new Request(name, { cache: "no-cache" }));
  await (await caches.open(store)).addAll(requests);
  await scope.skipWaiting();
}

async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== store);
  await Promise.all(older.map((name) => caches.delete(name)));
  await scope.clients.claim();
}

/** @param {Request} request @param {string} address @param {boolean} keepsAfresh @returns {Promise<Response>} */
async function respond(request, address, keepsAfresh) {
  const cache = await caches.open(store);
  const kept = await cache.match(address);
  const fetched = fetch(request.url, { cache: "no-cache", redirect: request.redirect }).then((response) => {
    if (response.ok && keepsAfresh) cache.put(address, response.clone()).catch(() => {});
    return response;
  });
  if (!kept) return fetched;
  // A host may have redirected `index.html` to its folder, and a browser opens no page from a redirected response.
  const copy = () => new Response(kept.body, kept);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const response = await Promise.race([fetched.catch(() => {}), late]);
  return response instanceof Response && response.status < 500 ? response : copy();
}
