// Shows a sealed bid, which the server cannot. It draws what `facts` in templates/bid_parts.html draws for a plain one.

import { folded } from "./bid-goods.js";
import { forPeople, fromTicks, toTicks } from "./bid-numbers.js";

const LONG_LIST = 20;

function made(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, text] of Object.entries(attributes)) element.setAttribute(name, text);
  element.append(...children);
  return element;
}

const money = (amount, currency) => String(amount).replace(/^\d+/, (whole) => forPeople(BigInt(whole))) + (currency ? ` ${currency}` : "");
const lines = (texts) => made("div", {}, ...texts.map((text) => made("div", {}, text)));
const goodsIn = (bundle) => lines(Object.entries(bundle).map(([name, units]) => `${forPeople(units)} × ${name}`));
const unitsOf = (count, goods) => `${forPeople(count)} unit${count === 1 ? "" : "s"} ${goods ? `of ${goods.join(", ")}` : "in all"}`;

function howMany({ at_least = 1, up_to = 1 }) {
  if (at_least === up_to) return forPeople(up_to);
  return `${at_least > 1 ? forPeople(at_least) : "up"} to ${forPeople(up_to)}`;
}

function offersTable(offers, { currency }) {
  const hasVolumes = offers.some((offer) => offer.up_to);
  const price = (hasVolumes ? "Price each" : "Price") + (currency ? `, in ${currency}` : "");
  const figures = [...(hasVolumes ? ["How many"] : []), price].map((heading) => made("th", { class: "figure" }, heading));
  const head = made("tr", {}, made("th", {}, "No."), made("th", {}, "Offer"), ...figures);
  const rows = offers.map((offer, place) => {
    const group = offer.group ? made("small", {}, `Either-or group “${offer.group}”`) : "";
    const named = [made("td", {}, place + 1), made("th", { scope: "row" }, goodsIn(offer.bundle), group)];
    const volume = hasVolumes ? made("td", { class: "figure volume" }, howMany(offer)) : "";
    return made("tr", {}, ...named, volume, made("td", { class: "figure" }, money(offer.value)));
  });
  const table = made("table", { class: "own-offers" }, made("thead", {}, head), made("tbody", {}, ...rows));
  if (offers.length <= LONG_LIST) return [table];
  const scrolled = made("div", { class: "long", tabindex: 0, role: "region", "aria-label": "Your offers" }, table);
  return [scrolled, made("p", { class: "hint" }, `${forPeople(offers.length)} offers in all.`)];
}

const offersIn = (bid) => bid.offers ?? (bid.up_to ? [bid] : []);

/** Returns the elements that show a bid's document. */
export function showBid(bid, { terms }) {
  const offers = offersIn(bid);
  const conditions = [
    ...(bid.limits ?? []).map((limit) => `At most ${unitsOf(limit.at_most, limit.goods)}.`),
    ...(bid.discounts ?? []).map((discount) => `${discount.percent}% off from ${unitsOf(discount.from, discount.goods)}.`),
  ];
  const facts = [
    ...(bid.source ? [["From", bid.source], ["To", bid.target], ["Demand", forPeople(bid.demand)]] : []),
    !offers.length && bid.bundle && ["For", goodsIn(bid.bundle)],
    !offers.length && ["Your price", made("strong", {}, money(bid.value, terms.currency))],
    conditions.length && ["Conditions", lines(conditions)],
  ].filter(Boolean);
  const list = made("dl", { class: "facts" }, ...facts.flatMap(([label, fact]) => [made("dt", {}, label), made("dd", {}, fact)]));
  return [...(offers.length ? offersTable(offers, terms) : []), ...(facts.length ? [list] : [])];
}

/** An upper bound in ticks: each offer as often as it fits, and of each group its dearest. */
function mostAtStake(offers, { goods, decimals }) {
  const [supplies, byGroup] = [new Map(goods.map((good) => [good.name, good.supply])), new Map()];
  for (const offer of offers) {
    const fits = Object.entries(offer.bundle).map(([name, units]) => Math.floor(supplies.get(name) / units));
    const most = toTicks(offer.value, decimals) * BigInt(fits.reduce((one, other) => Math.min(one, other), offer.up_to ?? 1));
    const group = offer.group ?? offer;
    if (most > (byGroup.get(group) ?? 0n)) byGroup.set(group, most);
  }
  return [...byGroup.values()].reduce((sum, each) => sum + each, 0n);
}

/** Returns the notices of a review: groups whose names look alike, and the most that the offers could come to. */
export function reviewNotices(bid, { terms }) {
  const [offers, notices, firstLike] = [offersIn(bid), [], new Map()];
  if (!offers.length) return [];
  for (const group of new Set(offers.map((offer) => offer.group).filter(Boolean))) {
    const earlier = firstLike.get(folded(group));
    const warning = `The groups "${earlier}" and "${group}" look alike, but count as two, so an offer of each may win. If they are one, write them alike.`;
    if (earlier) notices.push(made("p", { class: "notice warn" }, warning));
    else firstLike.set(folded(group), group);
  }
  const start = terms.direction === "buy" ? "At these prices, the most that you could be asked to supply comes to" : "The most that you could win, and so owe, is";
  const most = made("strong", {}, money(fromTicks(mostAtStake(offers, terms), terms.decimals), terms.currency));
  return [...notices, made("p", { class: "notice" }, `${start} no more than `, most, ".")];
}
