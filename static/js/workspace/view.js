// What the workspace shows: the open gate, the folds and the selection.
import { redrawFields } from "../model/fields.js";
import { addressOf, coalesced, drawWith, model } from "../model/model.js";
import { ask } from "../server.js";
import { showFigures } from "./figures.js";
import { patchDrawing, patchList } from "./patching.js";
import { bringIntoView, camera, fit, fitReadably, keepingWhole, moveTo, panBy } from "./viewport.js";

const sheet = document.getElementById("sheet");
const outline = document.getElementById("outline");
const panel = document.getElementById("panel");

const SMALLEST_FOR_MARKS = 0.4;

export const view = {
  root: null,
  node: null,
  /** The gate under which the selected node was picked; a shared node has several. */
  parent: null,
  reveal: null,
  expanded: new Set(),
  collapsed: new Set(),
  /** The nodes of a cut set or a path set, and the state in which they are marked. */
  lit: [],
  litAs: "failed",
};

/** The address with the marked nodes of the present view. */
export function withMarks(address) {
  const url = new URL(address, location.href);
  for (const name of ["lit", "lit_as"]) url.searchParams.delete(name);
  for (const node of view.lit) url.searchParams.append("lit", node);
  if (view.lit.length && view.litAs !== "failed") url.searchParams.set("lit_as", view.litAs);
  return url.pathname + url.search;
}

/** The node as drawn under that parent, or else where it is first drawn. */
export function occurrence(container, node = view.node, parent = view.parent) {
  const all = [...container.querySelectorAll("[data-node]")].filter((one) => one.dataset.node === node);
  return all.find((one) => one.dataset.parent === parent) ?? all[0];
}

function markSelection() {
  const item = occurrence(outline);
  view.parent = item?.dataset.parent || null;
  for (const drawn of sheet.querySelectorAll(".node")) {
    drawn.classList.toggle("selected", drawn.dataset.node === view.node);
  }
  outline.querySelector('[aria-selected="true"]')?.setAttribute("aria-selected", "false");
  item?.setAttribute("aria-selected", "true");
  if (item) outline.setAttribute("aria-activedescendant", item.id);
  else outline.removeAttribute("aria-activedescendant");
  const address = withMarks(addressOf("", { root: view.root, node: view.node }));
  if (address !== location.pathname + location.search) history.replaceState(null, "", address);
  document.dispatchEvent(new Event("view-changed"));
}

function followSelection() {
  const [drawn, item] = [occurrence(sheet), occurrence(outline)];
  if (drawn) bringIntoView(drawn);
  if (item) {
    const [box, frame] = [item.getBoundingClientRect(), outline.getBoundingClientRect()];
    outline.scrollTop += Math.min(0, box.top - frame.top) || Math.max(0, box.bottom - frame.bottom);
  }
}

/** What is open now stays open, however the tree grows. */
function keepOpenGates() {
  for (const item of outline.querySelectorAll("[data-whole]")) {
    view.expanded.add(item.dataset.node);
    view.collapsed.delete(item.dataset.node);
  }
}

function framing() {
  const { root, node, reveal, expanded, collapsed, lit, litAs } = view;
  return { root, node, reveal, expanded: [...expanded], collapsed: [...collapsed], lit, lit_as: litAs, seen: model.revision };
}

/** The first of these nodes that is drawn before and after stays at its place on the screen. */
function keepingPlace(anchors, redraw) {
  const placeOf = (id) => occurrence(sheet, id)?.querySelector(".box").getBoundingClientRect();
  const before = anchors.map(placeOf);
  redraw();
  const after = anchors.map(placeOf);
  const kept = before.findIndex((place, index) => place && after[index]);
  if (kept >= 0) panBy(before[kept].x - after[kept].x, before[kept].y - after[kept].y);
}

let anchor = null;
let panelShown = Promise.resolve();

