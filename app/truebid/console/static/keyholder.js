// The keyholder's page. It makes keys, reads them from their file, and sends no key until the keyholder releases.

import * as crypt from "./envelope.js";

const { fromHex, labeledHash, shortForm, toHex } = crypt;
const FORMAT = "truebid-keyholder/1";
const LONGEST_FILE = 65536;
const DO_NOT_RELEASE = "Do not release. Tell the other keyholders and the bidders.";

const part = (id) => document.getElementById(id);
const linked = new URLSearchParams(location.search).get("auction");
const fingerprintOf = async ({ key, signing_key }) => shortForm(await labeledHash(FORMAT, key, signing_key));

let keys; // as their file has them
let fingerprint;
let shown; // the auction that the page shows, and what a release would sign

function refuse(reason) {
  throw new Error(reason);
}

/** Wraps a handler, so that whatever goes wrong in it is shown on the page. */
const guarded = (handle) => async (event) => {
  event.preventDefault();
  part("fault").hidden = true;
  try {
    await handle();
  } catch (error) {
    Object.assign(part("fault"), { hidden: false, textContent: error.message }).focus();
  }
};

/** What the file or this browser has noted of these keys: `auction_id`, `closes_at`, `terms`, and the list and `receipts` that were `signed`. */
function notes(more = {}) {
  const name = `truebid-keyholder:${fingerprint}`;
  try {
    const { auction_id, closes_at, terms, receipts, signed } = keys;
    const all = { auction_id, closes_at, terms, receipts, signed, ...JSON.parse(localStorage.getItem(name)), ...more };
    localStorage.setItem(name, JSON.stringify(all));
    return all;
  } catch {
    return refuse("This browser stores nothing for this site, so it could not note which list you sign. Allow that first.");
  }
}

async function use(chosen, fileName) {
  keys = chosen;
  const key = toHex(await crypt.publicKey(fromHex(keys.private_key)));
  const signing_key = toHex(await crypt.publicSigningKey(fromHex(keys.private_signing_key)));
  fingerprint = await fingerprintOf({ key, signing_key });
  part("line").value = JSON.stringify({ name: keys.name, key, signing_key, email: keys.email });
  part("fingerprint").textContent = fingerprint;
  part("file-name").textContent = fileName;
  part("make").hidden = part("auction").hidden = part("keys").hidden = true;
}

function showKeys() {
  part("keys").hidden = false;
  part("keys").focus();
}

function save() {
  const href = URL.createObjectURL(new Blob([JSON.stringify(keys, null, 1)], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: part("file-name").textContent }).click();
}

async function make() {
  const [name, email] = [part("name").value.trim() || refuse("Give your name."), part("email").value || undefined];
  const [private_key, private_signing_key] = [crypt.randomKey(), crypt.randomKey()].map(toHex);
  const fileName = `truebid-${new Date().toISOString().slice(0, 10)}-${toHex(crypt.randomKey().slice(0, 2))}.keys`;
  await use({ format: FORMAT, name, email, private_key, private_signing_key }, fileName);
  part("choose").hidden = true;
  save();
  showKeys();
}

async function choose() {
  const [file] = part("file").files;
  part("auction").hidden = part("keys").hidden = true;
  if (!file) return;
  const chosen = await file.slice(0, LONGEST_FILE).text().then(JSON.parse).catch(() => null);
  const isKey = (text) => typeof text === "string" && /^[0-9a-f]{64}$/i.test(text);
  if (chosen?.format !== FORMAT || !isKey(chosen.private_key) || !isKey(chosen.private_signing_key)) {
    refuse("This is not a keyholder's file of keys. Its name ends in .keys, unless you changed it.");
  }
  await use(chosen, file.name);
  const id = linked ?? notes().auction_id;
  return id ? showAuction(id) : showKeys();
}

async function call(id, route, body) {
  if (!/^[0-9a-f]{24}$/.test(id)) refuse("This link is not whole. Ask the auctioneer for it again.");
  const signature = await crypt.sign(fromHex(keys.private_signing_key), await labeledHash("truebid-keyholder-token/1", id));
  const headers = { Authorization: `Bearer tbk_${toHex(signature)}`, "Content-Type": "application/json" };
  const request = { method: body ? "POST" : "GET", headers, body: JSON.stringify(body) };
  const noAnswer = () => refuse("No answer came from the server. Check your connection, and try again.");
  const response = await fetch(`/v1/auctions/${id}/${route}`, request).catch(noAnswer);
  const answer = await response.json().catch(noAnswer);
  return response.ok ? answer : refuse(answer.detail);
}

/** Ties the keys to this auction for good, and gives the latest deadline that it was ever shown with. */
function follow(id, { auction, terms_digest }) {
  const noted = notes();
  if ((noted.auction_id ?? id) !== id) {
    refuse("These keys serve another auction, and giving them up here would open its bids too. Each auction needs new keys.");
  }
  if ((noted.terms ?? terms_digest) !== terms_digest) {
    refuse(`The terms have changed since you last saw them, although bidding had opened. ${DO_NOT_RELEASE}`);
  }
  if (auction.status !== "draft") notes({ terms: terms_digest });
  const deadlines = [noted.closes_at, auction.closes_at].filter(Boolean).map(Date.parse);
  const deadline = deadlines.length ? new Date(Math.max(...deadlines)) : null;
  notes({ auction_id: id, closes_at: deadline?.toJSON() });
  return deadline;
}

