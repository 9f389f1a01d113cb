// Conveniences only: every page also works without this script.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
const pageIn = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");

function showLocalTimes(root) {
  const parts = { year: "numeric", month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" };
  for (const time of all("time", root)) {
    time.textContent = new Date(time.dateTime).toLocaleString(undefined, { ...parts, timeZoneName: "short" });
  }
}

// It counts from the time left by the database's clock, so a wrong clock here does not mislead.
function countDown(timer) {
  const end = Date.now() + Number(timer.dataset.left);
  const tick = () => {
    const left = Math.floor((end - Date.now()) / 1000);
    const units = [[left / 86400, "d"], [(left / 3600) % 24, "h"], [(left / 60) % 60, "min"], [left % 60, "s"]];
    const shown = units.slice(left >= 86400 ? 0 : left >= 3600 ? 1 : 2).slice(0, 3);
    timer.textContent = left < 0 ? "(time is up)" : `(${shown.map(([n, unit]) => `${Math.floor(n)} ${unit}`).join(" ")} left)`;
    timer.toggleAttribute("data-pending", left < 0); // with no worker running, no event tells of the end
    if (left >= 0 && timer.isConnected) setTimeout(tick, 250);
  };
  tick();
}

function takeLocalTime(field) {
  field.nextElementSibling.textContent = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (field.dataset.instant && field.value === field.defaultValue) {
    const present = new Date(field.dataset.instant);
    field.value = new Date(present - present.getTimezoneOffset() * 60000).toISOString().slice(0, 16);
  }
  field.form.addEventListener("formdata", ({ formData }) => {
    formData.set(`${field.name}_utc`, new Date(field.value).toJSON() ?? "");
  });
}

function offerCopy(button) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    const field = button.previousElementSibling;
    field.select();
    // Only a secure page has the clipboard interface.
    const copied = await (navigator.clipboard?.writeText(field.value).then(() => true, () => false));
    button.textContent = copied || document.execCommand("copy") ? "Copied" : "Selected";
    setTimeout(() => (button.textContent = "Copy"), 2000);
  });
}

function openInvitation(form) {
  const open = () => {
    if (!location.hash.startsWith("#tb_")) return;
    form.token.value = location.hash.slice(1);
    history.replaceState(null, "", location.pathname);
    form.submit();
  };
  addEventListener("hashchange", open);
  // Not at once: keep.js must run first, or it could take this form's redirect for the acceptance of an earlier form.
  addEventListener("DOMContentLoaded", open);
}

// The form is sent from here, so that the chosen file stays chosen and the page can show how far the work is.
function previewInPlace(form) {
  const [place, progress] = [form.querySelector("#preview"), form.querySelector("#progress")];
  let latest = null;
  const tell = (text, percent) => {
    progress.hidden = false;
    progress.firstChild.textContent = percent == null ? text : `${text}: ${percent}%`;
    progress.lastChild.hidden = !latest;
    if (percent == null) progress.lastChild.removeAttribute("value");
    else progress.lastChild.value = percent;
  };
  const watch = async (sent) => {
    await pause(500);
    if (latest !== sent) return;
    const address = `/new/file/progress?key=${sent.get("key")}`;
    const step = await fetch(address).then((response) => response.json()).catch(() => null);
    if (step && latest === sent) tell(step.stage, step.percent);
    watch(sent);
  };
  const send = async (action, focused) => {
    if (latest?.get("action") === "store") return;
    const sent = (latest = new FormData(form));
    sent.set("action", action);
    place.ariaBusy = "true";
    tell(action === "store" ? "Importing" : "Reading the file");
    watch(sent);
    const response = await fetch(form.getAttribute("action"), { method: "POST", body: sent }).catch(() => null);
    if (response?.redirected) return location.assign(response.url);
    const page = response && (await pageIn(response).catch(() => null));
    if (latest !== sent) return;
    latest = place.ariaBusy = null;
    if (!page?.querySelector("#preview")) {
      const fault = page?.querySelector("[role=alert]")?.textContent;
      return tell(fault ?? "The file could not be sent. If you have changed it, choose it again.");
    }
    progress.hidden = true;
    all("noscript", page).forEach((part) => part.remove());
    const scrolled = all(".scrolled", place).map((table) => table.scrollLeft);
    place.replaceChildren(...page.querySelector("#preview").childNodes);
    all(".scrolled", place).forEach((table, at) => (table.scrollLeft = scrolled[at] ?? 0));
    if (page.querySelector("#options[open]")) form.querySelector("#options").open = true;
    (document.getElementById(focused) ?? place.querySelector("[autofocus]") ?? place).focus();
  };
  form.addEventListener("change", ({ target }) => {
    const typing = target.matches("[type=text], [type=datetime-local], [data-answer]");
    if (typing || !form.elements.bids_mark.value || !form.checkValidity()) return;
    send(target.closest(".sheet") ? "read" : "preview", target.id);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(event.submitter?.value ?? "preview");
  });
}

