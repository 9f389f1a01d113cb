// A bidder's standing envelope, and the seeds that this browser keeps to read it. A seed never leaves the browser.

import { fromBase64, fromHex, read } from "./envelope.js";

const keyOf = (digest) => `truebid-seed:${digest}`;

/** Runs something that uses localStorage. Gives null where the browser stores nothing. */
function stored(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

export const keepSeed = (digest, seed) => stored((storage) => (storage.setItem(keyOf(digest), seed), true));
export const forgetSeed = (digest) => stored((storage) => storage.removeItem(keyOf(digest)));
export const seedOf = (digest) => stored((storage) => storage.getItem(keyOf(digest)));

/** Gives `sealing`, the `context` of a new envelope, and the `standing` one or null. */
export async function fetchEnvelope(home) {
  const response = await fetch(`${home}/envelope`, { redirect: "error" });
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return response.json();
}

/** Gives the standing bid, or null if this is not its seed. */
export async function standingBid({ sealing, standing }, seed = standing && seedOf(standing.digest)) {
  if (!seed) return null;
  const text = read(sealing, fromHex(standing.context), fromHex(seed), fromBase64(standing.envelope));
  return text.then(JSON.parse).catch(() => null);
}
