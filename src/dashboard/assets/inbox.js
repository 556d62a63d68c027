// Keeps the inbox up to date. Cards from the top down to the last one that the reviewer is busy
// with are held still, and only those below follow the server's order.

import { keep, namesOf, restoreDrafts } from "./drafts.js";
import { sendInPlace } from "./forms.js";
import { follow, get, hasDraft, parse, toast, updateLiveParts } from "./live.js";
import { select, selected, showSelection } from "./selection.js";

/** How long a decided card stays, so that it can be seen who decided it. */
const LINGER_MS = 6000;
/** How far below the pointer a card counts as about to be pressed. */
const REACH_PX = 60;
/** The most that can be asked about at once. */
const MAX_IDS = 100;

const list = document.getElementById("cards");
const cards = () => /** @type {HTMLElement[]} */ ([...list.children]);
const isSettled = (card) => card.classList.contains("settled");

/** The cards of the server's latest answer, by id and in its order. */
let latest = new Map();
/** The latest notices, until they can be shown without moving a card that is in use. */
let attention = document.getElementById("attention");
let pointerY = null;

export function followInbox() {
  latest = new Map(cards().map((card) => [card.dataset.id, card.cloneNode(true)]));
  const refresh = follow(update);
  setInterval(arrange, 1000);

  document.addEventListener("pointermove", (event) => (pointerY = event.clientY));
  document.documentElement.addEventListener("pointerleave", () => (pointerY = null));
  document.getElementById("inbox").addEventListener("submit", (event) => {
    const form = /** @type {HTMLFormElement} */ (event.target);
    if (form.getAttribute("method") === "post") decide(event, form).finally(refresh);
  });
  document.getElementById("tidy").addEventListener("click", () => {
    keepingFocus(() =>
      cards()
        .filter(isSettled)
        .forEach((card) => card.remove()),
    );
    arrange();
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
  updatePager(page.getElementById("pager"));
  updateAttention(page.getElementById("attention"));
  updateLiveParts(page);
  arrange();
}

/**
 * As entries are decided, this page fills up with later ones, which may never have been looked at.
 * So the next page starts no later than it did.
 * @param {HTMLElement} fresh
 */
function updatePager(fresh) {
  const old = document.getElementById("pager");
  const skips =
    old.querySelector("[rel=next]") &&
    fresh.querySelector("[rel=next]") &&
    fresh.dataset.last > old.dataset.last;
  if (!skips && old.innerHTML !== fresh.innerHTML) old.replaceWith(fresh);
}

/** @param {HTMLElement} fresh */
function updateAttention(fresh) {
  const said = [...attention.children].map((notice) => notice.textContent);
  const news = [...fresh.children].find((notice) => !said.includes(notice.textContent));
  attention = fresh;
  if (!news || !cards().some(isBusy)) return;
  const notice = toast("");
  notice.className = news.className;
  notice.prepend(Object.assign(document.createElement("span"), { innerHTML: news.innerHTML }));
}

/**
 * If the focused card leaves, its neighbour takes the focus. `data-handed` tells the shortcuts that
 * the reviewer did not put it there, and whether they decided the card that left.
 * @param {() => void} change
 */
function keepingFocus(change) {
  const before = cards();
  const at = before.findIndex((card) => card.contains(document.activeElement));
  change();
  if (at < 0 || list.contains(document.activeElement)) return;
  const present = (some) => some.map((card) => document.getElementById(card.id)).filter(Boolean);
  const [[same], [next], [previous]] = [
    [before[at]],
    before.slice(at + 1),
    before.slice(0, at).reverse(),
  ].map((some, nth) => present(some).filter((card) => nth === 0 || !isSettled(card)));
  const heir = same ?? next ?? previous;
  heir?.focus({ preventScroll: true });
  if (heir && !same) heir.dataset.handed = "mine" in before[at].dataset ? "by-me" : "by-another";
}

function arrange() {
  keepingFocus(placeCards);
  showSelection();
  document.getElementById("tidy").hidden = !cards().some(isSettled);
}

function placeCards() {
  const all = cards();
  const held = all.slice(0, all.findLastIndex(isBusy) + 1);
  const shown = document.getElementById("attention");
  if (held.length === 0 && shown.textContent !== attention.textContent) shown.replaceWith(attention);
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
    if (place === card) continue;
    if (!card.isConnected) restoreDrafts(card);
    list.insertBefore(card, place);
  }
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
 * Changes what a card says. Its progress has a fixed height, so nothing moves.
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
  select(
    [...boxes].map((box) => box.value),
    false,
  );
  for (const control of [...card.querySelectorAll("button"), ...boxes]) control.disabled = true;
  // A field that vanished would leave the rest of a reason to be taken for shortcuts.
  const isDrafted = isBeingWrittenIn(card) && !("mine" in card.dataset);
  card.classList.toggle("drafted", isDrafted);
  if (isDrafted && !isSettled(card)) {
    const title = card.querySelector("h2").textContent;
    toast(
      `What you typed for ${title} was not sent, since it can no longer be decided here. ${outcome.lastChild.textContent}.`,
    );
  }
  card.classList.add("settled");
  card.querySelector(".outcome")?.remove();
  card.querySelector("footer").append(outcome);
}

/**
 * @param {SubmitEvent} event
 * @param {HTMLFormElement} form
 */
async function decide(event, form) {
  const isMany = form.id === "many";
  const values = selected();
  const concerned = cards().filter((card) =>
    isMany ? card.querySelector("header :checked") : card.contains(form),
  );
  /** @type {[string, string][]} */
  const reasons = concerned.map((card) => [
    `reason-${card.dataset.id}`,
    String(new FormData(card.querySelector("form")).get("reason")),
  ]);
  for (const card of concerned) card.dataset.mine = "";
  const notice = await sendInPlace(event, isMany ? reasons.filter(([, reason]) => reason.trim()) : []);
  if (!notice) {
    if (!form.ariaBusy) for (const card of concerned) delete card.dataset.mine;
    return;
  }
  if (!isMany) return;
  for (const own of concerned.map((card) => card.querySelector("form"))) {
    keep(namesOf(own)[0], null);
    own.reset();
  }
  select(values, false);
  toast(notice.textContent).className = notice.className;
}