const refresh = coalesced(async () => {
  const asked = framing();
  const parts = await ask(addressOf("/view"), asked);
  // The user has moved on while this was drawn.
  if (JSON.stringify(asked) !== JSON.stringify(framing())) return void refresh();
  const anchors = [anchor, view.node, view.parent, sheet.querySelector(".node")?.dataset.node];
  keepingWhole(() => keepingPlace(anchors, () => {
    patchDrawing(sheet, parts.sheet);
    patchList(outline, parts.outline);
    for (const part of ["crumbs", "lit", "problems"]) document.getElementById(part).innerHTML = parts[part];
  }));
  const { root, node, reveal, expanded, collapsed, lit } = parts.framing;
  Object.assign(view, { root, node, reveal, lit, expanded: new Set(expanded), collapsed: new Set(collapsed) });
  [anchor, model.revision] = [null, parts.revision];
  document.getElementById("model-name").textContent = parts.name || "Untitled model";
  keepOpenGates();
  markSelection();
  showFigures();
  await redrawFields(panel, parts.panel);
});

drawWith(refresh);

/** Resolves when the panel shows the selected node. */
export const whenPanelShown = () => panelShown;

async function fetchPanel(node) {
  const html = await ask(addressOf("/panel", { node, seen: model.revision }));
  const revisionOf = (text) => Number(text.match(/data-revision="(\d+)"/)[1]);
  if (node !== view.node) return;
  await (revisionOf(html) < model.revision ? fetchPanel(node) : redrawFields(panel, html));
}

export function select(node, parent = null) {
  const isSame = node === view.node;
  Object.assign(view, { node, parent });
  if (node !== null && !occurrence(sheet)) {
    view.reveal = node;
    return (panelShown = refresh().then(followSelection));
  }
  markSelection();
  followSelection();
  return isSame ? panelShown : (panelShown = fetchPanel(node));
}

/** Selects a node that an edit has just made or moved, within the edit's own redrawing. */
export function selectAfterEdit(node, parent) {
  anchor = view.node;
  if (parent) {
    view.expanded.add(parent);
    view.collapsed.delete(parent);
  }
  Object.assign(view, { node, parent, reveal: node });
  panelShown = refresh().then(followSelection);
  return panelShown;
}

export function fold(node, open) {
  view.expanded[open ? "add" : "delete"](node);
  view.collapsed[open ? "delete" : "add"](node);
  [view.reveal, anchor] = [null, node];
  return refresh();
}

export async function openAsPage(root) {
  history.pushState(null, "", withMarks(addressOf("", { root })));
  Object.assign(view, { root, node: root, parent: null, reveal: null });
  view.collapsed.delete(root);
  await refresh();
  fitReadably();
}

function readAddress() {
  const query = new URLSearchParams(location.search);
  Object.assign(view, { root: query.get("root"), node: query.get("node"), reveal: query.get("node") });
  Object.assign(view, { lit: query.getAll("lit"), litAs: query.get("lit_as") ?? "failed" });
}

/** Take up the view that the address names, with the folds and zoom that this tab last had. */
export async function start() {
  readAddress();
  const saved = JSON.parse(sessionStorage.getItem(model.address));
  keepOpenGates();
  markSelection();
  fitReadably();
  showFigures();
  if (view.lit.length) {
    // A marked set has its own folds, and is best seen whole.
    fit(SMALLEST_FOR_MARKS);
    const mark = sheet.querySelector(".lit");
    if (mark) bringIntoView(mark);
  } else if (saved?.root === view.root) {
    Object.assign(view, { expanded: new Set(saved.expanded), collapsed: new Set(saved.collapsed) });
    await refresh();
    // In a window of another width, as on a phone that was turned, that place may show nothing.
    if (saved.width === innerWidth) moveTo(saved.camera);
    else fitReadably();
  }
  followSelection();
}

window.addEventListener("pagehide", () => {
  if (!view.lit.length) sessionStorage.setItem(model.address, JSON.stringify({ ...framing(), camera, width: innerWidth }));
});

window.addEventListener("popstate", async () => {
  const root = view.root;
  readAddress();
  await refresh();
  if (root !== view.root) fitReadably();
});
