// Loaded by every page. Each page works without it, apart from staying up to date.

import { localise, startCountdowns } from "./clock.js";
import { followEntry } from "./entry.js";
import { followInbox } from "./inbox.js";
import { toast } from "./live.js";
import { listenForShortcuts } from "./shortcuts.js";

document.documentElement.classList.add("scripts");
localise(document);
startCountdowns();
forgetNotice();
offerCopy();
offerTickAll();
selectFault();

if (document.getElementById("inbox")) {
  followInbox();
  listenForShortcuts();
}
if (document.getElementById("entry")) followEntry();

/** A reload should not report the same thing again. */
function forgetNotice() {
  const url = new URL(location.href);
  if (!url.searchParams.has("done")) return;
  url.searchParams.delete("done");
  history.replaceState(null, "", url);
}

function offerCopy() {
  const secret = document.getElementById("secret");
  if (!secret) return;
  // Or a reload would send the form again, and make another secret.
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

function offerTickAll() {
  document.getElementById("tick-all")?.addEventListener("click", () => {
    /** @type {NodeListOf<HTMLInputElement>} */
    const boxes = document.querySelectorAll('input[form="selected"]');
    const ticked = ![...boxes].every((box) => box.checked);
    for (const box of boxes) box.checked = ticked;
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
