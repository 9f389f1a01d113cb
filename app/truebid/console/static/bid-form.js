// The bid form. It holds every field, in view or not, keeps them in the browser, and can check them without the server.

import { WHOLE_BID, checkFields, fieldsOf } from "./bid-fields.js";
import { offerPicker } from "./bid-picker.js";
import { Table } from "./bid-table.js";
import { forget, keep } from "./keep.js";

const ENTRY = /^((good|lot|offer|limit|discount)-\d|(value|source|target|demand)$)/;
const ERRORS_LISTED = 8;

function made(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

class BidForm {
  constructor(element, auction) {
    const { carried } = element.elements;
    Object.assign(this, { element, auction, fields: JSON.parse(carried.value), errors: JSON.parse(element.dataset.errors) });
    const typedAlready = this.#inputs().filter((input) => input.matches("input") && input.value !== input.defaultValue);
    for (const input of this.#inputs()) this.#take(input);
    element.addEventListener("input", ({ target }) => ENTRY.test(target.name ?? "") && this.#take(target), true);
    element.addEventListener("formdata", ({ formData }) => {
      // A bid can have more fields than a request may, so they all go as one.
      for (const input of this.#inputs()) formData.delete(input.name);
      formData.set("carried", JSON.stringify(this.fields));
    });
    this.tables = [...element.querySelectorAll("[data-table]")].map((table) => new Table(table, this));
    const early = Object.fromEntries(typedAlready.map((input) => [input.name, input.value]));
    this.restored = keep(element, element.dataset.keptAs, () => this.fields, (kept) => this.#show({ ...kept, ...early }, {}));
    if (typedAlready.length) this.changed();
    if (document.getElementById("picker")) offerPicker(element, document.getElementById("picker"), auction);
  }

  // Returns the bid's document, checked as the server would check it; or null, with the errors shown.
  read() {
    const { bid, errors } = checkFields(this.fields, this.auction);
    this.#show(this.fields, errors);
    if (!bid) (this.element.querySelector("[aria-invalid]") ?? document.getElementById("faults")).focus();
    return bid;
  }

  // Shows a bid's document, unless the form shows what was typed earlier.
  fill(bid) {
    if (!this.restored) this.#show(fieldsOf(bid, this.auction), {});
  }

  // Shows a bid's document as if it had been typed.
  enter(bid) {
    this.#show(fieldsOf(bid, this.auction), {});
    this.changed();
  }

  forget() {
    forget(this.element.dataset.keptAs);
  }

  set(name, text) {
    if (text.trim()) this.fields[name] = text;
    else delete this.fields[name];
  }

  changed() {
    this.element.dispatchEvent(new Event("input", { bubbles: true }));
  }

  // Gives a control its text and its error.
  showField(input) {
    const [text, reason, id] = [this.fields[input.name] ?? "", this.errors[input.name], `${input.name}-error`];
    if (input.type === "checkbox") input.checked = /[^0]/.test(text);
    else input.value = text;
    const holder = input.closest("td, .field");
    holder.querySelector(".error")?.remove();
    if (reason) holder.append(made("p", { className: "error", id, textContent: reason }));
    input.ariaInvalid = reason ? "true" : null;
    if (reason) input.setAttribute("aria-describedby", id);
    else input.removeAttribute("aria-describedby");
  }

  #inputs() {
    return [...this.element.querySelectorAll("input, select")].filter((input) => ENTRY.test(input.name));
  }

  #take(input) {
    this.set(input.name, input.type === "checkbox" && !input.checked ? "" : input.value);
  }

  #show(fields, errors) {
    Object.assign(this, { fields, errors });
    for (const table of this.tables) table.show();
    for (const input of this.#inputs()) this.showField(input);
    const [summary, faults] = [document.getElementById("faults"), Object.entries(errors)];
    const items = faults.slice(0, ERRORS_LISTED).map(([field, reason]) => {
      const [name, number] = field.split("-");
      const row = this.tables.find((table) => table.table === name)?.nameOf(Number(number));
      return made("a", { href: `#${row || this.element.elements[field] ? field : WHOLE_BID}`, textContent: row ? `${row}: ${reason}` : reason });
    });
    if (faults.length > items.length) items.push(`And ${faults.length - items.length} more.`);
    summary.hidden = !faults.length;
    summary.querySelector("ul").replaceChildren(...items.map((item) => made("li", {}, item)));
  }
}

// Where the server may not see the sheet, it is read here, and fills the form.
function readSheetsHere(upload, form) {
  upload.addEventListener("submit", async (event) => {
    event.preventDefault();
    const { readSheet } = await import("./bid-sheet.js");
    const { bid, errors } = await readSheet(upload.elements.sheet.files[0], form.auction);
    const list = upload.querySelector("[role=alert]");
    list.hidden = !errors.length;
    list.querySelector("ul").replaceChildren(...errors.map(({ place, reason }) => made("li", { textContent: place ? `${place}: ${reason}` : reason })));
    upload.reset();
    if (!bid) return;
    form.enter(bid);
    form.element.requestSubmit();
  });
}

async function start() {
  const [element, inPage] = [document.getElementById("bid-form"), document.getElementById("auction-json")];
  const auction = inPage ? JSON.parse(inPage.textContent) : await (await fetch(`${element.dataset.home}/terms.json`)).json();
  const [form, upload] = [new BidForm(element, auction), document.getElementById("sheet-form")];
  if (upload.method === "dialog") readSheetsHere(upload, form);
  element.dataset.ready = "";
  return form;
}

const started = start();

export const bidForm = () => started;
