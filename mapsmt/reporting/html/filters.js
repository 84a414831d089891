const form = document.getElementById("filters");
const cards = [...document.querySelectorAll(".card")];
const rows = [...document.querySelectorAll("#kernels tbody tr")];

function filter() {
  const kinds = new Set([...form.querySelectorAll("input:checked")].map((box) => box.value));
  const file = form.elements.file.value;
  const words = form.elements.search.value.toLowerCase();
  const fits = (item) =>
    (!file || [...item.querySelectorAll("data")].some((place) => place.value === file)) &&
    (!words || item.textContent.toLowerCase().includes(words));
  for (const card of cards) card.hidden = !(kinds.has(card.dataset.kind) && fits(card));
  for (const row of rows) row.hidden = !fits(row);
  const shown = cards.filter((card) => !card.hidden).length;
  form.elements.shown.value = cards.length ? `${shown} of ${cards.length} shown` : "No findings";
}

form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
filter();
