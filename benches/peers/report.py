"""The last run of `make bench-peers` as a Markdown table, on standard output, and as a plot.

python benches/peers/report.py docs/images/peers.png
"""

import json
import sys
from itertools import groupby
from pathlib import Path

RESULTS = Path(__file__).resolve().parents[2] / ".benchmarks" / "peers.json"

NAMES = {"numpy": "NumPy", "xgi": "XGI", "networkit": "NetworKit"}
COLOURS = {
    "exact, simple and random": "#0072b2",
    "exact and simple, not random": "#8ecae6",
    "not exact or not simple": "#d55e00",
    "timed out": "#bbbbbb",
}


def is_exact_and_simple(row):
    return row["faults"] is not None and not any(row["faults"].values())


def package(row):
    return NAMES.get(row["package"], row["package"])


def duration(row):
    seconds = row["seconds"]
    text = f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"
    return text if row["faults"] else f"over {text}"


def verdict(row):
    if row["faults"] is None:
        return "timed out"
    found = [
        f"{count:,} {name.replace('_', ' ').removesuffix('s' * (count == 1))}"
        for name, count in row["faults"].items()
        if count
    ]
    return (", ".join(found) or "exact and simple") + "; not random" * (not row["random"])


def by_workload(rows):
    """Each workload's title and its rows, fastest first."""
    groups = groupby(rows, lambda row: row["workload"])
    return [(title, sorted(group, key=lambda row: row["seconds"])) for title, group in groups]


def table(rows):
    lines = ["| Workload | Call | Time | Against hyperdeg | Result |", "|---|---|--:|--:|---|"]
    for title, group in by_workload(rows):
        ours = next(row["seconds"] for row in group if row["call"] == "generate")
        for row in group:
            ratio = row["seconds"] / ours
            times = f"{'' if row['faults'] else 'over '}{ratio:,.{1 if ratio < 20 else 0}f}×"
            cells = [title * (row is group[0]), f"{package(row)}: {row['call']}", duration(row), times]
            lines.append(f"| {' | '.join(cells)} | {verdict(row)} |")
    versions = dict.fromkeys(f"{package(row)} {row['version']}" for row in rows)
    return "\n".join([*lines, "", f"Versions: {', '.join(versions)}."])


def colour(row):
    good, fixed, wrong, timed_out = COLOURS.values()
    if row["faults"] is None:
        return timed_out
    return (good if row["random"] else fixed) if is_exact_and_simple(row) else wrong


def plot(rows, path):
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    groups = by_workload(rows)
    figure = Figure(figsize=(8, 1 + 0.27 * len(rows)), layout="constrained")
    panels = figure.subplots(
        len(groups), sharex=True, squeeze=False, height_ratios=[len(g) for _, g in groups]
    )
    for axes, (title, group) in zip(panels.flat, groups, strict=True):
        names = [f"{package(row)}: {row['call']}" for row in group]
        bars = axes.barh(names, [row["seconds"] for row in group], color=list(map(colour, group)), log=True)
        axes.bar_label(bars, list(map(duration, group)), padding=3, fontsize=9)
        axes.set_title(title, loc="left", fontsize=10, fontweight="bold")
        axes.invert_yaxis()
        axes.spines[["top", "right"]].set_visible(False)
    seconds = [row["seconds"] for row in rows]
    axes.set(xlabel="seconds (log scale)", xlim=(min(seconds) / 3, max(seconds) * 5))
    legend = [Patch(color=value, label=label) for label, value in COLOURS.items()]
    figure.legend(handles=legend, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not RESULTS.exists():
        sys.exit(f"run make bench-peers first, then: python {sys.argv[0]} PLOT.png")
    results = json.loads(RESULTS.read_text())
    plot(results, sys.argv[1])
    print(table(results))
