// The ticked entries of a list, on this page and on its others.

import { keep, namesOf, recall } from "./drafts.js";

/** How long the bar outlasts its entries, so that a click meant for it lands on nothing below. */
const LINGER_MS = 1000;

const form = /** @type {HTMLFormElement | null} */ (document.getElementById("many"));
const boxes = () =>
  /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll("[type=checkbox][name=entry]")]);
/** @type {Set<string>} */
let ticked = new Set();
let droppedAt = 0;

export function followSelection() {
  if (!form) return;
  const given = "given" in form.parentElement.dataset;
  ticked = new Set(given ? new FormData(form).getAll("entry") : recall(namesOf(form)[1]));
  showSelection();

  document.addEventListener("change", (event) => {
    const box = /** @type {HTMLInputElement} */ (event.target);
    if (box.name === "entry") select([box.value], box.checked);
  });
  document.getElementById("filters").addEventListener("input", () => {
    document.getElementById("filters").classList.add("edited");
  });
  document.addEventListener("click", (event) => {
    const { id } = /** @type {HTMLElement} */ (event.target);
    const open = boxes().filter((box) => !box.disabled);
    const values = open.map((box) => box.value);
    if (id === "select-all") select(values, !open.every((box) => box.checked));
    if (id === "clear") select([...ticked], false);
  });
}

export function selected() {
  return [...ticked];
}

export function selectedElsewhere() {
  const here = new Set(boxes().map((box) => box.value));
  return selected().filter((value) => !here.has(value));
}

/**
 * Unticks entries that the reviewer has not.
 * @param {string[]} values
 */
export function drop(values) {
  if (values.some((value) => ticked.has(value))) droppedAt = Date.now();
  select(values, false);
}

/**
 * @param {string[]} values
 * @param {boolean} isTicked
 */
function select(values, isTicked) {
  for (const value of values) {
    if (isTicked) ticked.add(value);
    else ticked.delete(value);
  }
  showSelection();
}

/** Call it whenever rows have come or gone. */
export function showSelection() {
  if (!form) return;
  keep(namesOf(form)[1], [...ticked]);
  for (const box of boxes()) box.checked = ticked.has(box.value);
  // A field that vanished would leave the rest of a reason to be taken for shortcuts.
  const isWrittenIn = document.activeElement.matches("#many [name=reason]");
  form.classList.toggle("emptied", ticked.size === 0 && (isWrittenIn || Date.now() - droppedAt < LINGER_MS));
  const elsewhere = selectedElsewhere();
  const hidden = (value) =>
    Object.assign(document.createElement("input"), { type: "hidden", name: "entry", value });
  document.getElementById("elsewhere").replaceChildren(...elsewhere.map(hidden));
  const remark = elsewhere.length > 0 ? `, ${elsewhere.length} not on this page` : "";
  document.getElementById("selected").textContent = `${ticked.size} selected${remark}`;
}
