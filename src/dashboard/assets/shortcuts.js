// The inbox by keyboard.

/** The reason field that `r` led to. Only there does Enter reject. */
let rejecting = null;

/** @type {Record<string, (card: HTMLElement | null) => void>} */
const SHORTCUTS = {
  j: (card) => step(card, 1),
  k: (card) => step(card, -1),
  o: (card) => card?.querySelector("h2 a").click(),
  a: (card) => card?.querySelector("[value=approve]")?.click(),
  e: (card) => card?.querySelector(".edit")?.click(),
  x: (card) => card?.querySelector("header input")?.click(),
  r: (card) => {
    rejecting = card?.querySelector("[name=reason]");
    rejecting?.focus();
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
      if (event.key === "Enter" && target === rejecting) card.querySelector("[value=reject]").click();
      else if (event.key !== "Escape") return;
      card?.focus();
    } else if (Object.hasOwn(SHORTCUTS, event.key) && (!event.repeat || "jk".includes(event.key))) {
      event.preventDefault();
      SHORTCUTS[event.key](card);
    }
  });
}

/**
 * @param {HTMLElement | null} from
 * @param {1 | -1} direction
 */
function step(from, direction) {
  const cards = [...document.querySelectorAll(".card")].filter(
    (card) => card === from || !card.matches(".settled"),
  );
  cards[from ? cards.indexOf(from) + direction : 0]?.focus();
}
