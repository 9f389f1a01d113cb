// Offers the ranking by price per unit as soon as a large supply is typed. See templates/terms_form.html.

const question = document.querySelector("[data-large-supply]");

function offerPerUnit() {
  const answer = question.querySelector("[value=per-unit]");
  const supplies = [...answer.form.querySelectorAll("[name^=supply-]")].map((field) => Number(field.value.replace(/\D/g, "")));
  answer.closest("label").hidden = !answer.checked && Math.max(...supplies) < Number(question.dataset.largeSupply);
}

if (question) {
  offerPerUnit();
  for (const type of ["input", "restored"]) addEventListener(type, offerPerUnit);
}
