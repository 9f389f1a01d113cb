// Checks the parts of a bid against the terms, as domain/catalog/ does on the server. Each function throws the first
// Fault, or returns the part as the bid's document has it. `auction` is what /bid/ID/terms.json gives.

import { goodsOf } from "./bid-goods.js";
import { Fault, forPeople, fromTicks, shortest, toTicks } from "./bid-numbers.js";

const MOST_CEILING = 10n ** 18n;
const PERCENT_PLACES = 4;

function within(count, least, most, place) {
  if (count < least || count > most) throw new Fault(`Give a whole number from ${least} to ${forPeople(most)}.`, place);
  return count;
}

function checkValue(amount, reserve, terms, hasCeiling = true) {
  const [value, money] = [toTicks(amount, terms.decimals, "value"), (ticks) => fromTicks(ticks, terms.decimals)];
  if (terms.direction !== "buy") {
    if (value < reserve) throw new Fault(`The offer is below the reserve; offer at least ${money(reserve)}.`, "value");
  } else if (hasCeiling) {
    if (value > reserve) throw new Fault(`The cost is above the ceiling; ask for at most ${money(reserve)}.`, "value");
    if (reserve > MOST_CEILING) throw new Fault(`One offer's ceiling can be at most ${money(MOST_CEILING)}; split it.`, "bundle");
  }
  return money(value);
}

function checkBundle(bundle, { terms, limits }) {
  if (!bundle.size) throw new Fault("Choose at least one lot.", "bundle");
  if (bundle.size > (terms.max_bundle_size ?? Infinity)) {
    throw new Fault(`An offer in this auction can name at most ${terms.max_bundle_size} of the lots.`, "bundle");
  }
  for (const [number, units] of bundle) {
    const [{ name, supply }, place] = [terms.goods[number], `bundle.${number}`];
    within(units, 1, limits.MAX_UNITS, place);
    if (units > supply) throw new Fault(`There are only ${forPeople(supply)} of "${name}"; give no more.`, place);
    if (units > (terms.max_quantity ?? Infinity)) {
      throw new Fault(`An offer in this auction can be for at most ${forPeople(terms.max_quantity)} of one lot.`, place);
    }
  }
}

function checkGroup(typed, limits) {
  const group = typed.normalize("NFC");
  if ([...group].length > limits.MAX_NAME_LENGTH || /[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]/u.test(group)) {
    throw new Fault(`Give a word of at most ${limits.MAX_NAME_LENGTH} characters, on one line.`, "group");
  }
  return group;
}

function checkVolume({ bundle, up_to = 1, at_least = 1 }, { terms, limits }) {
  within(up_to, 1, limits.MAX_UNITS, "up_to");
  within(at_least, 1, limits.MAX_UNITS, "at_least");
  if (at_least > up_to) throw new Fault(`The minimum is above the maximum, which is ${forPeople(up_to)}.`, "at_least");
  for (const [number, units] of bundle) {
    const { name, supply } = terms.goods[number];
    if (at_least * units > supply) throw new Fault(`This minimum is more than the ${forPeople(supply)} of "${name}".`, "at_least");
    if (up_to * units > (terms.max_quantity ?? Infinity)) {
      throw new Fault(`An offer can be for at most ${forPeople(terms.max_quantity)} of one lot, all its times together.`, "up_to");
    }
  }
}

export function checkOffer(offer, auction) {
  const { terms, limits } = auction;
  checkBundle(offer.bundle, auction);
  const group = "group" in offer ? { group: checkGroup(offer.group, limits) } : {};
  const reserves = [...offer.bundle].map(([number, units]) => BigInt(units) * toTicks(terms.goods[number].reserve, terms.decimals));
  const value = checkValue(offer.value, reserves.reduce((sum, each) => sum + each), terms, !reserves.includes(0n));
  checkVolume(offer, auction);
  return { ...offer, ...group, bundle: goodsOf(terms).byName(offer.bundle), value };
}

export function checkLimit(limit, { limits }) {
  within(limit.at_most, 0, limits.MAX_TOTAL_UNITS, "at_most");
  return limit;
}

export function checkDiscount(discount, { terms, limits }) {
  if (terms.direction !== "buy") throw new Fault("Only a bid in a tender can have discounts.", "from");
  within(discount.from, 1, limits.MAX_TOTAL_UNITS, "from");
  const isPlain = /^0*\d{0,2}(\.\d{0,4}0*)?$/.test(discount.percent) && /[1-9]/.test(discount.percent);
  if (!isPlain) throw new Fault(`Give a percentage above 0 and below 100, with at most ${PERCENT_PLACES} decimals.`, "percent");
  return { ...discount, percent: shortest(fromTicks(toTicks(discount.percent, PERCENT_PLACES), PERCENT_PLACES)) };
}

// Whether a path leads from the source to the target whose every link and node can carry the demand.
function hasPath({ nodes, links, directed }, source, target, demand) {
  const fits = (part) => (part.capacity ?? Infinity) >= demand;
  const next = new Map(nodes.filter(fits).map((node) => [node.name, []]));
  for (const link of links.filter((each) => fits(each) && next.has(each.source) && next.has(each.target))) {
    next.get(link.source).push(link.target);
    if (!directed) next.get(link.target).push(link.source);
  }
  const reached = new Set([source]);
  for (const node of reached) for (const other of next.get(node) ?? []) reached.add(other);
  return reached.has(target);
}

export function checkDemand({ source, target, demand, value }, { terms, limits }) {
  const { network, max_quantity } = terms;
  for (const [place, name] of Object.entries({ source, target })) {
    if (!network.nodes.some((node) => node.name === name)) throw new Fault("Choose a place of this network.", place);
  }
  within(demand, 1, limits.MAX_UNITS, "demand");
  if (source === target) throw new Fault("The target must differ from the source.", "target");
  if (demand > (max_quantity ?? Infinity)) throw new Fault(`A bid in this auction can ask for at most ${forPeople(max_quantity)}.`, "demand");
  if (!hasPath(network, source, target, 1)) throw new Fault("No path leads from the source to this target.", "target");
  if (!hasPath(network, source, target, demand)) throw new Fault("No path between these ends can carry so much.", "demand");
  return { source, target, demand, value: checkValue(value, BigInt(demand) * toTicks(network.reserve, terms.decimals), terms) };
}
