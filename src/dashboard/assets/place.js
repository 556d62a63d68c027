// The reviewer's place in the inbox. It outlasts the focus, the card that it was on, and a visit to
// an entry's page.

import { keep, recall } from "./drafts.js";

/**
 * `isHanded` if it came to this card because another left. `isOpen` shows a compact row's form.
 * @type {{ id: string, isHanded: boolean, isOpen: boolean } | null}
 */
let place = null;
/** The cards' ids, as they last were. */
let order = [];

const name = () => `place ${location.search}`;
const cards = () => [...document.querySelectorAll(".card")];
const isPending = (card) => card?.matches(":not(.settled)");
const current = () => place && document.getElementById(place.id);

/** @returns {HTMLElement | null} */
export const focusedCard = () => document.activeElement.closest(".card");
export const isHanded = () => Boolean(place?.isHanded);

export function followPlace() {
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const isBack = arrival?.type !== "navigate" || document.referrer.includes("/approvals/");
  if (isBack) [place, order] = recall(name()) ?? [null, []];
  keepingPlace(() => {});
  focus(current());

  // A row that opened or closed during a press would move what is being pressed.
  let isPressed = false;
  document.addEventListener("mousedown", () => (isPressed = true));
  document.addEventListener("keydown", () => (isPressed = false), true);
  document.addEventListener("focusin", () => {
    // Coming back to a handed place is no choice of it.
    if (!isPressed && !(isHanded() && document.activeElement === current())) takePlace();
  });
  document.addEventListener("mouseup", (event) => {
    isPressed = false;
    if (focusedCard() !== current() || current()?.contains(/** @type {Node} */ (event.target))) takePlace();
  });
}

/** Makes the focused card the reviewer's own choice. */
export function takePlace() {
  const card = focusedCard();
  if (!card) return;
  place = { id: card.id, isHanded: false, isOpen: !document.activeElement.matches("header input") };
  show();
}

export function returnToPlace() {
  if (current()) current().focus({ preventScroll: true });
  else /** @type {HTMLElement} */ (document.activeElement).blur();
}

/**
 * If `change` takes the place's card away, its neighbour is handed the place.
 * @param {() => void} change
 */
export function keepingPlace(change) {
  const hadFocus = focusedCard();
  change();
  if (place && !current()) {
    const at = order.indexOf(place.id);
    const nearest = [...order.slice(at + 1), ...order.slice(0, at).reverse()];
    const id = nearest.find((id) => isPending(document.getElementById(id)));
    place = id ? { id, isHanded: true, isOpen: true } : null;
  }
  if (hadFocus && !focusedCard()) returnToPlace();
  show();
}

function show() {
  order = cards().map((card) => card.id);
  for (const card of cards()) {
    card.classList.toggle("open", card.id === place?.id && place.isOpen);
    card.toggleAttribute("data-handed", card.id === place?.id && place.isHanded);
  }
  keep(name(), place && [place, order]);
}

/** @param {1 | -1} direction */
export function step(direction) {
  const from = current() && (focusedCard() || !isOutOfSight(current())) ? current() : null;
  const stops = cards().filter((card) => card === from || isPending(card));
  // A card that was handed the place is the next after the one that left.
  const distance = isHanded() && direction > 0 ? 0 : direction;
  const next = from ? stops[stops.indexOf(from) + distance] : stops.find((card) => !isOutOfSight(card));
  (next ?? from ?? stops[0])?.focus({ preventScroll: true });
  takePlace();
  focus(focusedCard());
}

/**
 * The browser's own scrolling would leave a part of it under the bar.
 * @param {HTMLElement | null} card
 */
export function focus(card) {
  card?.focus({ preventScroll: true });
  card?.scrollIntoView({ block: "nearest" });
}

/** @param {HTMLElement} card */
export function isOutOfSight(card) {
  const { top, bottom } = card.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0) < Math.min(bottom - top, innerHeight) / 2;
}
