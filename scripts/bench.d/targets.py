"""The rows that can be run: what each measures, and what it is held against."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from statistics import median

import backlog
import baselines
import chaining
import loads
import overload
from rig import Figures, Rig

Measure = Callable[[Rig], Figures]
# One round of a row: the figures of each of its measures, by name.
Round = dict[str, Figures]

ROWS: dict[str, list[Measure]] = {
    "submit": [baselines.plain_submits, loads.submits],
    "cycle": [baselines.plain_cycles, baselines.graphile_cycles, loads.cycles],
    "latency": [baselines.graphile_latency, loads.latency],
    "single": [baselines.plain_single, loads.single],
    "tenants": [loads.submits, loads.tenants],
    "streams": [loads.submits, loads.streams],
    "audit": [chaining.submits_unaudited, chaining.submits_audited],
    "scale": [backlog.scale],
    "expiry": [backlog.expiry],
    "idle": [loads.idle],
    "overload": [overload.overload],
    "ghz": [loads.submits, loads.ghz],
}
DEFAULT_ROWS = [row for row in ROWS if row != "ghz"]


@dataclass
class Line:
    """With a baseline the targets are for the ratio, and without one for the value."""

    label: str
    value: float
    baseline: float | None = None
    must: float | None = None
    aim: float | None = None
    more_is_better: bool = False
    ratios_by_round: list[float] = field(default_factory=list)

    @property
    def ratio(self) -> float | None:
        return median(self.ratios_by_round) if self.ratios_by_round else None

    @property
    def verdict(self) -> str:
        score = self.value if self.ratio is None else self.ratio

        def reaches(target: float) -> bool:
            return score >= target if self.more_is_better else score <= target

        if self.must is None:
            return ""
        if self.aim is not None and reaches(self.aim):
            return "aim met"
        return "met" if reaches(self.must) else "MISSED"


def rate(label: str, value: float, baseline: float, *targets: float) -> Line:
    must, aim = [*targets, None, None][:2]
    return Line(label, value, baseline, must, aim, more_is_better=True)


def summarise(row: str, rounds: list[Round]) -> Iterator[Line]:
    """Medians. A ratio is taken within each round, so it need not be that of the two medians."""
    for same in zip(*(lines(row, measured) for measured in rounds)):
        against = [line.baseline for line in same if line.baseline]
        yield replace(
            same[0],
            value=median(line.value for line in same),
            baseline=median(against) if against else None,
            ratios_by_round=[line.value / line.baseline for line in same if line.baseline],
        )


def lines(row: str, measured: Round) -> Iterator[Line]:
    *others, own = (measured[measure.__name__] for measure in ROWS[row])
    other = others[0] if others else {}
    if row == "submit":
        yield rate("held Submits a second / plain SQL", own["rate"], other["rate"], 1.25, 2)
        yield Line("bytes stored for a held entry / plain SQL", own["stored"], other["stored"])
        yield Line("WAL bytes for a held entry / plain SQL", own["wal"], other["wal"])
    elif row == "cycle":
        yield rate("cycles a second / plain SQL", own["rate"], other["rate"], 1, 2)
        for mode, value in others[1].items():
            yield rate(f"cycles a second / graphile-worker, {mode}", own["rate"], value)
        yield Line("bytes stored for an executed entry, before vacuum", own["stored"])
        yield Line("WAL bytes for an executed entry", own["wal"])
    elif row == "latency":
        label = "Decide to backend, p50 ms / graphile-worker's better mode"
        yield Line(label, own["ms"], min(other.values()), 1, 0.5)
    elif row == "single":
        yield Line("one caller's Submit, p50 ms / plain SQL", own["ms"], other["ms"], 2.5, 1.5)
    elif row == "tenants":
        yield rate("Submits a second, many tenants / one", own["rate"], other["rate"], 0.7, 1)
    elif row == "streams":
        yield Line("KiB for an open stream", own["KiB"], None, 40, 15)
        yield rate("Submits a second, streams open / none", own["rate"], other["rate"], 0.8)
    elif row == "audit":
        yield rate("Submits a second / with the audit task off", own["rate"], other["rate"], 0.9)
        yield rate("Submits a second / while that task rests", own["throughout"], own["at rest"])
    elif row == "scale":
        for name in backlog.OPERATIONS:
            many, few = own[f"{name}, many"], own[f"{name}, few"]
            yield Line(f"{name}, ms, many entries / few", many, few, 1.5, 1.1)
    elif row == "expiry":
        yield Line("seconds until all that are due have expired", own["seconds"], None, 30, 5)
        yield Line("peak MB meanwhile / with a tenth due", own["MB"], own["MB for a tenth"])
    elif row == "idle":
        yield Line("idle, MB", own["MB"], None, 50, 20)
        yield Line("idle, % of a core", own["percent"], None, 1)
    elif row == "overload":
        yield rate("flood: Submits offered a second / capacity", own["offered"], own["capacity"])
        yield rate("flood: Submits taken a second / capacity", own["taken"], own["capacity"])
        yield Line("flood: MB at its end / after 10 s", own["MB late"], own["MB early"])
        yield Line("flood: a decision, p50 ms", own["decision ms"])
        yield Line("flood: another tenant's Submit, p50 ms", own["other ms"])
    elif row == "ghz":
        yield rate("Submits a second by ghz / by holdgate bench", own["rate"], other["rate"])
