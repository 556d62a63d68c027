// The inbox by keyboard.

import { toast } from "./live.js";
import { selected } from "./selection.js";

/** The reason field that `r` led to. Only there does Enter reject. */
let rejecting = null;
/** The card that had the focus then. */
let origin = null;
/** The notice that is up while the shortcuts are off. */
let pause = null;

/** While any entries are ticked, `a` and `r` act on those and not on the focused one. */
const subject = (card) => (selected().length > 0 ? document.getElementById("many") : card);

/** @type {Record<string, (card: HTMLElement | null) => void>} */
const SHORTCUTS = {
  // A card that was handed the focus is the one that `j` would have led to from the card that left.
  j: (card) => (card?.dataset.handed ? card.focus() : step(card, 1)),
  k: (card) => step(card, -1),
  o: (card) => card?.querySelector("h2 a").click(),
  a: (card) => {
    const isUnseen = card && (isOutOfSight(card) || card.dataset.handed === "by-another");
    if (subject(card) === card && isUnseen) card.scrollIntoView({ block: "center" });
    else subject(card)?.querySelector("[value=approve]")?.click();
  },
  e: (card) => card?.querySelector(".edit")?.click(),
  x: (card) => card?.querySelector("header input")?.click(),
  r: (card) => {
    origin = card;
    rejecting = subject(card)?.querySelector("[name=reason]");
    rejecting?.focus();
    if (document.activeElement === rejecting) return;
    // The reason is typed next, and an "a" in it would approve something.
    pause = toast(
      "No pending entry has the focus, so nothing is rejected. Escape turns the shortcuts back on.",
    );
  },
  "?": () => document.getElementById("shortcuts").togglePopover(),
};

export function listenForShortcuts() {
  document.addEventListener("focusout", (event) => {
    if (event.target === rejecting) rejecting = null;
  });
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const target = /** @type {HTMLElement} */ (event.target);
    /** @type {HTMLElement | null} */
    const card = target.closest(".card");
    if (target.matches("[name=reason]")) {
      if (event.key === "Enter" && target === rejecting)
        target.closest("form").querySelector("[value=reject]").click();
      else if (event.key !== "Escape") return;
      (card ?? origin)?.focus();
    } else if (target.matches("input:not([type=checkbox]), select")) {
      return;
    } else if (pause?.isConnected) {
      if (event.key === "Escape") pause.remove();
    } else if (Object.hasOwn(SHORTCUTS, event.key) && (!event.repeat || "jk".includes(event.key))) {
      event.preventDefault();
      SHORTCUTS[event.key](card);
      delete card?.dataset.handed;
    }
  });
}

/** @param {HTMLElement} card */
function isOutOfSight(card) {
  const { top, bottom } = card.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0) < Math.min(bottom - top, innerHeight) / 2;
}

/**
 * @param {HTMLElement | null} from
 * @param {1 | -1} direction
 */
function step(from, direction) {
  const cards = [...document.querySelectorAll(".card")].filter(
    (card) => card === from || !card.matches(".settled"),
  );
  const next = from
    ? cards[cards.indexOf(from) + direction]
    : (cards.find((card) => !isOutOfSight(card)) ?? cards[0]);
  next?.focus();
}
