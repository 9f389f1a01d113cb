// A list of goods in one field, as in `North; 2 x Crane`. It follows formats/bid_entry/goods_lists.py.

import { Fault, typedCount } from "./bid-numbers.js";

const TIMES = "(\\d[\\d,.']{0,20}) ?(?:[xX] |[×*] ?)";
const QUOTED = new RegExp(`\\s*(?:${TIMES})?"((?:[^"]|"")*)"\\s*(?:;|$)`, "y");
const COUNTED = new RegExp(`^${TIMES}(.+)$`);

// The same for names that differ only in letter case, spaces or invisible characters.
export const folded = (name) => name.normalize("NFKC").toUpperCase().toLowerCase().replace(/[\s\p{Default_Ignorable_Code_Point}]/gu, "");

const byTerms = new WeakMap();

export function goodsOf(terms) {
  if (!byTerms.has(terms)) byTerms.set(terms, new Goods(terms.goods ?? []));
  return byTerms.get(terms);
}

// A bundle is a Map from a good's place in the terms to its quantity.
class Goods {
  #exact = new Map();
  #byFold = new Map();

  constructor(goods) {
    this.all = goods;
    this.forSale = [...goods.keys()].filter((number) => !goods[number].choice);
    for (const number of this.forSale) {
      const fold = folded(goods[number].name);
      this.#exact.set(goods[number].name, number);
      this.#byFold.set(fold, this.#byFold.has(fold) ? undefined : number);
    }
  }

  find(typed) {
    return this.#exact.get(typed) ?? this.#byFold.get(folded(typed));
  }

  read(text) {
    const bundle = new Map();
    for (let at = 0; at < text.length; ) {
      let count, typed;
      QUOTED.lastIndex = at;
      const quoted = QUOTED.exec(text);
      if (quoted) {
        [at, count, typed] = [QUOTED.lastIndex, quoted[1], quoted[2].replaceAll('""', '"')];
      } else {
        const end = `${text};`.indexOf(";", at);
        [at, typed] = [end + 1, text.slice(at, end).trim()];
        if (!typed) continue;
        const counted = this.find(typed) === undefined && COUNTED.exec(typed);
        if (counted) [count, typed] = [counted[1], counted[2].trim()];
      }
      const number = this.find(typed);
      if (number === undefined) {
        throw new Fault(`No lot is named "${typed.slice(0, 60)}".${/[,+]/.test(typed) ? " Put a semicolon between two names." : ""}`);
      }
      if (bundle.has(number)) throw new Fault(`"${this.all[number].name}" is named twice. Name it once.`);
      bundle.set(number, count ? typedCount(count) : 1);
    }
    return bundle;
  }

  write(bundle) {
    const one = ([number, units]) => {
      const [name, times] = [this.all[number].name, units > 1 ? `${units} x ` : ""];
      const misread = /[;"]/.test(name) || name !== name.trim() || (times && this.find(times + name) !== undefined);
      return times + (misread ? `"${name.replaceAll('"', '""')}"` : name);
    };
    return [...bundle].map(one).join("; ");
  }

  byName(bundle) {
    return Object.fromEntries([...bundle].map(([number, units]) => [this.all[number].name, units]));
  }

  byNumber(named) {
    return new Map(Object.entries(named).map(([name, units]) => [this.find(name), units]).sort(([one], [other]) => one - other));
  }
}
