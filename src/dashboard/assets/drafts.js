// Keeps what has been typed or ticked, and not yet taken, for as long as the tab is open. It is the
// signed-in operator's alone, and never holds a credential.

const operator = document.querySelector("main")?.dataset.operator;
const PREFIX = "holdgate ";
const SENT = "sent";

/**
 * A browser may refuse storage, and pages must work all the same.
 * @param {string} name
 */
export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(`${PREFIX}${operator} ${name}`));
  } catch {
    return null;
  }
}

/**
 * @param {string} name
 * @param {unknown} value `null` forgets it.
 */
export function keep(name, value) {
  const key = `${PREFIX}${operator} ${name}`;
  try {
    if (value === null) sessionStorage.removeItem(key);
    else sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    // It then lasts only as long as the page.
  }
}

/** @param {string} [spared] The operator whose drafts stay. */
export function forgetAll(spared) {
  try {
    for (const key of Object.keys(sessionStorage)) {
      if (key.startsWith(PREFIX) && !key.startsWith(`${PREFIX}${spared} `)) sessionStorage.removeItem(key);
    }
  } catch {
    // Nothing was kept.
  }
}

/**
 * The names under which a form's text and its ticks are kept.
 * @param {HTMLFormElement} form
 */
export function namesOf(form) {
  const list = form.parentElement.dataset.list;
  return list ? [`text ${list}`, `ticks ${list}`] : [`text ${form.getAttribute("action")}`];
}

/**
 * What was typed into the form that posts to `address`, on any page, as its fields.
 * @param {string} address
 */
export function draftFor(address) {
  const draft = Object.entries(recall(`text ${address}`) ?? {});
  return new URLSearchParams(draft.flatMap(([name, { value, grounds }]) => [[name, value], ...grounds]));
}

/** @param {string} address */
export function forgetDraftFor(address) {
  keep(`text ${address}`, null);
}

/**
 * Notes a form that leaves the page. Only the next page knows whether it was taken.
 * @param {HTMLFormElement} form
 */
export function noteSending(form) {
  keep(SENT, namesOf(form));
}

export function startDrafts() {
  if (!operator) return;
  forgetAll(operator);
  if (document.querySelector("[data-done], #secret")) for (const name of recall(SENT) ?? []) keep(name, null);
  keep(SENT, null);
  document.addEventListener("input", (event) => note(/** @type {HTMLInputElement} */ (event.target)));
}

/** @param {HTMLInputElement} control */
function note(control) {
  const form = control.form;
  const isKept = !control.matches("[data-secret], [type=radio], [name=entry]");
  if (!isKept || form?.getAttribute("method") !== "post") return;
  const [name] = namesOf(form);
  const draft = recall(name) ?? {};
  // With what the form showed at the time, so that the server can still tell a conflict.
  const grounds = form.querySelectorAll(`[data-basis], [name="shown-${CSS.escape(control.name)}"]`);
  draft[control.name] = {
    value: control.type === "checkbox" && !control.checked ? null : control.value,
    grounds: [...grounds].map((input) => [input.getAttribute("name"), input.getAttribute("value")]),
  };
  keep(name, draft);
}

/**
 * @param {ParentNode} root
 * @returns {HTMLFormElement[]} The forms that now differ from what the server sent.
 */
export function restoreDrafts(root) {
  return [...root.querySelectorAll("form")].filter((form) => {
    const draft = Object.entries(recall(namesOf(form)[0]) ?? {});
    return draft.filter(([name, typed]) => restore(form, name, typed)).length > 0;
  });
}

/**
 * @param {HTMLFormElement} form
 * @param {string} name
 * @param {{ value: string | null, grounds: [string, string][] }} typed
 */
function restore(form, name, { value, grounds }) {
  const field = (name) => /** @type {HTMLInputElement | null} */ (form.elements.namedItem(name));
  const control = field(name);
  if (!control || control.matches(":disabled")) return false;
  if (control.type === "checkbox") {
    if (control.checked === (value === control.value)) return false;
    control.checked = !control.checked;
  } else {
    const shown = control.value;
    control.value = value;
    if (control.value !== value) control.value = shown;
    if (control.value === shown) return false;
  }
  for (const [name, value] of grounds) field(name)?.setAttribute("value", value);
  control.closest("details")?.setAttribute("open", "");
  return true;
}
