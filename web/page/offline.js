// Has a site kept for when there is no network.

/** @param {{checker: string}} start */
export function keepOffline(start) {
  // A browser offers this only over HTTPS or on loopback, and may refuse it. The page works without.
  if (start.checker === "worker") navigator.serviceWorker?.register("service.js").catch(() => {});
}
