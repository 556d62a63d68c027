// The ticked entries of a list, on this page and on its others.

import { keep, namesOf, recall } from "./drafts.js";

const form = /** @type {HTMLFormElement | null} */ (document.getElementById("many"));
const boxes = () =>
  /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll("[type=checkbox][name=entry]")]);
/** @type {Set<string>} */
let ticked = new Set();

export function followSelection() {
  if (!form) return;
  const given = "given" in form.parentElement.dataset;
  ticked = new Set(given ? new FormData(form).getAll("entry") : recall(namesOf(form)[1]));
  showSelection();

  document.addEventListener("change", (event) => {
    const box = /** @type {HTMLInputElement} */ (event.target);
    if (box.name === "entry") select([box.value], box.checked);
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

/**
 * @param {string[]} values
 * @param {boolean} isTicked
 */
export function select(values, isTicked) {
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
  const elsewhere = new Set(ticked);
  for (const box of boxes()) {
    box.checked = ticked.has(box.value);
    elsewhere.delete(box.value);
  }
  const hidden = (value) =>
    Object.assign(document.createElement("input"), { type: "hidden", name: "entry", value });
  document.getElementById("elsewhere").replaceChildren(...[...elsewhere].map(hidden));
  const remark = elsewhere.size > 0 ? `, ${elsewhere.size} not on this page` : "";
  document.getElementById("selected").textContent = `${ticked.size} selected${remark}`;
}
