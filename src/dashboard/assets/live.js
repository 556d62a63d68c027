// Keeps a page up to date by polling, which holds no connection open and passes any proxy.

import { localise } from "./clock.js";

const POLL_MS = 1000;
const HIDDEN_POLL_MS = 10_000;
/** Some changes make no event: a retry, a new role, a deadline that no replica has swept. */
const REFRESH_ANYWAY_MS = 15_000;
export const TIMEOUT_MS = 20_000;

class SignedOut extends Error {}

/** @param {string} markup */
export function parse(markup) {
  const page = new DOMParser().parseFromString(markup, "text/html");
  localise(page);
  return page;
}

/** @param {string} url */
export async function get(url) {
  const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.type === "opaqueredirect") throw new SignedOut();
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.text();
}

/**
 * Hands `update` a fresh copy of this page whenever it may have changed.
 * @param {(page: Document) => Promise<void> | void} update
 * @returns {() => void} Asks for a fresh copy now.
 */
export function follow(update) {
  let revision = document.querySelector("[data-revision]").dataset.revision;
  let due = Date.now() + REFRESH_ANYWAY_MS;
  /** @type {(value?: unknown) => void} */
  let wake = () => {};
  document.addEventListener("visibilitychange", () => wake());

  async function poll() {
    if (Date.now() < due && (await get("/revision")) === revision) return;
    due = Date.now() + REFRESH_ANYWAY_MS;
    const page = parse(await get(location.pathname + location.search));
    await update(page);
    revision = page.querySelector("[data-revision]").dataset.revision;
  }

  async function run() {
    let failures = 0;
    let warning;
    for (;;) {
      await new Promise((resolve) => {
        wake = resolve;
        setTimeout(resolve, due === 0 ? 0 : document.hidden ? HIDDEN_POLL_MS : POLL_MS);
      });
      try {
        await poll();
        failures = 0;
        warning?.remove();
      } catch (error) {
        if (error instanceof SignedOut) {
          toast("Your session has ended, so this page is no longer kept up to date.", "Sign in");
          return;
        }
        if (++failures === 2) {
          warning = toast("Holdgate cannot be reached, so this page may be out of date. Still trying.");
        }
      }
    }
  }

  run();
  return () => {
    due = 0;
    wake();
  };
}

/**
 * Says something without moving the page.
 * @param {string} message
 * @param {string} [label] That of its button, which otherwise closes it.
 * @param {() => void} [act] What that button does.
 */
export function toast(message, label, act = () => location.reload()) {
  const notice = Object.assign(document.createElement("p"), { className: "notice warn" });
  const button = Object.assign(document.createElement("button"), { textContent: label ?? "Close" });
  button.addEventListener("click", label ? act : () => notice.remove());
  notice.append(message, button);
  document.getElementById("toast").replaceChildren(notice);
  return notice;
}

/**
 * Brings up to date each part of this page that is marked as live.
 * @param {Document} page
 */
export function updateLiveParts(page) {
  for (const fresh of page.querySelectorAll("[data-live]")) {
    const old = document.getElementById(fresh.id);
    if (old && old.innerHTML !== fresh.innerHTML) old.replaceWith(fresh);
  }
}

/**
 * Whether anything in `root` has been typed into or ticked.
 * @param {Element} root
 */
export function hasDraft(root) {
  const changed = (input) => input.checked || (input.type === "text" && input.value !== input.defaultValue);
  return [...root.querySelectorAll("input")].some(changed);
}
