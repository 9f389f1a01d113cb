// Shows a bidder its own sealed bid, if this browser has the seed or is given it. See sealed_standing.html.

import { showBid } from "./bid-view.js";
import { fetchEnvelope, keepSeed, seedOf, standingBid } from "./own-envelope.js";

const part = (id) => document.getElementById(id);
const { home } = part("sealed-standing").dataset;
const [own, auction] = await Promise.all([fetchEnvelope(home), fetch(`${home}/terms.json`).then((answer) => answer.json())]);

async function show(seed) {
  const bid = await standingBid(own, seed);
  part("seed-wanted").hidden = Boolean(bid);
  part("seed-shown").hidden = !bid;
  if (!bid) return false;
  keepSeed(own.standing.digest, seed);
  part("own-bid").replaceChildren(...showBid(bid, auction));
  part("own-seed").textContent = seed;
  return true;
}

part("seed-wanted").addEventListener("submit", async (event) => {
  event.preventDefault();
  part("seed-error").hidden = await show(part("seed").value.trim());
});
if (own.standing) await show(seedOf(own.standing.digest));
