// Reads the quantities and prices that people type, as formats/bid_entry/numbers.py does. Money is BigInt ticks.

// What is wrong with a field. `place` is its place in the bid's document, where that is known.
export class Fault extends Error {
  constructor(reason, place = "") {
    super(reason);
    this.place = place;
  }
}

const MOST_TICKS = 10n ** 15n;
const SIGNS = { EUR: "€", GBP: "£", USD: "$", JPY: "¥", INR: "₹" };
const COUNT = /^(?:([1-9]\d{0,2}([,.'’\s])\d{3}(?:\2\d{3})*)|(\d{1,18})(?:[.,]00?)?)$/;
const writtenWith = (mark, group) =>
  new RegExp(`^(\\d*|[1-9]\\d{0,2}(?:(?:[${group}]\\d{3})+|(?:[ '’]\\d{3})+)|[1-9]\\d?(?:[${group}]\\d\\d)+[${group}]\\d{3})(?:[${mark}](\\d+))?$`);
const WRITTEN = [writtenWith(".", ","), writtenWith(",", ".")];

export const forPeople = (number) => number.toLocaleString("en");

export function typedCount(text) {
  const match = COUNT.exec(text.trim());
  if (!match) throw new Fault("Give a whole number, such as 25 or 1,000.");
  return Number((match[1] ?? match[3]).replace(/\D/g, ""));
}

function withoutCurrency(text, currency) {
  for (const sign of [currency, SIGNS[currency?.toUpperCase()]].filter((each) => each && !/[\d.,]/.test(each))) {
    if (text.toUpperCase().startsWith(sign.toUpperCase())) return text.slice(sign.length).trim();
    if (text.toUpperCase().endsWith(sign.toUpperCase())) return text.slice(0, -sign.length).trim();
  }
  return text;
}

// Returns a plain decimal number. 15,000 could be 15, and is refused, unless amounts are whole.
export function typedPrice(typed, { terms, whole_amounts }) {
  const text = withoutCurrency(typed.trim().replace(/\s+/g, " "), terms.currency);
  const matches = text && text.length <= 100 ? WRITTEN.map((pattern) => pattern.exec(text)).filter(Boolean) : [];
  const readings = [...new Set(matches.map(([, whole, fraction]) => (whole.replace(/\D/g, "") || "0") + (fraction ? `.${fraction}` : "")))];
  if (!readings.length) throw new Fault("Give an amount, such as 4500, 4,500.00 or 4500,50.");
  const [small, large = small] = readings.sort((one, other) => one - other);
  if (readings.length === 1 || whole_amounts) return large;
  throw new Fault(`This could be ${shortest(small)} or ${large}. Type ${asTyped(shortest(small))} or ${large}.`);
}

export const typedPercent = (text) => text.replace(/%$/, "").trim().replaceAll(",", ".");

export const shortest = (amount) => (amount.includes(".") ? amount.replace(/\.?0*$/, "") : amount);

// Writes an exact amount so that typedPrice cannot doubt it, which is never with three decimals.
export function asTyped(amount) {
  if (!/\.\d{3}$/.test(amount)) return amount;
  return amount.endsWith("0") ? amount.slice(0, -1) : `${amount}0`;
}

export function toTicks(amount, decimals, place = "") {
  const [, whole, fraction] = /^(?=\.?\d)(\d*)\.?(\d*?)0*$/.exec(amount) ?? [];
  if (whole === undefined) throw new Fault("Give a plain decimal number.", place);
  if (fraction.length > decimals) {
    const places = decimals ? `have at most ${decimals} decimal places` : "be a whole number";
    throw new Fault(`An amount in this auction must ${places}; it is never rounded for you.`, place);
  }
  const ticks = BigInt(whole + fraction.padEnd(decimals, "0"));
  if (ticks > MOST_TICKS) throw new Fault(`An amount can be at most ${fromTicks(MOST_TICKS, decimals)}.`, place);
  return ticks;
}

export function fromTicks(ticks, decimals) {
  const digits = String(ticks).padStart(decimals + 1, "0");
  return decimals ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}` : digits;
}
