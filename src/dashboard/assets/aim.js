// A key or a click decides only what the reviewer could see it aimed at. When the aim has changed
// without their doing, the next one does nothing but say so.

import { toast } from "./live.js";
import { focus, focusedCard, isHanded, isOutOfSight, takePlace } from "./place.js";
import { drop, selected, selectedElsewhere } from "./selection.js";

/** How soon and how near a click must follow another to be meant for the same thing. */
const REPEAT_MS = 3000;
const REPEAT_PX = 30;

/**
 * What emptied the selection, until the reviewer has shown that they know of it.
 * @type {{ news: string, isMine: boolean } | null}
 */
let loss = null;
/** The selection that the reviewer was asked about. */
let asked = "";
/** The notice that says why the last key did nothing. */
let objection = null;

/**
 * Unticks entries that can no longer be decided.
 * @param {string[]} values
 * @param {string} news
 * @param {boolean} isMine Whether the reviewer decided them.
 */
export function loseTicks(values, news, isMine) {
  const wasTicked = selected().some((value) => values.includes(value));
  drop(values);
  if (selected().length === 0 && (wasTicked || (isMine && loss))) loss = { news, isMine };
  if (wasTicked && !isMine) toast(news);
}

/** Whoever moves on from their own decision knows that its selection is gone. */
export function moveOn() {
  if (loss?.isMine) loss = null;
  objection?.remove();
}

/**
 * What a key is aimed at: the bar of the ticked entries, the focused card, or nothing.
 * @param {"a" | "r" | "x"} key
 * @returns {HTMLElement | null}
 */
export function aimOf(key) {
  const isMany = key !== "x" && selected().length > 0;
  const doubt = isMany ? doubtOfSelection(key) : doubtOfCard(key);
  objection?.remove();
  if (!doubt) return isMany ? document.getElementById("many") : focusedCard();
  objection = toast(doubt);
  return null;
}

/** @param {string} key */
function doubtOfSelection(key) {
  const [all, unseen] = [selected(), selectedElsewhere()];
  if (key !== "a" || unseen.length === 0 || (objection?.isConnected && asked === all.join())) return;
  asked = all.join();
  return `${all.length} selected, of which ${unseen.length} not on this page. Press a again to approve them all.`;
}

/** @param {string} key */
function doubtOfCard(key) {
  const card = focusedCard();
  const doubts = [
    loss && key !== "x" && `${loss.news} Nothing is selected now, so that key did nothing.`,
    card && isHanded() && "The entry that you were on has left, so that key did nothing.",
    card && key !== "r" && isOutOfSight(card) && "This entry was out of sight, so that key did nothing.",
  ];
  const doubt = doubts.find(Boolean);
  if (key !== "x") loss = null;
  if (!doubt) return;
  focus(card);
  takePlace();
  return card?.matches(":not(.settled)") ? `${doubt} The keys now act on the outlined entry.` : doubt;
}

export function guardAim() {
  document.addEventListener("change", (event) => {
    if (/** @type {HTMLInputElement} */ (event.target).name === "entry") loss = null;
  });

  let last = null;
  const guard = (/** @type {MouseEvent} */ event) => {
    // A key, or a script, has pressed it.
    if (event.detail === 0) return;
    const target = /** @type {HTMLElement} */ (event.target);
    const button = target.closest("button:is([value=approve], [value=reject], [value=edit])");
    const isStray = Boolean(button) && cameUnderPointer(button, event, last);
    last = { event, button, isStray, scrollY, height: document.documentElement.scrollHeight };
    if (!isStray) return;
    event.preventDefault();
    toast("That button had only just come under the pointer, so the click did nothing.");
  };
  document.addEventListener("click", guard, true);
}

/**
 * Whether a click repeats one that was meant for something else, which has since gone or moved.
 * @param {Element} button
 * @param {MouseEvent} click
 * @param {{ event: MouseEvent, button: Element, isStray: boolean, scrollY: number, height: number } | null} last
 */
function cameUnderPointer(button, click, last) {
  // The first half of a double click may have been on the page before.
  if (!last || last.button === button) return click.detail > 1 && (last?.isStray ?? true);
  const { clientX, clientY, timeStamp } = last.event;
  const hasScrolled = scrollY !== last.scrollY && document.documentElement.scrollHeight === last.height;
  return (
    !hasScrolled &&
    click.timeStamp - timeStamp < REPEAT_MS &&
    Math.hypot(click.clientX - clientX, click.clientY - clientY) < REPEAT_PX &&
    (click.detail > 1 || button.contains(document.elementFromPoint(clientX, clientY)))
  );
}
