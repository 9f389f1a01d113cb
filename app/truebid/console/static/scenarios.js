// Shows each scenario as soon as it is worked out, and leaves the form beneath as it is.

const comparison = document.getElementById("comparison");

for (let pause = 500; "waiting" in comparison.dataset; pause = Math.min(pause * 1.3, 10_000)) {
  await new Promise((resolve) => setTimeout(resolve, pause));
  const text = await fetch(comparison.dataset.address).then((answer) => answer.text(), () => "");
  const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("comparison");
  if (!fresh || fresh.innerHTML === comparison.innerHTML) continue;
  comparison.replaceChildren(...fresh.childNodes);
  if (!("waiting" in fresh.dataset)) delete comparison.dataset.waiting;
}
