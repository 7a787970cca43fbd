"""The paper's four variants on each case, checked, against the floor and the published times."""

from __future__ import annotations

import statistics
from functools import partial
from typing import Any

from sage_ct import LimitError, telescoper
from sage_ct._sage import QQ

from .cases import TABLE_ROWS, Case
from .measure import goal, in_child, peak_megabytes, require, timed

Row = dict[str, Any]
HEADER = """\
| case | order | floor | RCT₂ | + value | RCT₁ | RCTLM₂ | RCTLM₁ | MB | paper RCT₂ | paper RCT₁ |
|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|"""


def _point(case: Case) -> dict[str, Any]:
    names = case.f.parent().variable_names()
    return {
        name: QQ((k + 2, p)) for k, (name, p) in enumerate(zip(names, (101, 103, 107, 109, 113)))
    }


def _lazy(case: Case) -> Row:
    solve = partial(telescoper, case.f, "x", case.indices)
    row: Row = {"floor": timed(case.f.denominator().factor)[0]}
    row["RCT2"], direct = timed(solve)
    row["RCTLM2"], joined = timed(partial(solve, "lclm"))
    row["value"] = timed(lambda: solve().certificate()(_point(case)))[0]
    row["order"], row["MB"] = direct.order(), peak_megabytes()
    require(direct.coefficients() == joined.coefficients(), f"the algorithms differ on {case.name}")
    if case.telescoper is not None:
        require([c.list() for c in direct.coefficients()] == case.telescoper, case.name)
    require(direct.verify(), f"the certificate of {case.name}")
    return row


def _normalized(case: Case, algorithm: str) -> tuple[float | str, float]:
    def work() -> Any:
        result = telescoper(case.f, "x", case.indices, algorithm)
        return result, result.certificate().normalized()

    try:
        seconds, (result, parts) = timed(work)
    except LimitError:
        return "limit", 0
    memory = peak_megabytes()
    point = _point(case)
    values = tuple(part(*point.values()) for part in parts)
    require(values == result.certificate()(point), f"the normalized certificate of {case.name}")
    return seconds, memory


def measure(case: Case, limit: float) -> Row:
    """Measure one case; each variant has ``limit`` seconds."""
    row = in_child(partial(_lazy, case), 10 * limit)
    require(row is not None, f"{case.name} did not finish")
    for key, algorithm in (("RCT1", "reduction"), ("RCTLM1", "lclm")):
        row[key], memory = in_child(partial(_normalized, case, algorithm), limit) or (
            f"> {limit:g}",
            0,
        )
        row["MB"] = max(row["MB"], memory)
    return {
        **row,
        "name": case.name,
        "published": case.published,
        "on_file": case.telescoper is not None,
    }


def line(row: Row) -> str:
    """Return a row of the table, in Markdown."""
    times = [row[key] for key in ("floor", "RCT2", "value", "RCT1", "RCTLM2", "RCTLM1")]
    cells = [t if isinstance(t, str) else f"{t:.4f}" if t < 0.01 else f"{t:.3f}" for t in times]
    paper = [
        f"{row['published'][key]:,.3f}" if row["published"] else "" for key in ("RCT2", "RCT1")
    ]
    return (
        "| "
        + " | ".join([row["name"], str(row["order"]), *cells, f"{row['MB']:.0f}", *paper])
        + " |"
    )


def goals(rows: list[Row]) -> None:
    """Print the goals that the measured rows bear on."""
    table = [row for row in rows if row["published"]]
    on_file = [row for row in rows if row["on_file"]]
    if table:
        count = f"{len(table)} of {TABLE_ROWS} rows"
        ratio = statistics.geometric_mean(row["RCT2"] / row["floor"] for row in table)
        goal(f"telescoper over floor, geometric mean of {count}", ratio, 30, "×")
        goal("telescoper, slowest row", max(row["RCT2"] for row in table), 1, " s")
        goal("telescoper, these rows together", sum(row["RCT2"] for row in table), 60, " s")
        times = [
            (float("inf") if isinstance(row[key], str) else row[key], row["published"][key])
            for row in table
            for key in ("RCT1", "RCTLM1")
        ]
        goal("normalised certificate, slowest row", max(ours for ours, _ in times), 120, " s")
        goal(
            "normalised certificate, most memory", max(row["MB"] for row in table) / 1024, 4, " GB"
        )
        if gains := [theirs / ours for ours, theirs in times if theirs > 100]:
            goal(
                "normalised certificate, least gain on a published time over 100 s",
                min(gains),
                50,
                "×",
                True,
            )
    if others := [row["RCT2"] for row in on_file if not row["published"]]:
        goal("telescoper, slowest other case on file", max(others), 2, " s")
    if on_file:
        alone = sum(row["RCT2"] for row in on_file)
        count = f"{len(on_file)} cases together"
        goal(
            f"with certificate and one value, over telescoper alone, {count}",
            sum(row["value"] for row in on_file) / alone,
            3,
            "×",
        )
        goal(
            f"LCLM version over direct one, {count}",
            sum(row["RCTLM2"] for row in on_file) / alone,
            3,
            "×",
        )


def plot(rows: list[Row], path: str) -> None:
    """Plot our times against the published ones."""
    from matplotlib.figure import Figure

    table = [row for row in rows if row["published"]]
    figure = Figure(figsize=(8, 5.5), layout="constrained")
    axes = figure.subplots()
    for key, label, marker, color in (
        ("RCT2", "telescoper", "o", "#1f66b0"),
        ("RCT1", "with normalised certificate", "s", "#c2362b"),
    ):
        places = range(len(table))
        axes.plot(
            [row[key] for row in table], places, marker, color=color, label=f"sage_ct: {label}"
        )
        published = [row["published"][key] for row in table]
        axes.plot(
            published,
            places,
            marker,
            color=color,
            fillstyle="none",
            label=f"paper (another machine): {label}",
        )
    axes.set_yticks(range(len(table)), [row["name"] for row in table])
    axes.set(xscale="log", xlabel="seconds", ylabel="(m, n, ξ, ζ)")
    axes.invert_yaxis()
    axes.grid(color="0.9")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(path, dpi=100)
