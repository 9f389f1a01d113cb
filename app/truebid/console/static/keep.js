// Keeps what is typed into a form in this browser, until the form is accepted or its user signs out.
//
//   <form data-keep="KEY">        is kept under that key, and filled in again when its page is opened anew.
//   <form data-submits="KEY">     is a later step, such as a review, whose acceptance forgets that key.
//   <form data-forget="PREFIX">   forgets every key that starts so, as soon as it is sent. It is for signing out.
//   data-accepted="KEY"           forgets that key. It is for a page that accepts a form without a redirect.
//   data-keep-rows                marks a list whose last child is copied for each kept row that the page lacks.
//   data-if-kept="KEY"            marks a hidden element that is shown while something is kept under that key.
//   data-kept                     marks a hidden field that is to be kept too.
//
// A form counts as accepted when the server answers it with a redirect.

const PREFIX = "truebid-typed:";
const SENT = "truebid-sent";
const UNKEPT = ["hidden", "password", "file", "submit", "button"];

// A browser may refuse storage, or have no room. The form then works as it does without this script.
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

export function forget(key) {
  attempt(() => localStorage.removeItem(PREFIX + key));
}

function forgetAll(prefix) {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  for (const key of keys) if (key.startsWith(PREFIX + prefix)) localStorage.removeItem(key);
}

function controlsOf(form) {
  const isKept = (control) => "kept" in control.dataset || !UNKEPT.includes(control.type);
  return [...form.querySelectorAll("input[name], select[name], textarea[name]")].filter(isKept);
}

const isTicked = (control) => control.type === "checkbox" || control.type === "radio";

function readControls(form) {
  const fields = {};
  for (const control of controlsOf(form)) {
    fields[control.name] ??= [];
    if (!isTicked(control) || control.checked) fields[control.name].push(control.value);
  }
  return fields;
}

function addMissingRows(list, fields) {
  const next = (text) => text.replace(/\d+(?=\D*$)/, (number) => Number(number) + 1);
  const namesIn = (row) => [...row.querySelectorAll("[name]")].map((control) => control.name);
  while (namesIn(list.lastElementChild).some((name) => next(name) !== name && next(name) in fields)) {
    const row = list.lastElementChild.cloneNode(true);
    for (const part of [row, ...row.querySelectorAll("*")]) {
      for (const name of ["id", "name", "for", "aria-label", "aria-describedby"]) {
        if (part.hasAttribute(name)) part.setAttribute(name, next(part.getAttribute(name)));
      }
    }
    list.append(row);
  }
}

function writeControls(form, fields) {
  for (const list of form.querySelectorAll("[data-keep-rows]")) addMissingRows(list, fields);
  for (const control of controlsOf(form)) {
    const kept = fields[control.name];
    if (!kept) continue;
    if (isTicked(control)) control.checked = kept.includes(control.value);
    else control.value = kept.shift() ?? "";
  }
  for (const part of form.querySelectorAll("details")) {
    part.open ||= controlsOf(part).some(isChanged);
  }
}

function isChanged(control) {
  if (control.options) return control.selectedIndex !== Math.max(0, [...control.options].findIndex((each) => each.defaultSelected));
  return isTicked(control) ? control.checked !== control.defaultChecked : control.value !== control.defaultValue;
}

function tellOfRestoring(form, key) {
  const notice = Object.assign(document.createElement("p"), { className: "notice no-print", role: "status" });
  const discard = Object.assign(document.createElement("button"), { type: "button", className: "plain", textContent: "Discard it" });
  discard.addEventListener("click", () => {
    forget(key);
    location.replace(location.pathname + location.search);
  });
  notice.append("This is what you typed earlier in this browser. It has not been submitted. ", discard);
  form.before(notice);
}

function areSame(one, other) {
  return Object.keys({ ...one, ...other }).every((name) => JSON.stringify(one[name]) === JSON.stringify(other[name]));
}

// A form whose script holds more than its controls show has no `data-keep`, and calls this with `read` and `write`.
// Returns whether anything was restored.
export function keep(form, key, read = () => readControls(form), write = (fields) => writeControls(form, fields)) {
  const save = () => attempt(() => localStorage.setItem(PREFIX + key, JSON.stringify(read())));
  const kept = attempt(() => localStorage.getItem(PREFIX + key));
  const posted = "address" in document.body.dataset;
  const restored = !posted && kept !== null && !attempt(() => areSame(JSON.parse(kept), read()));
  if (posted) save(); // the page answers this very form, and shows what was typed
  if (restored) {
    attempt(() => write(JSON.parse(kept)));
    tellOfRestoring(form, key);
    form.dispatchEvent(new Event("restored", { bubbles: true }));
  }
  form.addEventListener("input", save);
  form.addEventListener("change", save);
  return restored;
}

function forgetWhatWasAccepted() {
  const sent = attempt(() => sessionStorage.getItem(SENT));
  if (sent === null) return;
  sessionStorage.removeItem(SENT);
  const redirected = performance.getEntriesByType("navigation")[0]?.redirectCount > 0;
  if (redirected && !new URLSearchParams(location.search).has("signed_out")) forget(sent);
}

addEventListener("submit", ({ target: form, defaultPrevented }) => {
  if (defaultPrevented) return;
  const key = form.dataset.submits ?? form.dataset.keep;
  if (key) attempt(() => sessionStorage.setItem(SENT, key));
  if ("forget" in form.dataset) forgetAll(form.dataset.forget);
});
forgetWhatWasAccepted();
for (const mark of document.querySelectorAll("[data-accepted]")) forget(mark.dataset.accepted);
for (const part of document.querySelectorAll("[data-if-kept]")) {
  part.hidden = !attempt(() => localStorage.getItem(PREFIX + part.dataset.ifKept));
}
for (const form of document.querySelectorAll("form[data-keep]")) keep(form, form.dataset.keep);
