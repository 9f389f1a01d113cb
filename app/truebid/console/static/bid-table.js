// One table of the bid form: its pages, its search, its new rows, and pasting into it. It shows a part of the form's
// fields, which bid-form.js holds. Rows are copies of the <template> that bid_tables.html draws beside the real ones.

import { fieldName, rowsOf } from "./bid-fields.js";
import { goodsOf } from "./bid-goods.js";
import { forPeople } from "./bid-numbers.js";

const counted = (count, noun) => `${forPeople(count)} ${noun}${count === 1 ? "" : "s"}`;

export class Table {
  // `form` has the `fields`, the `errors` and the `auction`.
  constructor(element, form) {
    const { table, columns, size, page, total } = element.dataset;
    Object.assign(this, { element, form, table, columns: columns.split(" "), size: Number(size), page: Number(page), total: Number(total) });
    this.goods = table === "lot" || table === "good" ? goodsOf(form.auction.terms) : null;
    this.#list();
    element.addEventListener("click", (event) => this.#clicked(event));
    element.addEventListener("input", (event) => this.#typed(event));
    element.addEventListener("paste", (event) => this.#pasted(event));
    element.addEventListener("keydown", (event) => this.#pressed(event));
    for (const part of element.querySelectorAll("[data-scripted]")) part.hidden = false;
    for (const part of element.querySelectorAll("[data-unscripted]")) part.remove();
  }

  #part(name) {
    return this.element.querySelector(`[data-part=${name}]`);
  }

  // Settles which rows there are: the goods that match the search, or the filled rows and an empty one.
  #list() {
    const filled = rowsOf(this.form.fields, this.table);
    if (!this.goods) {
      this.total = Math.max(this.total, ([...filled.keys()].at(-1) ?? -1) + 2);
      this.numbers = [...Array(this.total).keys()];
      return;
    }
    const [wanted, onlyFilled] = [this.#part("find")?.value.trim().toLowerCase() ?? "", this.#part("only")?.checked];
    const matches = (number) => this.goods.all[number].name.toLowerCase().includes(wanted) && (!onlyFilled || filled.has(number));
    this.numbers = this.goods.forSale.filter(matches);
  }

  // Draws the rows anew, at the first error if there is one.
  show() {
    const [faulty] = rowsOf(this.form.errors, this.table).keys();
    this.#list();
    if (faulty !== undefined && this.goods && !this.numbers.includes(faulty)) {
      [this.#part("find").value, this.#part("only").checked] = ["", false];
      this.#list();
    }
    this.#turnTo(faulty === undefined ? this.page : Math.floor(this.numbers.indexOf(faulty) / this.size) + 1);
  }

  #turnTo(page) {
    this.page = Math.max(1, Math.min(page, Math.ceil(this.numbers.length / this.size)));
    const numbers = this.numbers.slice((this.page - 1) * this.size, this.page * this.size);
    this.element.querySelector("tbody").replaceChildren(...numbers.map((number) => this.#row(number)));
    this.#count();
  }

  #count() {
    const [first, end] = [(this.page - 1) * this.size, Math.min(this.page * this.size, this.numbers.length)];
    this.#part("pages").hidden = this.numbers.length <= this.size;
    this.#part("range").textContent = `${forPeople(first + 1)} to ${forPeople(end)} of ${forPeople(this.numbers.length)}`;
    [this.#part("previous").hidden, this.#part("next").hidden] = [this.page === 1, end === this.numbers.length];
    this.#part("none").hidden = this.numbers.length > 0;
    this.#part("page").value = this.page;
    if (this.#part("filled")) this.#part("filled").textContent = forPeople(rowsOf(this.form.fields, this.table).size);
  }

  nameOf(number) {
    return this.goods ? this.goods.all[number].name : `${this.element.dataset.rowName} ${number + 1}`;
  }

  #row(number) {
    const row = this.element.querySelector("template").content.querySelector("tr").cloneNode(true);
    const [note, units] = this.goods ? this.form.auction.rows[number] : ["", 0];
    const texts = { name: this.nameOf(number), description: this.goods?.all[number].description ?? "", note };
    row.dataset.number = number;
    for (const part of row.querySelectorAll("[data-text]")) part.textContent = texts[part.dataset.text];
    for (const part of row.querySelectorAll(units === 1 ? "[data-many]" : "[data-one]")) part.remove();
    for (const part of row.querySelectorAll("[aria-label]")) part.ariaLabel = part.ariaLabel.replace("ROW", () => texts.name);
    for (const button of row.querySelectorAll("[data-scripted]")) button.hidden = false;
    for (const input of row.querySelectorAll("input")) {
      input.id = input.name = input.name.replace("ROW", number);
      if (input.placeholder === "ROW") input.placeholder = forPeople(units);
      this.form.showField(input);
    }
    return row;
  }

  #clicked(event) {
    const button = event.target.closest("button[data-part]");
    if (!button) return;
    event.preventDefault();
    const { part } = button.dataset;
    if (part === "clear") {
      for (const input of button.closest("tr").querySelectorAll("input")) input.value = "";
      for (const column of this.columns) this.form.set(fieldName(this.table, button.closest("tr").dataset.number, column), "");
      return this.form.changed();
    }
    this.#turnTo(this.page + (part === "next" ? 1 : -1));
    this.element.scrollIntoView();
    if (button.hidden) this.element.querySelector("tbody input")?.focus({ preventScroll: true });
  }

  #typed({ target: input, inputType, data }) {
    this.#part("status").textContent = "";
    if (input.matches("[data-part=find], [data-part=only]")) {
      this.#list();
      return this.#turnTo(1);
    }
    if (this.goods && inputType === "insertText" && input.value.length > data.length) return; // the row was counted already
    const [body, before] = [this.element.querySelector("tbody"), this.total];
    if (!this.goods) this.#list();
    if (this.total > before && body.children.length < this.size) body.append(this.#row(before));
    this.#count();
  }

  // Enter goes down a row, as in a spreadsheet.
  #pressed(event) {
    if (event.key !== "Enter" || event.isComposing || !event.target.matches("input")) return;
    event.preventDefault();
    const cell = event.target.closest("tbody td");
    const rowAfter = (row) => row[event.shiftKey ? "previousElementSibling" : "nextElementSibling"];
    if (cell) rowAfter(cell.parentNode)?.cells[cell.cellIndex].querySelector("input")?.focus();
  }

  #pasted(event) {
    const [text, row] = [event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, ""), event.target.closest("tbody tr")];
    if (!row || !/[\t\n\r]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r\n|[\r\n]/).map((line) => line.split("\t").map((cell) => cell.trim()));
    const columns = this.columns.slice(this.columns.findIndex((column) => fieldName(this.table, row.dataset.number, column) === event.target.name));
    const notes = this.#namesLots(lines) ? this.#pasteByName(lines, columns) : this.#pasteInPlace(lines, columns, Number(row.dataset.number));
    this.form.changed();
    this.#list();
    this.#turnTo(this.page);
    document.getElementById(event.target.id)?.focus();
    this.#part("status").textContent = notes.filter(Boolean).join(" ");
  }

  // Whether the lines start with names of lots. Where lots are named by numbers, a column of prices must not pass for them.
  #namesLots(lines) {
    if (!this.goods || !lines.some((cells) => cells.length > 1)) return false;
    const isLot = ([first]) => this.goods.find(first) !== undefined;
    return lines.some((cells) => isLot(cells) && /\p{L}/u.test(cells[0])) || lines.every(isLot);
  }

