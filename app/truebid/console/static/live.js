// Keeps a page up to date from its auction's events, and never touches what is being typed. See templates/live.html.

const STREAM_SECONDS = 900;
const COMMIT_LAG = 3000; // an event's time is read before its commit, so a later page may still have missed it

const live = document.getElementById("live");
const tabs = new BroadcastChannel("truebid-stream");
let { bids, rendered } = live.dataset;
let typed = "posted" in live.dataset;
let source, retry, refreshing, stale, leavingUntil = 0;

// A browser has six connections to a host. So only the page last looked at keeps one open, others that are visible
// ask every two seconds, and hidden ones catch up when they are shown.
function listen(seconds) {
  hangUp();
  if (document.hidden) return;
  if (seconds) tabs.postMessage("taken");
  source = new EventSource(`${live.dataset.home}/events?wait=${seconds}`);
  for (const type of live.dataset.types.split(" ")) {
    source.addEventListener(type, ({ data }) => Date.parse(JSON.parse(data).timestamp) > rendered - COMMIT_LAG && refresh());
  }
  source.addEventListener("bids.counted", ({ data }) => JSON.parse(data).bids !== Number(bids) && refresh());
  source.addEventListener("error", () => {
    if (source.readyState !== EventSource.CLOSED) return;
    refresh(); // the token or the auction may have ended
    retry = setTimeout(() => listen(seconds), 5000);
  });
}

function hangUp() {
  source?.close();
  clearTimeout(retry);
}

async function refresh() {
  stale = true;
  if (refreshing) return;
  refreshing = true;
  while (stale && !document.hidden) {
    stale = false;
    const started = Date.now();
    await update().catch(() => (stale = true));
    await new Promise((resume) => setTimeout(resume, Math.max(1000, 4 * (Date.now() - started))));
  }
  refreshing = false;
}

async function update() {
  const address = "posted" in live.dataset ? live.dataset.home : location.pathname + location.search;
  const response = await fetch(address);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (response.status >= 500 || response.status === 429 || Date.now() < leavingUntil) throw new Error("later");
  const now = page.getElementById("live")?.dataset;
  const changed = now?.state !== live.dataset.state;
  if (changed && !typed) return location.reload();
  live.hidden = !changed;
  if (now) ({ bids, rendered } = now);
  else hangUp();
  for (const region of document.querySelectorAll("[data-live][id]")) {
    const fresh = page.getElementById(region.id);
    if (!fresh) continue;
    patch(region, fresh);
    region.dispatchEvent(new Event("patched", { bubbles: true }));
  }
}

// Nodes are changed in place where they can be, so that the focus stays where it is. Forms are left as they are.
function patch(old, fresh) {
  if (old.nodeName !== fresh.nodeName || fresh.dataset?.left) return old.replaceWith(fresh);
  if (old.nodeType !== Node.ELEMENT_NODE) return void (old.data === fresh.data || (old.data = fresh.data));
  if (old.nodeName === "FORM") return;
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  const [olds, freshes] = [[...old.childNodes], [...fresh.childNodes]];
  freshes.forEach((child, place) => (olds[place] ? patch(olds[place], child) : old.append(child)));
  olds.slice(freshes.length).forEach((child) => child.remove());
}

function wake() {
  listen(STREAM_SECONDS);
  if (stale) refresh();
}

setInterval(() => document.querySelector("[data-pending]") && refresh(), 3000); // what no event will tell of
tabs.addEventListener("message", () => listen(0));
addEventListener("input", () => (typed = true));
addEventListener("focus", wake);
if (live.dataset.home.startsWith("/bid/")) {
  // No event tells a bidder of what it did in another tab or on another device.
  addEventListener("focus", refresh);
  document.addEventListener("visibilitychange", refresh);
}
addEventListener("pagehide", hangUp);
addEventListener("beforeunload", () => (leavingUntil = Date.now() + 3000)); // a reload would cut that navigation short
document.addEventListener("visibilitychange", wake);
wake();
