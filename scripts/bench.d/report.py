"""The results, as a Markdown table and as a chart."""

from __future__ import annotations

from html import escape
from statistics import median

from targets import Line, Round

# A panel's row and title, and for each bar its label, measure and figure.
PANELS = {
    ("submit", "Held writes a second (more is better)"): [
        ("Holdgate", "submits", "rate"),
        ("plain SQL", "plain_submits", "rate"),
    ],
    ("cycle", "Whole cycles a second (more is better)"): [
        ("Holdgate", "cycles", "rate"),
        ("plain SQL", "plain_cycles", "rate"),
        ("graphile-worker, batched", "graphile_cycles", "batched"),
        ("graphile-worker", "graphile_cycles", "unbatched"),
    ],
    ("latency", "Milliseconds from approval to execution, p50 (less is better)"): [
        ("Holdgate", "latency", "ms"),
        ("graphile-worker, batched", "graphile_latency", "batched"),
        ("graphile-worker", "graphile_latency", "unbatched"),
    ],
}
WIDTH, BARS_START, LONGEST_BAR, ROW_HEIGHT = 680, 200, 400, 26


def number(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.2f}"


def table(lines: list[Line]) -> str:
    rows = [["Measure", "Holdgate", "Against", "Ratio", "Range", "Must reach", "Aim", "Result"]]
    for line in lines:
        bound = "at least" if line.more_is_better else "at most"
        must = "" if line.must is None else f"{bound} {line.must:g}"
        aim = "" if line.aim is None else f"{line.aim:g}"
        figures = map(number, (line.value, line.baseline, line.ratio))
        ratios = line.ratios_by_round
        spread = f"{number(min(ratios))} to {number(max(ratios))}" if ratios else ""
        rows.append([line.label, *figures, spread, must, aim, line.verdict])
    widths = [max(map(len, column)) for column in zip(*rows)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)


def chart(rounds: dict[str, list[Round]]) -> str | None:
    """None if none of its panels was measured."""
    shapes, y = [], 8
    for (row, title), wanted in PANELS.items():
        if row not in rounds:
            continue
        bars = [
            (label, median(measured[name][key] for measured in rounds[row]))
            for label, name, key in wanted
        ]
        y += ROW_HEIGHT
        shapes.append(f'<text x="20" y="{y}" font-weight="600">{escape(title)}</text>')
        for label, value in bars:
            y += ROW_HEIGHT
            length = round(LONGEST_BAR * value / max(other for _, other in bars))
            colour = "#2563eb" if label == "Holdgate" else "#a8b1bd"
            shapes += [
                f'<text x="{BARS_START - 10}" y="{y}" text-anchor="end">{label}</text>',
                f'<rect x="{BARS_START}" y="{y - 14}" width="{length}" height="18" rx="2"'
                f' fill="{colour}"/>',
                f'<text x="{BARS_START + length + 8}" y="{y}">{number(value)}</text>',
            ]
        y += 16
    if not shapes:
        return None
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y + 8}" role="img"'
            ' font-family="system-ui, sans-serif" font-size="13" fill="#1f2937">',
            "<title>Holdgate beside plain SQL and graphile-worker</title>",
            '<rect width="100%" height="100%" rx="8" fill="#fff"/>',
            *shapes,
            "</svg>\n",
        ]
    )
