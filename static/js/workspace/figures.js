// The computed probabilities on the diagram. Those of an older revision are marked as stale.
import { fetchGatesFor } from "../model/headline.js";
import { addressOf, coalesced, isCurrent, model, persistent } from "../model/model.js";
import { ask, morph } from "../server.js";

const sheet = document.getElementById("sheet");
const status = document.getElementById("overview-status");

let known = { revision: 0, figures: new Map() };

export function showFigures() {
  for (const drawn of sheet.querySelectorAll(".node")) {
    const text = drawn.querySelector(".probability");
    // The server has drawn an event's own number already.
    if (drawn.matches(".draft") || (text.textContent && !text.matches(".computed"))) continue;
    const figure = known.figures.get(drawn.dataset.node) ?? "";
    if (text.textContent !== figure) text.textContent = figure;
    text.classList.add("computed");
  }
  const isFresh = known.revision === model.revision && isCurrent(known.revision);
  sheet.firstElementChild.classList.toggle("stale", !isFresh && known.revision > 0);
}

function take(reply) {
  // The headline may have brought these figures meanwhile, or later ones.
  if (reply.revision > known.revision) {
    morph(status, reply.status);
    if (reply.finished) known = { revision: reply.revision, figures: new Map(reply.figures) };
  }
  if (!reply.finished) update();
  showFigures();
}

const update = persistent("figures", coalesced(async () => {
  if (known.revision < Math.max(model.revision, model.latest)) take(await ask(addressOf("/probabilities")));
}));

fetchGatesFor((ready) => (ready ? take(ready) : update()));
for (const type of ["model-changed", "currency-changed"]) document.addEventListener(type, showFigures);
