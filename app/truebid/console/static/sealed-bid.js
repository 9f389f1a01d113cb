// Reviews a bid, seals it and sends the envelope. Nothing else of the bid leaves the browser. See sealed_bid.html.

import { bidForm } from "./bid-form.js";
import { reviewNotices, showBid } from "./bid-view.js";
import { fromHex, publicKey, randomKey, seal, sha256, supports, toBase64, toHex, utf8 } from "./envelope.js";
import { fetchEnvelope, forgetSeed, keepSeed, standingBid } from "./own-envelope.js";

const part = (id) => document.getElementById(id);
const review = part("sealed-review");
const { home, csrf, bidder } = review.dataset;
const [form, able] = await Promise.all([bidForm(), supports(publicKey)]);

let text; // of the bid under review
let sealed; // its envelope, which is sent again unchanged if an answer was lost

function tell(reason) {
  part("sealed-fault").hidden = !reason;
  part("sealed-fault").textContent = reason;
}

function showReview(event) {
  event.preventDefault();
  const bid = able && form.read();
  if (!bid) return;
  [text, sealed] = [JSON.stringify(bid), null];
  part("sealed-review-bid").replaceChildren(...showBid(bid, form.auction), ...reviewNotices(bid, form.auction));
  part("seed-not-kept").hidden = Boolean(keepSeed("trial", ""));
  forgetSeed("trial");
  tell("");
  review.hidden = false;
  review.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** The seed is kept before anything is sent, so that a bid whose answer is lost can still be read. */
async function sealFor(own) {
  const seed = randomKey();
  const envelope = await seal(own.sealing, fromHex(own.context), seed, text);
  const digest = toHex(await sha256(envelope));
  keepSeed(digest, toHex(seed));
  return { envelope: toBase64(envelope), context: own.context, key: digest };
}

/** Gives the `id` of the bid that then stands, or the `reason` why it was not placed. */
async function place() {
  const own = await fetchEnvelope(home);
  if (own.bidder !== bidder) return { reason: "This browser is now signed in as another bidder. Load the page again." };
  if (utf8(text).length > own.most_bytes) return { reason: "This bid is too large for an envelope. Leave out some offers." };
  const isStanding = own.standing?.context === own.context && JSON.stringify(await standingBid(own)) === text;
  if (isStanding) return { id: own.standing.id }; // it keeps its place in the order of arrival
  if (sealed?.context !== own.context) sealed = await sealFor(own);
  const body = new URLSearchParams({ csrf, ...sealed });
  const answer = await (await fetch(`${home}/envelope`, { method: "POST", body, redirect: "error" })).json();
  if (answer.id && own.standing && own.standing.digest !== sealed.key) forgetSeed(own.standing.digest);
  return answer;
}

async function submit({ currentTarget: button }) {
  button.disabled = true;
  const lost = "No answer came, so your bid may not be placed. Check your connection, and submit it again.";
  const { id, reason } = await place().catch(() => ({ reason: lost }));
  button.disabled = false;
  if (!id) return tell(reason ?? lost);
  form.forget();
  location.assign(`${home}?placed=${id}`);
}

part("cannot-seal").hidden = able;
part("seal").addEventListener("click", submit);
part("unreview").addEventListener("click", () => {
  review.hidden = true;
  form.element.querySelector("input:not([type=hidden]), select")?.focus();
});

let typed = false;
form.element.addEventListener("input", () => (typed = true));
form.element.addEventListener("submit", showReview);
const earlier = able && (await fetchEnvelope(home).then(standingBid, () => null));
if (earlier && !typed) form.fill(earlier);
if (able && !earlier && part("not-readable")) form.element.before(Object.assign(part("not-readable"), { hidden: false }));
review.dataset.ready = "";
