// Keeps the inbox up to date. Cards from the top down to the last one that the reviewer is busy
// with are held still, and only those below follow the server's order.

import { follow, get, hasDraft, parse, toast } from "./live.js";

/** How long a decided card stays, so that it can be seen who decided it. */
const LINGER_MS = 6000;
/** How far below the pointer a card counts as about to be pressed. */
const REACH_PX = 60;
/** The most that can be decided, or asked about, at once. */
const MAX_IDS = 100;

const list = document.getElementById("cards");
const cards = () => /** @type {HTMLElement[]} */ ([...list.children]);
const isSettled = (card) => card.classList.contains("settled");

/** The cards of the server's latest answer, by id and in its order. */
let latest = new Map();
let pointerY = null;

export function followInbox() {
  latest = new Map(cards().map((card) => [card.dataset.id, card.cloneNode(true)]));
  const refresh = follow(update);
  setInterval(arrange, 1000);

  document.addEventListener("pointermove", (event) => (pointerY = event.clientY));
  document.documentElement.addEventListener("pointerleave", () => (pointerY = null));
  document.getElementById("inbox").addEventListener("submit", (event) => decide(event).finally(refresh));
  list.addEventListener("change", countSelected);
  document.getElementById("tidy").addEventListener("click", () => {
    for (const card of cards().filter(isSettled)) card.remove();
    arrange();
  });
  document.getElementById("select-all")?.addEventListener("click", () => {
    /** @type {NodeListOf<HTMLInputElement>} */
    const open = list.querySelectorAll(".card:not(.settled) header input");
    const boxes = [...open].slice(0, MAX_IDS);
    const all = boxes.every((box) => box.checked);
    for (const box of boxes) box.checked = !all;
    countSelected();
  });
}

/** @param {Document} page */
async function update(page) {
  const fresh = new Map([...page.querySelectorAll(".card")].map((card) => [card.dataset.id, card]));
  const gone = cards().filter((card) => !fresh.has(card.dataset.id) && !card.querySelector("[data-final]"));
  if (gone.length > 0) {
    const query = new URLSearchParams(gone.slice(0, MAX_IDS).map((card) => ["id", card.dataset.id]));
    const outcomes = parse(await get(`/inbox/outcomes?${query}`)).querySelectorAll(".outcome");
    for (const outcome of outcomes) settle(document.getElementById(`entry-${outcome.dataset.id}`), outcome);
  }
  latest = fresh;
  document.title = page.title;
  for (const id of ["waiting", "pager"]) {
    const [old, next] = [document, page].map((root) => root.getElementById(id));
    if (old.innerHTML !== next.innerHTML) old.replaceWith(next);
  }
  arrange();
}

function arrange() {
  const all = cards();
  const held = all.slice(0, all.findLastIndex(isBusy) + 1);
  // A page that got shorter could scroll.
  list.style.minHeight = held.length > 0 ? `${list.offsetHeight}px` : "";
  held.forEach(updateInPlace);

  const free = all.slice(held.length);
  const wanted = [...latest.values()]
    .filter((card) => !held.some((other) => other.id === card.id))
    .map((card) => free.find((old) => old.id === card.id && isCurrent(old, card)) ?? card.cloneNode(true));
  for (const [at, card] of free.entries()) {
    const lingers = !latest.has(card.dataset.id) && Date.now() - Number(card.dataset.settledAt) < LINGER_MS;
    if (lingers) wanted.splice(at, 0, card);
    else if (!wanted.includes(card)) card.remove();
  }
  for (const [at, card] of wanted.entries()) {
    const place = list.children[held.length + at] ?? null;
    if (place !== card) list.insertBefore(card, place);
  }
  document.getElementById("tidy").hidden = !cards().some(isSettled);
}

/** @param {HTMLElement} card */
function isBeingWrittenIn(card) {
  return hasDraft(card) || document.activeElement === card.querySelector("input[name=reason]");
}