// The marked part is replaced until its mark changes or goes. A part with no id then stands for the whole page.
async function refreshUntilDone(wait = 1000) {
  const response = document.hidden ? null : await fetch(location.href).catch(() => null);
  if (response?.ok) {
    const [shown, page] = [document.querySelector("[data-refresh]"), await pageIn(response)];
    const fresh = page.getElementById(shown.id) ?? page.querySelector("[data-refresh]:not([id])");
    if (!fresh || (!shown.id && fresh.dataset.refresh !== shown.dataset.refresh)) return location.reload();
    showLocalTimes(fresh);
    if (!fresh.isEqualNode(shown)) replaceKeepingFocus(shown, fresh);
    if (!fresh.hasAttribute("data-refresh")) return;
  }
  setTimeout(refreshUntilDone, wait, Math.min(wait * 1.05, 10000));
}

function replaceKeepingFocus(shown, fresh) {
  const focused = shown.contains(document.activeElement) && document.activeElement.getAttribute("href");
  shown.replaceWith(fresh);
  all("a", fresh).find((link) => link.getAttribute("href") === focused)?.focus();
}

function sendOnce(event) {
  if (event.defaultPrevented || event.target.method !== "post") return;
  if (event.target.ariaBusy === "true") event.preventDefault();
  event.target.ariaBusy = "true";
  setTimeout(() => (event.target.ariaBusy = "false"), 10000); // in case the visitor stopped the request
}

// A page that the browser kept may show a bid or a status that is gone, and a form sent from it is a new request.
function comeBack() {
  if (!document.querySelector("[name=key], [name=value], .secret, [data-preview]")) return location.reload();
  for (const form of all("form")) form.ariaBusy = "false";
  for (const key of all("[name=key]")) key.value = crypto.getRandomValues(new Uint32Array(4)).join("-");
}

function showTimes(root) {
  showLocalTimes(root);
  all("[data-left]", root).forEach(countDown);
}

showTimes(document);
document.addEventListener("patched", (event) => showTimes(event.target)); // by live.js
all("[type=datetime-local]").forEach(takeLocalTime);
for (const field of all("[data-own-zone]")) field.defaultValue = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "";
all("[data-copy]").forEach(offerCopy);
all("[data-invitation]").forEach(openInvitation);
all("[data-preview]").forEach(previewInPlace);
for (const button of all("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => print());
}
for (const field of all("[data-enter]")) {
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    document.getElementById(field.dataset.enter).click();
  });
}
if (document.querySelector("[data-refresh]")) setTimeout(refreshUntilDone, 500);
document.querySelector("[aria-invalid]")?.focus();
document.addEventListener("submit", sendOnce);
addEventListener("pageshow", (event) => event.persisted && comeBack());
// Else Back and Reload would send the form again that led here.
if (document.body.dataset.address) history.replaceState(null, "", document.body.dataset.address + location.hash);
