// What every form does while it is being sent, and when its page is left or come back to.

import { forgetAll, keep, namesOf, noteSending, restoreDrafts } from "./drafts.js";
import { TIMEOUT_MS, parse, toast } from "./live.js";

const TIMED_OUT =
  "No answer has come, so this may not have arrived. It is safe to send it again: it takes effect only once.";

export function guardForms() {
  document.addEventListener("submit", leave);
  // A page from the back/forward cache is out of date, and may be somebody else's.
  addEventListener("pagehide", empty);
  addEventListener("pageshow", (event) => event.persisted && location.reload());

  // After a refusal, the server has put back what was typed.
  const restored = document.querySelector("main [role=alert]") ? [] : restoreDrafts(document);
  if (restored.length > 0 && !document.getElementById("inbox")) {
    toast("What you had typed here is back. It is not saved yet.", "Discard it", () => {
      for (const form of restored) keep(namesOf(form)[0], null);
      location.reload();
    });
  }
}

/** @param {SubmitEvent} event */
function leave(event) {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (form.ariaBusy) {
    event.preventDefault();
    return;
  }
  if (form.getAttribute("action") === "/logout") forgetAll();
  else noteSending(form);
  const done = showBusy(form, event.submitter);
  setTimeout(() => {
    done();
    toast(TIMED_OUT);
  }, TIMEOUT_MS);
}

/** @param {PageTransitionEvent} event */
function empty(event) {
  if (event.persisted) document.body.replaceChildren();
}

/**
 * The button stays enabled, or the form would be sent without its name.
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} button
 */
function showBusy(form, button) {
  form.ariaBusy = "true";
  button?.classList.add("working");
  return () => {
    form.ariaBusy = null;
    button?.classList.remove("working");
  };
}

/**
 * Sends a form without leaving the page.
 * @param {SubmitEvent} event
 * @param {string[][]} more Further fields.
 * @returns {Promise<HTMLElement | undefined>} The server's notice, if it took the form.
 */
export async function sendInPlace(event, more) {
  const form = /** @type {HTMLFormElement} */ (event.target);
  const done = showBusy(form, event.submitter);
  try {
    // @ts-expect-error A FormData could hold a file, and this one does not.
    const body = new URLSearchParams([...new FormData(form, event.submitter), ...more]);
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const response = await fetch(form.getAttribute("action"), { method: "POST", body, signal });
    const page = parse(await response.text());
    // It has had its answer, so pressing again is a new wish.
    form.querySelector("[name=once]").setAttribute("value", String(Math.random()));
    const notice = page.querySelector("[data-done]");
    if (notice) {
      for (const name of namesOf(form)) keep(name, null);
      form.reset();
      return notice;
    }
    const cause = page.querySelector("[role=alert]")?.textContent;
    const message = cause ?? `Holdgate answered ${response.status}. Check the entry before you try again.`;
    toast(message, response.status === 401 ? "Sign in" : undefined);
  } catch {
    toast(TIMED_OUT);
  } finally {
    done();
  }
}