/** @param {HTMLElement} card */
function isBusy(card) {
  if (isBeingWrittenIn(card)) return true;
  if (document.hidden) return false;
  // A finger could be about to land anywhere on the screen.
  const reach = matchMedia("(hover: none)").matches ? innerHeight : (pointerY ?? -Infinity) + REACH_PX;
  const focused = card.matches(":focus-within") && !isSettled(card);
  return focused || card.matches(":hover") || card.getBoundingClientRect().top < reach;
}

/**
 * @param {HTMLElement} card
 * @param {HTMLElement} fresh
 */
function isCurrent(card, fresh) {
  const repeats = (root) => root.querySelector(".repeats")?.textContent;
  return (
    !isSettled(card) &&
    card.dataset.version === fresh.dataset.version &&
    card.dataset.toolChanged === fresh.dataset.toolChanged &&
    repeats(card) === repeats(fresh)
  );
}

/**
 * Changes what a card says without changing its size.
 * @param {HTMLElement} card
 */
function updateInPlace(card) {
  const fresh = latest.get(card.dataset.id);
  if (!fresh || isSettled(card)) return;
  if (fresh.dataset.digest !== card.dataset.digest) {
    withdraw(card, "Somebody has edited this write.");
    return;
  }
  if ("toolChanged" in fresh.dataset && !("toolChanged" in card.dataset)) {
    withdraw(card, "Its MCP tool has changed.");
    return;
  }
  if (fresh.dataset.version === card.dataset.version) return;
  card.style.height = `${card.getBoundingClientRect().height}px`;
  card.dataset.version = fresh.dataset.version;
  card.querySelector(".progress").replaceWith(fresh.querySelector(".progress").cloneNode(true));
  /** @type {HTMLButtonElement | null} */
  const approve = card.querySelector("[value=approve]");
  if (approve) approve.disabled = fresh.querySelector("[value=approve]")?.disabled ?? true;
}

/**
 * Takes a card's buttons away, so that nobody approves a change that they have not seen.
 * @param {HTMLElement} card
 * @param {string} news
 */
function withdraw(card, news) {
  const note = Object.assign(document.createElement("p"), { className: "outcome" });
  const link = Object.assign(card.querySelector("h2 a").cloneNode(), { textContent: "Read it as it is now" });
  note.append(news, link);
  settle(card, note);
}

/**
 * @param {HTMLElement | null} card
 * @param {HTMLElement} outcome
 */
function settle(card, outcome) {
  if (!card) return;
  card.style.height = `${card.getBoundingClientRect().height}px`;
  card.dataset.settledAt = String(Date.now());
  /** @type {NodeListOf<HTMLInputElement>} */
  const boxes = card.querySelectorAll("header input");
  for (const box of boxes) box.checked = false;
  for (const control of [...card.querySelectorAll("button"), ...boxes]) control.disabled = true;
  // A field that vanished would leave the rest of a reason to be taken for shortcuts.
  card.classList.toggle("drafted", isBeingWrittenIn(card));
  card.classList.add("settled");
  card.querySelector(".outcome")?.remove();
  card.querySelector("footer").append(outcome);
  countSelected();
}

function countSelected() {
  const label = document.getElementById("selected");
  if (label) label.textContent = `${list.querySelectorAll(":checked").length} selected`;
}

/** @param {SubmitEvent} event */
async function decide(event) {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  try {
    // @ts-expect-error A FormData could hold a file, and this one does not.
    const body = new URLSearchParams(new FormData(form, event.submitter));
    const response = await fetch(form.action, { method: "POST", body, redirect: "manual" });
    if (response.type === "opaqueredirect") {
      form.reset();
      countSelected();
    } else {
      const cause = parse(await response.text()).querySelector("[role=alert]")?.textContent;
      toast(cause ?? `Holdgate answered ${response.status}. Check the entry before you try again.`);
    }
  } catch {
    toast("No answer came, so your decision may not have arrived. It is safe to send it again.");
  } finally {
    form.ariaBusy = null;
  }
}
