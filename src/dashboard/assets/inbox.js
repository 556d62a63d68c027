// Keeps the inbox up to date. Cards from the top down to the last one that the reviewer is busy
// with are held still, and only those below follow the server's order.

import { loseTicks } from "./aim.js";
import { draftFor, forgetDraftFor, restoreDrafts } from "./drafts.js";
import { sendInPlace } from "./forms.js";
import { follow, get, hasDraft, parse, toast, updateLiveParts } from "./live.js";
import { followPlace, keepingPlace, returnToPlace } from "./place.js";
import { selected, selectedElsewhere, showSelection } from "./selection.js";

/** How long a decided card stays, so that it can be seen who decided it. */
const LINGER_MS = 6000;
/** How far below the pointer a card counts as about to be pressed. */
const REACH_PX = 60;
/** The most that can be asked about at once. */
const MAX_IDS = 100;
/** An id and enough of a digest to tell an edit. Whole ones would make too long an address. */
const TICK_START = 48;

const list = document.getElementById("cards");
const cards = () => /** @type {HTMLElement[]} */ ([...list.children]);
const idOf = (tick) => tick.split(":")[0];
const cardOf = (id) => document.getElementById(`entry-${id}`);
const ticksOf = (id) => selected().filter((tick) => idOf(tick) === id);
const isSettled = (card) => card.classList.contains("settled");

/** The cards of the server's latest answer, by id and in its order. */
let latest = new Map();
/** The latest notices, until they can be shown without moving a card that is in use. */
let attention = document.getElementById("attention");
let pointerY = null;
/** The ids of the entries whose decision is on its way. */
const sending = new Set();
/** How many ticks of other pages have been asked about, since they take turns. */
let ticksChecked = 0;

export function followInbox() {
  latest = new Map(cards().map((card) => [card.dataset.id, card.cloneNode(true)]));
  const refresh = follow(update);
  setInterval(arrange, 1000);
  followPlace();
  if (selectedElsewhere().length > 0) refresh();

  document.addEventListener("pointermove", (event) => (pointerY = event.clientY));
  document.documentElement.addEventListener("pointerleave", () => (pointerY = null));
  document.getElementById("inbox").addEventListener("submit", (event) => {
    const form = /** @type {HTMLFormElement} */ (event.target);
    if (form.getAttribute("method") === "post") decide(event, form).finally(refresh);
  });
  document.getElementById("tidy").addEventListener("click", () => {
    keepingPlace(() =>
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
  for (const outcome of await outcomesOf(gone.map((card) => card.dataset.id))) {
    settle(cardOf(outcome.dataset.id), outcome, outcome.lastChild.textContent);
  }
  await checkTicksElsewhere();
  latest = fresh;
  document.title = page.title;
  updatePager(page.getElementById("pager"));
  updateAttention(page.getElementById("attention"));
  updateLiveParts(page);
  arrange();
}

/** @param {string[]} entries */
async function outcomesOf(entries) {
  if (entries.length === 0) return [];
  const query = new URLSearchParams(entries.slice(0, MAX_IDS).map((entry) => ["id", entry]));
  return [...parse(await get(`/inbox/outcomes?${query}`)).querySelectorAll(".outcome")];
}

async function checkTicksElsewhere() {
  const all = selectedElsewhere();
  if (ticksChecked >= all.length) ticksChecked = 0;
  const ticks = all.slice(ticksChecked, (ticksChecked += MAX_IDS));
  for (const outcome of await outcomesOf(ticks.map((tick) => tick.slice(0, TICK_START)))) {
    const { id, action } = outcome.dataset;
    const outdated = ticks.filter((tick) => idOf(tick) === id);
    untick(outdated, action, outcome.lastChild.textContent);
  }
}

/**
 * @param {string[]} ticks Those of one entry.
 * @param {string} title
 * @param {string} news
 */
function untick(ticks, title, news) {
  const isMine = ticks.some((tick) => sending.has(idOf(tick)));
  loseTicks(ticks, `${title} is no longer selected. ${news}.`, isMine);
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

function arrange() {
  keepingPlace(placeCards);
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
    withdraw(card, "Somebody has edited this write");
    return;
  }
  if ("toolChanged" in fresh.dataset && !("toolChanged" in card.dataset)) {
    withdraw(card, "Its MCP tool has changed");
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
  note.append(`${news}.`, link);
  settle(card, note, news);
}

/**
 * @param {HTMLElement | null} card
 * @param {HTMLElement} outcome
 * @param {string} news
 */
function settle(card, outcome, news) {
  if (!card) return;
  card.style.height = `${card.getBoundingClientRect().height}px`;
  card.dataset.settledAt = String(Date.now());
  const title = card.querySelector("h2").textContent;
  untick(ticksOf(card.dataset.id), title, news);
  // Its other controls are about to be disabled or hidden, which would drop the focus.
  if (document.activeElement.matches(`#${card.id} :not([name=reason])`)) card.focus({ preventScroll: true });
  for (const control of card.querySelectorAll("button, header input"))
    control.toggleAttribute("disabled", true);
  // A field that vanished would leave the rest of a reason to be taken for shortcuts.
  const isUnsent = isBeingWrittenIn(card) && !("mine" in card.dataset);
  card.classList.toggle("drafted", isUnsent || document.activeElement.matches(`#${card.id} [name=reason]`));
  if (isUnsent && !isSettled(card)) {
    toast(`What you typed for ${title} was not sent, since it can no longer be decided here. ${news}.`);
  }
  card.classList.add("settled");
  card.querySelector(".outcome")?.remove();
  card.querySelector("footer").append(outcome);
}

/**
 * What was typed for an entry: on its card, which may be on another page, or on its own page.
 * @param {string} id
 */
function typedFor(id) {
  const edits = draftFor(`/approvals/${id}`);
  /** @type {HTMLInputElement | undefined} */
  const field = cardOf(id)?.querySelector("[name=reason]");
  const reason = field?.value ?? edits.get("reason") ?? "";
  edits.delete("reason");
  return { reason: reason.trim(), draft: String(edits) };
}

/**
 * @param {SubmitEvent} event
 * @param {HTMLFormElement} form
 */
async function decide(event, form) {
  event.preventDefault();
  const isMany = form.id === "many";
  const ids = isMany ? selected().map(idOf) : [form.closest("article").dataset.id];
  if (form.ariaBusy || ids.length === 0) return;
  const [ticks, concerned] = [isMany ? selected() : ticksOf(ids[0]), ids.map(cardOf).filter(Boolean)];
  const typed = ids.flatMap((id) =>
    Object.entries(typedFor(id)).map(([name, text]) => [`${name}-${id}`, text]),
  );

  for (const card of concerned) card.dataset.mine = "";
  for (const id of ids) sending.add(id);
  const notice = await sendInPlace(
    event,
    typed.filter(([, text]) => text),
  );
  for (const id of ids) sending.delete(id);
  if (!notice) {
    for (const card of concerned) delete card.dataset.mine;
    return;
  }
  if (ticks.length > 0) loseTicks(ticks, notice.textContent, true);
  if (!isMany) return;
  // A changed value stays, since its entry may be one that was refused for it.
  for (const id of ids.filter((id) => !typedFor(id).draft)) {
    forgetDraftFor(`/approvals/${id}`);
    cardOf(id)?.querySelector("form").reset();
  }
  if (document.activeElement.matches("#many button")) returnToPlace();
  toast(notice.textContent).className = notice.className;
}
