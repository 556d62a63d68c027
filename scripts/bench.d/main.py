"""Measures Holdgate beside plain SQL and graphile-worker, in turn on one private Postgres.

It runs a release build, or the binary in HOLDGATE_BIN, and needs Linux, Postgres and Node.js.
"""

from __future__ import annotations

import argparse
import json
import os
import signal
import sys
import tempfile
from pathlib import Path

import postgres
import report
from processes import ROOT, BenchError, machine_ticks, say
from product import find_binary
from rig import Figures, Rig
from targets import DEFAULT_ROWS, ROWS, Measure, Round, summarise

STOLEN = "% stolen"
MOST_STOLEN_PERCENT = 3
# So that one tick does not count for much in a run that is mostly idle.
TICKS_THAT_MATTER = 200

NUMBERS = [
    ("--rounds", 3, "how often each figure is measured"),
    ("--tries", 5, "for each figure, while other virtual machines take the cores"),
    ("--duration", 8, "seconds for each timed run"),
    ("--tenants", 100, "for the row `tenants`"),
    ("--streams", 10_000, "for the row `streams`"),
    ("--few-entries", 10_000, "for the row `scale`"),
    ("--many-entries", 1_000_000, "for the row `scale`"),
    ("--due", 100_000, "for the row `expiry`"),
]


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError
    return int(text)


def setting(text: str) -> str:
    if "=" not in text:
        raise ValueError
    return text


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)} (default: all but ghz)")
    for flag, default, meaning in NUMBERS:
        add(flag, type=positive, default=default, metavar="N", help=f"{meaning} ({default})")
    for flag in ("--server-setting", "--postgres-setting"):
        add(flag, type=setting, action="append", default=[], metavar="NAME=VALUE")
    add("--scratch", default="/var/tmp", metavar="DIR", help="on a real disk (%(default)s)")
    add("--output", type=Path, default=ROOT / "target/bench", metavar="DIR", help="(target/bench)")
    options = parser.parse_args()
    if unknown := [row for row in options.rows if row not in ROWS]:
        parser.error(f"there is no row {unknown[0]}. Choose from: {', '.join(ROWS)}")
    options.rows = options.rows or DEFAULT_ROWS
    return options


def undisturbed(measure: Measure, rig: Rig) -> Figures:
    """The first try that lost little time to the hypervisor, or else the one that lost least."""
    tries = []
    for _ in range(rig.options.tries):
        before = machine_ticks()
        figures = measure(rig)
        worked, stolen = (now - then for now, then in zip(machine_ticks(), before))
        tries.append({**figures, STOLEN: 100 * stolen / max(worked + stolen, TICKS_THAT_MATTER)})
        if tries[-1][STOLEN] <= MOST_STOLEN_PERCENT:
            break
    return min(tries, key=lambda figures: figures[STOLEN])


def measure(rig: Rig) -> tuple[dict[str, list[Round]], set[str]]:
    """Each row's rounds, and the rows that failed. Those stop no others.

    A row measures its own baseline, just before, since a shared machine's speed drifts.
    """
    rounds: dict[str, list[Round]] = {row: [] for row in rig.options.rows}
    failed = set()
    for number in range(1, rig.options.rounds + 1):
        for row in rounds:
            measured: Round = {}
            try:
                for each in ROWS[row]:
                    figures = measured[each.__name__] = undisturbed(each, rig)
                    told = (f"{key} {report.number(value)}" for key, value in figures.items())
                    say(f"round {number}, {each.__name__}: {'; '.join(told)}")
                rounds[row].append(measured)
            except Exception as error:
                failed.add(row)
                say(f"round {number}, {row}: FAILED: {type(error).__name__}: {error}")
    return rounds, failed


def without_stolen(measured: Round) -> Round:
    return {
        name: {key: value for key, value in figures.items() if key != STOLEN}
        for name, figures in measured.items()
    }


def main() -> int:
    options = parse_options()
    binary = find_binary()
    # The user's own targets, keys and settings must not reach the programs that run here.
    for name in list(os.environ):
        if name.startswith(("HOLDGATE_", "PG", "DATABASE_URL", "OTEL_")):
            del os.environ[name]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        tempfile.TemporaryDirectory(prefix="holdgate-bench-", dir=options.scratch) as folder,
        postgres.start(Path(folder).resolve(), options.postgres_setting) as cluster,
    ):
        version = cluster.sql("SHOW server_version").split()[0]
        rounds, failed = measure(Rig(options, Path(folder).resolve(), binary, cluster))

    whole = {row: list(map(without_stolen, rounds[row])) for row in rounds if row not in failed}
    table = report.table([line for row in whole for line in summarise(row, whole[row])])
    sizes = " ".join(
        f"{flag} {getattr(options, flag[2:].replace('-', '_'))}" for flag, *_ in NUMBERS
    )
    cores = len(os.sched_getaffinity(0))
    text = f"Medians on {cores} cores and Postgres {version}, with `{sizes}`.\n\n{table}\n"
    runs = [run for row in rounds.values() for measured in row for run in measured.values()]
    worst = max((run[STOLEN] for run in runs), default=0)
    if worst > MOST_STOLEN_PERCENT:
        text += f"\nA hypervisor took up to {worst:.0f} % of a run's time. See rounds.json.\n"
    print(text)
    options.output.mkdir(parents=True, exist_ok=True)
    (options.output / "results.md").write_text(text)
    (options.output / "rounds.json").write_text(json.dumps(rounds, indent=2) + "\n")
    if chart := report.chart(whole):
        (options.output / "chart.svg").write_text(chart)
    say(f"The files are in {options.output}")
    if failed:
        raise BenchError(f"these could not be measured: {', '.join(sorted(failed))}")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (BenchError, OSError) as failure:
        sys.exit(f"scripts/bench: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
