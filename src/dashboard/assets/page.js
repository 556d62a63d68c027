// Loaded by every page. Each page works without it, apart from staying up to date.

import { guardAim } from "./aim.js";
import { localise, startCountdowns, tellZone } from "./clock.js";
import { keep, recall, startDrafts } from "./drafts.js";
import { followEntry } from "./entry.js";
import { guardForms } from "./forms.js";
import { followInbox } from "./inbox.js";
import { toast } from "./live.js";
import { followSelection } from "./selection.js";
import { listenForShortcuts } from "./shortcuts.js";

document.documentElement.classList.add("scripts");
localise(document);
tellZone();
startCountdowns();
tidyAddress();
startDrafts();
guardForms();
guardAim();
followSelection();
leadBack();
offerCopy();
selectFault();

if (document.getElementById("inbox")) {
  followInbox();
  listenForShortcuts();
}
if (document.getElementById("entry")) followEntry();

/** A reload should not send a form, report its result or select everything again. */
function tidyAddress() {
  const url = new URL(location.href);
  for (const name of ["done", "select"]) url.searchParams.delete(name);
  history.replaceState(null, "", url);
}

/** An entry's way back leads to the list as it was left, with its filters and its page. */
function leadBack() {
  if (["/", "/history"].includes(location.pathname)) keep("list", location.pathname + location.search);
  const [link, list] = [document.querySelector(".back a"), recall("list")];
  if (!link || !list) return;
  link.setAttribute("href", list);
  link.textContent = list.startsWith("/history") ? "History" : "Inbox";
}

function offerCopy() {
  const secret = document.getElementById("secret");
  if (!secret) return;
  // Back and a reload lead there, and not to the secret.
  history.replaceState(null, "", secret.dataset.next);
  const copy = document.getElementById("copy");
  copy.addEventListener("click", async () => {
    getSelection().selectAllChildren(secret);
    try {
      await navigator.clipboard.writeText(secret.textContent);
      copy.textContent = "Copied";
    } catch {
      toast("The browser does not allow copying here. The text is selected, so copy it yourself.");
    }
  });
}

/** Selects the line of the policy that an error is about. */
function selectFault() {
  const line = Number(document.getElementById("fault")?.dataset.line);
  if (!line) return;
  const editor = /** @type {HTMLTextAreaElement} */ (document.getElementById("document"));
  const lines = editor.value.split("\n");
  const end = lines.slice(0, line).join("\n").length;
  editor.focus({ preventScroll: true });
  editor.setSelectionRange(end - lines[line - 1].trimStart().length, end);
  editor.scrollTop = (editor.scrollHeight * (line - 3)) / lines.length;
}
