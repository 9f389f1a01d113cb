// Reads the cells of an .xlsx workbook in the browser. Nothing leaves the page.

import { Fault } from "./bid-numbers.js";

const MOST_UNPACKED = 256 * 2 ** 20;
const [DIRECTORY_END, STORED] = [0x06054b50, 0];
const NOT_XLSX = "This file could not be read as a workbook. Save the bid sheet as .xlsx, without a password, and choose it again.";

// Returns each part of a ZIP archive by its name, as a function that unpacks it to text.
function partsOf(buffer) {
  const [view, parts] = [new DataView(buffer), new Map()];
  const [short, long] = [(at) => view.getUint16(at, true), (at) => view.getUint32(at, true)];
  let end = buffer.byteLength - 22;
  while (long(end) !== DIRECTORY_END) end--;
  for (let left = short(end + 10), at = long(end + 16); left--; at += 46 + short(at + 28) + short(at + 30) + short(at + 32)) {
    const name = new TextDecoder().decode(new Uint8Array(buffer, at + 46, short(at + 28)));
    const [method, size, header] = [short(at + 10), long(at + 20), long(at + 42)];
    const start = header + 30 + short(header + 26) + short(header + 28);
    parts.set(name.toLowerCase(), () => unpack(new Blob([new Uint8Array(buffer, start, size)]), method));
  }
  return parts;
}

function unpack(blob, method) {
  if (method === STORED) return blob.text();
  let size = 0;
  const bounded = new TransformStream({
    transform: (chunk, out) => ((size += chunk.length) > MOST_UNPACKED ? out.error(new RangeError()) : out.enqueue(chunk)),
  });
  return new Response(blob.stream().pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(bounded)).text();
}

const all = (root, name) => (root ? [...root.getElementsByTagNameNS("*", name)] : []);

function textIn(item) {
  const text = all(item, "t").filter((run) => run.parentNode.localName !== "rPh").map((run) => run.textContent).join("");
  return text.replace(/_x([0-9A-F]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

const isStruck = (font) => all(font, "strike").some((strike) => !["0", "false"].includes(strike.getAttribute("val")));

// Returns for each style whether it shows a percentage or a date, or strikes its cell through.
function stylesIn(styles) {
  const codes = new Map(all(styles, "numFmt").map((each) => [each.getAttribute("numFmtId"), each.getAttribute("formatCode")]));
  const fonts = all(all(styles, "fonts")[0], "font");
  return all(all(styles, "cellXfs")[0], "xf").map((style) => {
    const id = Number(style.getAttribute("numFmtId"));
    const code = (codes.get(String(id)) ?? "").replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, "");
    return {
      percent: id === 9 || id === 10 || code.includes("%"),
      date: (id >= 14 && id <= 22) || (id >= 45 && id <= 47) || /[dmyhs]/i.test(code),
      struck: isStruck(fonts[style.getAttribute("fontId") ?? 0]),
    };
  });
}

// A number as it was typed, without the noise of binary arithmetic: 0.1 + 0.2 is 0.3.
function numberText(number) {
  const shown = Number(number.toPrecision(15));
  const short = Number(shown.toFixed(6));
  const clean = Number.isInteger(number) ? number : short && Math.abs(short - shown) < 1e-10 ? short : shown;
  return clean.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: 16 });
}

// Returns {text, isNumber, fault}. A cell with a fault holds something that nobody means as a figure or a name.
function cellOf(cell, strings, styles) {
  const [type, stored, style] = [cell.getAttribute("t") ?? "n", all(cell, "v")[0]?.textContent, styles[cell.getAttribute("s") ?? 0] ?? {}];
  const faulty = (fault) => ({ text: "#", fault });
  if (type === "e") return faulty(`This cell holds the spreadsheet error "${stored}".`);
  if (all(cell, "f").length && !stored && !(type === "str" && stored === "")) {
    return faulty("This formula has no saved result. Open the workbook in a spreadsheet and save it.");
  }
  const isNumber = type === "n" && Boolean(stored);
  if (type === "d" || (isNumber && style.date)) return faulty("This cell holds a date or time. Format it as text and type it again.");
  const item = type === "s" ? strings[stored] : type === "inlineStr" ? cell : null;
  let text = item ? textIn(item) : type === "b" ? (stored === "1" ? "TRUE" : "FALSE") : (stored ?? "");
  if (isNumber) text = style.percent ? `${numberText(stored * 100)}%` : numberText(Number(stored));
  const fault = text.trim() && (style.struck || isStruck(item)) ? "This cell is struck through. Clear it, or take the line away." : undefined;
  return { text: text.trim(), isNumber, fault };
}

const columnOf = (address) => [...address.replace(/\d/g, "")].reduce((sum, letter) => sum * 26 + parseInt(letter, 36) - 9, 0) - 1;

export const columnLetters = (column) => (column >= 26 ? columnLetters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));

function rowsIn(sheet, strings, styles) {
  const rows = [];
  let number = 0;
  for (const row of all(sheet, "row")) {
    const cells = [];
    let column = -1;
    number = Number(row.getAttribute("r") ?? number + 1);
    for (const element of all(row, "c")) {
      column = element.hasAttribute("r") ? columnOf(element.getAttribute("r")) : column + 1;
      const cell = element.firstChild && cellOf(element, strings, styles);
      if (cell?.text) cells[column] = cell;
    }
    if (cells.length) rows.push({ number, cells });
  }
  return rows;
}

// Returns each tab as {name, rows}. A row is {number, cells}, and has no entry for an empty cell.
export async function readWorkbook(file) {
  try {
    const parts = partsOf(await file.arrayBuffer());
    const xml = async (name) => {
      const parsed = parts.has(name) ? new DOMParser().parseFromString(await parts.get(name)(), "application/xml") : null;
      if (all(parsed, "parsererror").length) throw new SyntaxError(name);
      return parsed;
    };
    const [workbook, links] = [await xml("xl/workbook.xml"), all(await xml("xl/_rels/workbook.xml.rels"), "Relationship")];
    const [strings, styles] = [all(await xml("xl/sharedstrings.xml"), "si"), stylesIn(await xml("xl/styles.xml"))];
    const tabs = [];
    for (const sheet of workbook.getElementsByTagNameNS("*", "sheet")) {
      const id = [...sheet.attributes].find((each) => each.localName === "id").value;
      const target = links.find((link) => link.getAttribute("Id") === id).getAttribute("Target").toLowerCase();
      const content = await xml(target.startsWith("/") ? target.slice(1) : `xl/${target}`);
      tabs.push({ name: sheet.getAttribute("name"), rows: rowsIn(content, strings, styles) });
    }
    return tabs;
  } catch {
    throw new Fault(NOT_XLSX);
  }
}
