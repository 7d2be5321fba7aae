// The headline result. It, and any other figure of an older revision, is marked as stale.
import { ask, morph } from "../server.js";
import { addressOf, coalesced, isCurrent, persistent } from "./model.js";

const headline = document.getElementById("headline");

function markStale() {
  for (const figures of document.querySelectorAll("#headline[data-revision], #answer")) {
    figures.classList.toggle("stale", !isCurrent(Number(figures.dataset.revision)));
  }
}

let showGates = null;

/** Has the gates' figures fetched with each headline. `show` gets them, or nothing if they take longer. */
export function fetchGatesFor(show) {
  showGates = show;
}

const update = persistent("headline", coalesced(async () => {
  const reply = await ask(addressOf("/headline", { gates: Boolean(showGates) }));
  showGates?.(reply.gates);
  await morph(headline, reply.html);
  headline.dataset.revision = reply.revision;
  markStale();
  if (!reply.finished) update();
}));

document.addEventListener("model-changed", update);
for (const type of ["model-changed", "currency-changed", "htmx:after:swap"]) document.addEventListener(type, markStale);
update();
