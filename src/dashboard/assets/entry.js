// Keeps an entry's page up to date.

import { follow, hasDraft, toast } from "./live.js";

export function followEntry() {
  const entry = document.getElementById("entry");
  const shown = new Map(parts(entry).map((part) => [part.id, signature(part)]));

  follow((page) => {
    const fresh = page.getElementById("entry");
    // The form keeps the digest of what was read, so nobody approves an edit that they have not seen.
    if (fresh.dataset.digest !== entry.dataset.digest) {
      toast("Somebody has edited this write, so this page is out of date.", "Show it");
      return;
    }
    for (const part of parts(fresh).filter((part) => signature(part) !== shown.get(part.id))) {
      const old = document.getElementById(part.id);
      if (hasDraft(old) || old.querySelector("input:focus")) {
        const progress = part.querySelector(".progress");
        if (progress) old.querySelector(".progress").replaceWith(progress);
        else if (!part.querySelector("[name=note]") || old.querySelector(".progress")) overtake(old, part);
      } else {
        shown.set(part.id, signature(part));
        old.replaceWith(part);
      }
    }
  });
}

/**
 * Says that a decision or a finding comes too late, and leaves what is being typed where it is.
 * @param {Element} decision
 * @param {Element} outcome
 */
function overtake(decision, outcome) {
  for (const button of decision.querySelectorAll("button")) button.disabled = true;
  const change = decision.querySelector(".progress")
    ? "This write is no longer pending"
    : "Somebody has recorded a finding";
  const account = [...outcome.querySelectorAll(":scope > p:not(.hint)")].map((line) => line.textContent);
  const news = `${change}, and what you typed was not sent. ${account.join(" ")}`;
  if (decision.querySelector("[role=alert]")?.textContent === news) return;
  decision.querySelector("[role=alert]")?.remove();
  const notice = Object.assign(document.createElement("p"), { className: "notice warn", role: "alert" });
  notice.append(news);
  decision.append(notice);
}

/** @param {Element} entry */
function parts(entry) {
  return [...entry.querySelectorAll("[data-live]")];
}

/**
 * What a part says, apart from its countdown.
 * @param {Element} part
 */
function signature(part) {
  return part.textContent.replace(part.querySelector(".countdown")?.textContent ?? "", "");
}
