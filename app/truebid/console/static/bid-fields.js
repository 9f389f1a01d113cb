// Turns the fields of the bid form or the bid sheet into a bid's document, and back. formats/bid_entry/ does the same on
// the server, and lists the fields. `auction` is what /bid/ID/terms.json gives.

import { checkDemand, checkDiscount, checkLimit, checkOffer } from "./bid-checks.js";
import { goodsOf } from "./bid-goods.js";
import { Fault, asTyped, forPeople, typedCount, typedPercent, typedPrice } from "./bid-numbers.js";

export const WHOLE_BID = "bundle";

const COLUMNS = {
  good: [""],
  lot: ["value", "up_to", "at_least"],
  offer: ["goods", "value", "group", "up_to", "at_least"],
  limit: ["at_most", "goods"],
  discount: ["from", "percent", "goods"],
};
const NO_PRICE = "Give a price, or clear this row.";
const NO_UNITS = "Give a number of units, or clear this row.";
const REQUIRED = {
  lot: { value: NO_PRICE },
  offer: { goods: "Say what this offer is for.", value: NO_PRICE },
  limit: { at_most: NO_UNITS },
  discount: { from: NO_UNITS, percent: "Give a percentage." },
};

export const fieldName = (table, number, column) => `${table}-${number}${column && "-"}${column}`;

// Returns a table's filled cells, as a Map in the order of its rows.
export function rowsOf(fields, table) {
  const rows = new Map();
  for (const name of Object.keys(fields).filter((each) => each.startsWith(table))) {
    const text = fields[name];
    const [, start, number, column = ""] = /^([a-z]+)-(0|[1-9]\d{0,6})(?:-([a-z_]+))?$/.exec(name) ?? [];
    if (start !== table || !text.trim() || !COLUMNS[table].includes(column)) continue;
    rows.set(Number(number), { ...rows.get(Number(number)), [column]: text.trim() });
  }
  return new Map([...rows].sort(([one], [other]) => one - other));
}

class Reader {
  errors = {};

  constructor(fields, auction) {
    Object.assign(this, { fields, auction, goods: goodsOf(auction.terms) });
  }