  #pasteByName(lines, columns) {
    const [unknown, known] = [[], new Map()];
    let repeated = 0;
    for (const [name, ...cells] of lines.filter((each) => each.some(Boolean))) {
      const number = this.goods.find(name);
      if (number === undefined) unknown.push(`"${name}"`);
      else if (known.has(number)) repeated++;
      else known.set(number, cells);
    }
    return [
      `Pasted ${counted(known.size, "row")}, each beside the lot that it names.`,
      unknown.length && `Left out ${counted(unknown.length, "row")} that named no lot: ${unknown.slice(0, 5).join(", ")}${unknown.length > 5 ? " and more" : ""}.`,
      repeated && `Left out ${counted(repeated, "row")} for a lot that an earlier row named.`,
      this.#fill(known, columns),
    ];
  }

  #pasteInPlace(lines, columns, first) {
    const numbers = this.goods ? this.numbers.slice(this.numbers.indexOf(first)) : lines.map((_, at) => first + at);
    const rows = new Map(lines.slice(0, numbers.length).map((cells, at) => [numbers[at], cells]));
    const beyond = lines.length - rows.size;
    return [`Pasted ${counted(rows.size, "row")}.`, beyond && `Left out ${counted(beyond, "row")} past the last lot.`, this.#fill(rows, columns)];
  }

  // Returns a note if some cells had no field to go into.
  #fill(rows, columns) {
    let unplaced = 0;
    for (const [number, cells] of rows) {
      const isSingle = this.goods && this.form.auction.rows[number][1] === 1;
      cells.forEach((text, at) => {
        if (at < columns.length && !(isSingle && columns[at] && columns[at] !== "value")) this.form.set(fieldName(this.table, number, columns[at]), text);
        else if (text && (at >= columns.length || text !== "1")) unplaced++;
      });
    }
    return unplaced && `Left out ${counted(unplaced, "cell")} that had no field to go into.`;
  }
}
