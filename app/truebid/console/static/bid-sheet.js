// Reads a filled-in bid sheet in the browser, as formats/bid_sheet/reading.py does on the server.

import { checkFields, fieldName } from "./bid-fields.js";
import { folded } from "./bid-goods.js";
import { Fault, asTyped } from "./bid-numbers.js";
import { columnLetters, readWorkbook } from "./xlsx-cells.js";

const [START, CODE] = ["Start", "Sheet code"];
const AGAIN = "Download the bid sheet again, and copy your figures into it.";
const MOST_ERRORS = 20;

const placeOf = (tab, row, column) => `sheet "${tab.name}", cell ${columnLetters(column)}${row.number}`;
const textAt = (row, column) => row.cells[column]?.text ?? "";
const columnHeaded = (row, heading) => row.cells.findIndex((cell) => cell && folded(cell.text) === folded(heading));
const tabNamed = (tabs, name) => tabs.find((tab) => folded(tab.name) === folded(name));

// Returns the row of the first tab that starts with this label, and the column after the label.
function labelled(tab, label) {
  const row = tab?.rows.find((each) => folded(each.cells.find(Boolean).text) === folded(label));
  return row && [row, row.cells.findIndex(Boolean) + 1];
}

function requireCode(start, expected) {
  const cell = labelled(start, CODE);
  if (!cell) throw new Fault(`This is not a bid sheet from Truebid: its tab "${START}" has no "${CODE}". ${AGAIN}`);
  const found = textAt(...cell).split(/\s+/);
  if (found[1] !== expected.split(" ")[1]) throw new Fault(`This bid sheet is for another auction. ${AGAIN}`);
  if (found.join(" ") !== expected) throw new Fault(`This bid sheet is for older terms of the auction, which have changed since. ${AGAIN}`);
}

// Returns the row of the headings, and where each of the tab's columns is.
function headingsOf(tab, columns) {
  const missingFrom = (row) => columns.filter((column) => columnHeaded(row, column.heading) < 0);
  const header = tab.rows.find((row) => !missingFrom(row).length);
  if (!header) {
    const [missing] = tab.rows.map(missingFrom).reduce((one, other) => (other.length < one.length ? other : one), columns);
    throw new Fault(`The heading "${missing.heading}" is missing. ${AGAIN}`, `sheet "${tab.name}"`);
  }
  for (const { heading } of columns) {
    if (header.cells.filter((cell) => folded(cell.text) === folded(heading)).length > 1) {
      throw new Fault(`Two columns are headed "${heading}". Delete or rename one.`, placeOf(tab, header, columnHeaded(header, heading)));
    }
  }
  return [header, Object.fromEntries(columns.map((column) => [column.key, columnHeaded(header, column.heading)]))];
}

// Gathers a sheet's cells as the fields of a bid.
class Cells {
  fields = {};
  places = {};
  faults = [];

  constructor(goods) {
    this.goods = goods;
  }

  readStart(tab, singles) {
    for (const single of singles) {
      const cell = labelled(tab, single.heading);
      if (!cell) throw new Fault(`The row "${single.heading}" is missing. ${AGAIN}`, `sheet "${tab.name}"`);
      this.#take(single.key, single, tab, ...cell);
    }
  }

  readTab(tab, { table, columns }) {
    const [header, at] = headingsOf(tab, columns);
    const [entries, listed] = [columns.filter((column) => column.kind !== "locked"), new Map()];
    for (const row of tab.rows) {
      const isHeading = columns.every((column) => folded(textAt(row, at[column.key])) === folded(column.heading));
      const isTitle = row.number < header.number && row.cells.filter(Boolean).length === 1 && !row.cells.at(-1).isNumber;
      if (isHeading || isTitle || entries.every((column) => !textAt(row, at[column.key]))) continue;
      const number = "number" in at ? this.#goodIn(tab, row, at, listed) : row.number;
      if (number === null) continue;
      for (const column of entries) this.#take(fieldName(table, number, column.key), column, tab, row, at[column.key]);
    }
  }

  // Returns the place in the terms of a row's good. Its locked cells must be as they were issued.
  #goodIn(tab, row, at, listed) {
    const refuse = (reason, key) => (this.faults.push(new Fault(reason, placeOf(tab, row, at[key]))), null);
    const number = /^\d{1,7}$/.test(textAt(row, at.number)) ? textAt(row, at.number) - 1 : -1;
    if (!this.goods[number]) return refuse("This row has figures, but not the number of a lot. Clear it, or put the number back.", "number");
    if (listed.has(number)) return refuse(`Lot ${number + 1} is filled in on row ${listed.get(number)} too. Keep one of the rows.`, "number");
    listed.set(number, row.number);
    for (const key of ["name", "supply"]) {
      const issued = String(this.goods[number][key]);
      if (folded(textAt(row, at[key])) !== folded(issued)) {
        return refuse(`This cell of lot ${number + 1} was issued as "${issued}". Put that back. If you sort, sort all the columns together.`, key);
      }
    }
    return number;
  }

  #take(field, column, tab, row, at) {
    const cell = row.cells[at];
    this.places[field] = placeOf(tab, row, at);
    if (cell?.fault) this.faults.push(new Fault(cell.fault, this.places[field]));
    else if (cell) this.fields[field] = cell.isNumber && ["price", "count"].includes(column.kind) ? asTyped(cell.text) : cell.text;
  }
}

async function cellsIn(file, { terms, sheet }) {
  const [tabs, cells] = [await readWorkbook(file), new Cells(terms.goods)];
  requireCode(tabNamed(tabs, START), sheet.code);
  cells.readStart(tabNamed(tabs, START), sheet.singles);
  for (const layout of sheet.tabs) {
    if (!tabNamed(tabs, layout.name)) throw new Fault(`The tab "${layout.name}" is missing or was renamed. ${AGAIN}`);
    cells.readTab(tabNamed(tabs, layout.name), layout);
  }
  return cells;
}

// Returns the bid in a chosen file; or null, with errors that name the cells.
export async function readSheet(file, auction) {
  const refused = (faults) => ({ bid: null, errors: faults.slice(0, MOST_ERRORS).map(({ place, message }) => ({ place, reason: message })) });
  try {
    const { fields, places, faults } = await cellsIn(file, auction);
    if (faults.length) return refused(faults);
    const { bid, errors } = checkFields(fields, auction);
    const whole = `sheet "${auction.sheet.tabs[0]?.name ?? START}"`;
    return bid ? { bid, errors: [] } : refused(Object.entries(errors).map(([field, reason]) => new Fault(reason, places[field] ?? whole)));
  } catch (fault) {
    if (fault instanceof Fault) return refused([fault]);
    throw fault;
  }
}