/** Computes what is to be signed here, and refuses a list that no keyholder should sign. */
async function toSign(id, auction, { items, list_digest, receipts_digest: receipts = null, signatures }) {
  const digest = await labeledHash("truebid-envelopes/1", id, items.map((each) => [each.holder, each.digest]));
  if (toHex(digest) !== list_digest) refuse(`The server's digest is not that of the list that it shows. ${DO_NOT_RELEASE}`);
  if (new Set(items.map((each) => each.holder)).size < items.length) {
    refuse(`The list has two envelopes from one holder. ${DO_NOT_RELEASE}`);
  }
  const statement = await labeledHash("truebid-release/1", notes().terms, list_digest, receipts);
  for (const { keyholder, signature, terms_signature } of signatures) {
    const signingKey = fromHex(auction.sealing.keyholders[keyholder - 1].signing_key);
    if (!(await crypt.hasSigned(signingKey, digest, fromHex(signature)))) {
      refuse(`Another keyholder has signed a different list. ${DO_NOT_RELEASE}`);
    }
    if (terms_signature && !(await crypt.hasSigned(signingKey, statement, fromHex(terms_signature)))) {
      refuse(`Another keyholder has signed different terms or receipts. ${DO_NOT_RELEASE}`);
    }
  }
  requireNoOtherList(digest, receipts);
  return { id, digest, receipts, statement };
}

function requireNoOtherList(digest, receipts) {
  const noted = notes();
  if (noted.signed && (noted.signed !== toHex(digest) || noted.receipts !== receipts)) refuse(`You have signed another list. ${DO_NOT_RELEASE}`);
}

function rowOf({ name, released_at }, its) {
  const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const [row, code] = [made("tr"), made("td")];
  const state = made("td", { className: "figure", textContent: released_at ? "Yes" : "Not yet" });
  state.dataset.label = "Released";
  code.append(made("code", { textContent: its }));
  row.append(made("th", { scope: "row", textContent: its === fingerprint ? `${name} (you)` : name }), code, state);
  return row;
}

function inWords({ auction, needed }, released, deadline) {
  const more = `${needed} more must release before the bids are opened.`;
  if (auction.status === "cancelled") return "This auction was cancelled. Do not release: delete your file of keys.";
  if (released) return `You have released, and have nothing more to do. ${needed ? more : "The bids are being opened, or have been."}`;
  if (auction.status === "sealed") return `Bidding has ended, and it is your turn. ${more}`;
  if (!needed) return "Enough keyholders have released. You can still vouch for the list by releasing too.";
  const when = deadline ? `after the deadline, ${deadline.toLocaleString()}` : "when the auctioneer has closed it";
  return `Your keys belong to this auction. Tell the bidders its quorum, which is ${auction.sealing.quorum}. Bidding has not ended, so come back ${when}.`;
}

async function showAuction(id) {
  const state = await call(id, "keyholders");
  const fingerprints = await Promise.all(state.items.map(fingerprintOf));
  const own = state.items[fingerprints.indexOf(fingerprint)] ?? refuse("These keys are not among this auction's.");
  const deadline = follow(id, state);
  const list = ["sealed", "closing", "closed"].includes(state.auction.status) && (await call(id, "envelopes"));
  shown = list && (await toSign(id, state.auction, list));
  part("title").textContent = state.auction.title;
  part("state").textContent = inWords(state, own.released_at, deadline);
  part("keyholders").replaceChildren(...state.items.map((each, place) => rowOf(each, fingerprints[place])));
  part("list").hidden = !list;
  if (list) {
    part("count").textContent = list.items.length.toLocaleString();
    part("list-fingerprint").textContent = shortForm(shown.digest);
    part("items").value = list.items.map((each) => `${each.holder} ${each.digest}`).join("\n");
  }
  part("despite").required = Boolean(deadline) && Date.now() < deadline;
  part("early").hidden = !part("despite").required;
  part("release").hidden = !list || Boolean(own.released_at);
  part("auction").hidden = false;
  part("auction").focus();
}

async function release() {
  const { id, digest, receipts, statement } = shown;
  requireNoOtherList(digest, receipts); // another tab may have signed meanwhile
  notes({ signed: toHex(digest), receipts });
  const sign = async (bytes) => toHex(await crypt.sign(fromHex(keys.private_signing_key), bytes));
  await call(id, "releases", { private_key: keys.private_key, signature: await sign(digest), terms_signature: await sign(statement) });
  await showAuction(id);
}

const able = (await crypt.supports(crypt.publicKey)) && (await crypt.supports(crypt.publicSigningKey));
part("unable").hidden = able;
part("make").hidden = !able || Boolean(linked);
part("choose").hidden = !able;
part("make").addEventListener("submit", guarded(make));
part("save").addEventListener("click", save);
part("file").addEventListener("change", guarded(choose));
part("release").addEventListener("submit", guarded(release));
