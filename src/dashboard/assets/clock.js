// Local times and ticking countdowns.

const URGENT_SECONDS = 120;
const format = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

/**
 * Prepares markup that has just come from the server.
 * @param {ParentNode} root
 */
export function localise(root) {
  for (const time of root.querySelectorAll("time")) {
    time.title = time.textContent;
    time.textContent = format.format(new Date(time.dateTime));
  }
  for (const countdown of root.querySelectorAll(".countdown")) {
    countdown.dataset.deadline = String(Date.now() + Number(countdown.dataset.left));
  }
}

/** Lets the server count days as this browser does. An offset is for a name that it does not know. */
export function tellZone() {
  const west = new Date().getTimezoneOffset();
  const offset = `UTC${west < 0 ? "-" : "+"}${Math.trunc(Math.abs(west) / 60)}:${Math.abs(west) % 60}`;
  document.cookie = `holdgate_zone=${format.resolvedOptions().timeZone}|${offset}; Path=/; SameSite=Lax; Max-Age=31536000`;
}

export function startCountdowns() {
  setInterval(() => {
    for (const countdown of document.querySelectorAll(".countdown")) {
      const seconds = Math.floor((Number(countdown.dataset.deadline) - Date.now()) / 1000);
      countdown.textContent = seconds < 0 ? "Time is up" : `${span(seconds)} left`;
      countdown.classList.toggle("urgent", seconds < URGENT_SECONDS);
    }
  }, 1000);
}

/**
 * The two largest units, as the server writes them.
 * @param {number} seconds
 */
function span(seconds) {
  const [minutes, hours, days] = [60, 3600, 86400].map((unit) => Math.floor(seconds / unit));
  const sixtieths = (count) => String(count % 60).padStart(2, "0");
  if (days) return `${days}d ${hours % 24}h`;
  if (hours) return `${hours}h ${sixtieths(minutes)}m`;
  return minutes ? `${minutes}m ${sixtieths(seconds)}s` : `${seconds}s`;
}