  // Returns what the action does. If it finds a fault, that is noted, and the stand-in lets other fields be checked.
  #attempt(action, fieldAt, standIn) {
    try {
      return action();
    } catch (fault) {
      if (!(fault instanceof Fault)) throw fault;
      this.errors[fieldAt(fault.place)] ??= fault.message;
      return standIn;
    }
  }

  #read(field, read, standIn) {
    return this.#attempt(() => read((this.fields[field] ?? "").trim()), () => field, standIn);
  }

  #price = (text) => typedPrice(text, this.auction);

  #names = (text) => {
    const bundle = this.goods.read(text);
    if ([...bundle.values()].some((units) => units !== 1)) throw new Fault("Give only names here, with no quantities.");
    return [...bundle.keys()].sort((one, other) => one - other).map((number) => this.goods.all[number].name);
  };

  demand() {
    const { source, target } = this.fields;
    const ask = { source, target, demand: this.#read("demand", typedCount, 1), value: this.#read("value", this.#price, "0") };
    for (const end of ["source", "target"]) if (!ask[end]) this.errors[end] = "Choose a place.";
    return this.#attempt(() => checkDemand(ask, this.auction), String);
  }

  bundle() {
    const chosen = [...rowsOf(this.fields, "good")].filter(([number, row]) => this.#isForSale(number) && /[^0]/.test(row[""]));
    const bundle = new Map(chosen.map(([number]) => [number, this.#read(`good-${number}`, typedCount, 1)]));
    const offer = { bundle, value: this.#read("value", this.#price, "0") };
    return this.#attempt(() => checkOffer(offer, this.auction), (place) => place.replace("bundle.", "good-"));
  }

  tables() {
    const { offers_in_bid, limits } = this.auction;
    const offers = [...this.#items("lot", checkOffer), ...this.#items("offer", checkOffer)];
    const bid = offers.length === 1 && !offers[0]?.group ? { ...offers[0] } : { offers };
    const lists = [
      ["offers", offers, offers_in_bid],
      ["limits", this.#items("limit", checkLimit), limits.MAX_LIMITS_IN_BID],
      ["discounts", this.#items("discount", checkDiscount), limits.MAX_DISCOUNTS_IN_BID],
    ];
    for (const [name, items, most] of lists) {
      if (items.length > most) this.errors[WHOLE_BID] = `There are too many ${name}. A bid in this auction can hold ${forPeople(most)}.`;
      if (items.length && name !== "offers") bid[name] = items;
    }
    if (!offers.length) this.errors[WHOLE_BID] = "Give a price for at least one lot or package.";
    return bid;
  }

  #isForSale(number) {
    return number < this.goods.all.length && !this.goods.all[number].choice;
  }

  #items(table, check) {
    const rows = [...rowsOf(this.fields, table)].filter(([number]) => table !== "lot" || this.#isForSale(number));
    return rows.map(([number, row]) => {
      const item = this.#cells(table, number, row);
      const ofBundle = table === "lot" ? "value" : "goods";
      const fieldAt = (place) => fieldName(table, number, place.startsWith("bundle") ? ofBundle : place);
      return item && this.#attempt(() => check(item, this.auction), fieldAt);
    });
  }

  // Returns a row as an item of the bid's offers, limits or discounts, or nothing if a cell is at fault.
  #cells(table, number, row) {
    const isOffer = table === "lot" || table === "offer";
    const readers = { goods: isOffer ? (text) => this.goods.read(text) : this.#names, value: this.#price, group: String, percent: typedPercent };
    const item = table === "lot" ? { bundle: new Map([[number, 1]]), up_to: this.auction.rows[number][1] } : {};
    for (const [column, reason] of Object.entries(REQUIRED[table])) {
      if (!(column in row)) this.errors[fieldName(table, number, column)] = reason;
    }
    for (const column of Object.keys(row)) {
      item[isOffer && column === "goods" ? "bundle" : column] = this.#read(fieldName(table, number, column), readers[column] ?? typedCount);
    }
    if (item.goods?.length === 0) this.errors[fieldName(table, number, "goods")] = "Name at least one lot, or leave this empty.";
    if (item.up_to === 1 && (item.at_least ?? 1) === 1) for (const name of ["up_to", "at_least"]) delete item[name];
    return COLUMNS[table].some((column) => fieldName(table, number, column) in this.errors) ? null : item;
  }
}

// Returns the bid, or null with a reason for each field at fault.
export function checkFields(fields, auction) {
  const reader = new Reader(fields, auction);
  const bid = auction.terms.network ? reader.demand() : auction.takes_offers ? reader.tables() : reader.bundle();
  return { bid: Object.keys(reader.errors).length ? null : bid, errors: reader.errors };
}

// Returns the fields that would enter this bid.
export function fieldsOf(bid, auction) {
  if ("source" in bid) return { source: bid.source, target: bid.target, demand: String(bid.demand ?? 1), value: asTyped(bid.value) };
  const [goods, fields] = [goodsOf(auction.terms), {}];
  const addRow = (table, number, cells) => {
    for (const column of COLUMNS[table]) if ((cells[column] ?? "") !== "") fields[fieldName(table, number, column)] = String(cells[column]);
  };
  if (!auction.takes_offers) {
    for (const [number, units] of goods.byNumber(bid.bundle)) addRow("good", number, { "": units });
    return { ...fields, value: asTyped(bid.value) };
  }
  let others = 0;
  for (const offer of bid.offers ?? [bid]) {
    const [bundle, row] = [goods.byNumber(offer.bundle), { ...offer, value: asTyped(offer.value) }];
    const [[number, units]] = bundle;
    if (bundle.size > 1 || units > 1 || offer.group || `lot-${number}-value` in fields) {
      addRow("offer", others++, { ...row, goods: goods.write(bundle) });
    } else {
      addRow("lot", number, auction.rows[number][1] > 1 ? { ...row, up_to: offer.up_to ?? 1 } : row);
    }
  }
  for (const table of ["limit", "discount"]) {
    for (const [number, item] of (bid[`${table}s`] ?? []).entries()) {
      addRow(table, number, { ...item, goods: goods.write((item.goods ?? []).map((name) => [goods.find(name), 1])) });
    }
  }
  return fields;
}
