// The inbox by keyboard.

import { aimOf, moveOn } from "./aim.js";
import { toast } from "./live.js";
import { focus, focusedCard, returnToPlace, step } from "./place.js";

/** The reason field that `r` led to. Only there does Enter reject. */
let rejecting = null;
/** The notice that the shortcuts are off. They stay off if another notice takes its place. */
let pause = null;

/** @type {Record<string, () => void>} */
const SHORTCUTS = {
  j: () => move(1),
  k: () => move(-1),
  o: () => focusedCard()?.querySelector("h2 a").click(),
  e: () => focusedCard()?.querySelector(".edit")?.click(),
  a: () => aimOf("a")?.querySelector("[value=approve]")?.click(),
  x: () => {
    const card = aimOf("x");
    card?.querySelector("header input")?.click();
    focus(card);
  },
  r: () => {
    const subject = aimOf("r");
    // A compact row has no field until it is open.
    if (subject === focusedCard()) focus(subject);
    rejecting = subject?.querySelector("[name=reason]");
    rejecting?.focus();
    if (document.activeElement === rejecting) return;
    // The reason is typed next, and an "a" in it would approve something.
    pause = toast(
      "No pending entry is selected or chosen, so nothing is rejected. Escape turns the shortcuts back on.",
    );
  },
  "?": () => document.getElementById("shortcuts").togglePopover(),
};

/** @param {1 | -1} direction */
function move(direction) {
  moveOn();
  step(direction);
}

function resume() {
  pause?.remove();
  pause = null;
}

export function listenForShortcuts() {
  document.addEventListener("focusout", (event) => {
    if (event.target === rejecting) rejecting = null;
  });
  document.addEventListener("click", resume);
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const target = /** @type {HTMLElement} */ (event.target);
    if (event.key === "Escape") resume();
    if (target.matches("[name=reason]")) {
      if (event.key === "Enter" && target === rejecting)
        target.closest("form").querySelector("[value=reject]").click();
      else if (event.key !== "Escape") return;
      returnToPlace();
    } else if (target.matches("input:not([type=checkbox]), select")) {
      return;
    } else if (pause) {
      if (!pause.isConnected) document.getElementById("toast").replaceChildren(pause);
    } else if (Object.hasOwn(SHORTCUTS, event.key) && (!event.repeat || "jk".includes(event.key))) {
      event.preventDefault();
      SHORTCUTS[event.key]();
    }
  });
}
