// Lets a bidder tick the lots of a package in a dialog, in place of typing their names.

import { goodsOf } from "./bid-goods.js";
import { typedCount } from "./bid-numbers.js";

const MOST_SHOWN = 100;

function attempt(read, otherwise) {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

export function offerPicker(form, dialog, auction) {
  const [goods, list, find] = [goodsOf(auction.terms), dialog.querySelector("ul"), dialog.querySelector("[type=search]")];
  let field, bundle;

  function item(number) {
    const row = dialog.querySelector("template").content.firstElementChild.cloneNode(true);
    const [tick, count] = row.querySelectorAll("input");
    const { name } = goods.all[number];
    const record = () => {
      if (tick.checked) bundle.set(number, attempt(() => typedCount(count.value), 1) || 1);
      else bundle.delete(number);
      field.value = goods.write([...bundle].sort(([one], [other]) => one - other));
      field.dispatchEvent(new Event("input", { bubbles: true }));
    };
    row.querySelector("span").textContent = name;
    [tick.checked, count.value, count.ariaLabel] = [bundle.has(number), bundle.get(number) ?? "", `Units of ${name}`];
    count.hidden = auction.rows[number][1] === 1 || !field.name.startsWith("offer");
    tick.addEventListener("input", record);
    count.addEventListener("input", () => {
      tick.checked = /[1-9]/.test(count.value);
      record();
    });
    return row;
  }

  function show() {
    const wanted = find.value.trim().toLowerCase();
    const numbers = goods.forSale.filter((number) => goods.all[number].name.toLowerCase().includes(wanted));
    list.replaceChildren(...numbers.filter((number, at) => at < MOST_SHOWN || bundle.has(number)).map(item));
    dialog.querySelector(".hint").hidden = numbers.length <= MOST_SHOWN;
  }

  find.hidden = goods.forSale.length < 10;
  find.addEventListener("input", show);
  dialog.querySelector("button").addEventListener("click", () => dialog.close());
  form.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-pick]")) return;
    field = target.parentNode.querySelector("input");
    [bundle, find.value] = [attempt(() => goods.read(field.value), new Map()), ""];
    show();
    dialog.showModal();
  });
}
