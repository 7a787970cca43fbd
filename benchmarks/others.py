"""Growth, the comparison with ore_algebra, and definite sums."""

from __future__ import annotations

from functools import partial
from typing import Any

from sage_ct import decompose, definite_sum, is_summable, telescoper
from sage_ct._sage import QQ, ZZ
from sage_ct.telescoping.ore import ORE_ALGEBRA

from .cases import Case, drawn, from_entry, on_file
from .measure import goal, in_child, require, rounded, timed


def growth() -> None:
    """Measure how the time grows with the period and with a shift."""
    times = []
    for xi in (16, 160):
        case = drawn(3, 2, xi, 3)
        seconds, result = timed(partial(telescoper, case.f, "x", case.indices))
        require(result.verify(), f"the certificate of {case.name}")
        times.append((seconds, result.order()))
    (short, low), (long, high) = times
    goal(f"(3, 2, 160, 3), order {high}, over (3, 2, 16, 3), order {low}", long / short, 20, "×")

    def check(f: str) -> None:
        require(is_summable(f, "y,z") and decompose(f, "y,z").verify(), f)

    near, far = (
        timed(partial(check, f"1/(y^2+z^2) - 1/((y+{s})^2+z^2)"), 51)[0] for s in (10, 10**9)
    )
    goal("is_summable and verify, a shift of 10⁹ over one of 10", far / near, 1.2, "×")


def _peer(case: Case) -> tuple[float, int] | str:
    from ore_algebra import OreAlgebra

    ring = case.f.parent().ring().change_ring(ZZ)
    scale = case.f.numerator().denominator() * case.f.denominator().denominator()
    f = ring(case.f.numerator() * scale) / ring(case.f.denominator() * scale)
    try:
        algebra = OreAlgebra(ring, "Sx", "Sy", "Sz")
        shifts = algebra.gens()

        def work() -> Any:
            operators = []
            for v, shift in zip(ring.gens(), shifts):
                ratio = f.subs({v: v + 1}) / f
                operators.append(ratio.denominator() * shift - ratio.numerator())
            inner = algebra.ideal(operators).ct(shifts[2] - 1, certificates=False)
            plane = inner[0].parent()
            return plane.ideal(inner).ct(plane.gen(1) - 1, certificates=False)

        seconds, (operator,) = timed(work, runs=1)
    except Exception as error:
        return f"fails in this version ({type(error).__name__})"
    return seconds, operator.order()


def peer(limit: float) -> None:
    """Run ore_algebra's ``ct``, twice nested, on the paper's examples."""
    if not ORE_ALGEBRA.is_present():
        print("| ore_algebra's ct | not importable | | skipped |")
        return
    for entry in on_file("telescopers"):
        if not entry["name"].startswith("paper"):
            continue
        case = from_entry(entry)
        ours, result = timed(partial(telescoper, case.f, "x", case.indices))
        outcome = in_child(partial(_peer, case), limit)
        what = f"ore_algebra's ct over our {ours:.4f} s, {case.name}"
        if isinstance(outcome, tuple):
            require(outcome[1] >= result.order(), f"ore_algebra has a lower order for {case.name}")
            what += f" ({outcome[0]:.2f} s)"
            if case.name.endswith(" f2"):
                goal(what, outcome[0] / ours, 100, "×", at_least=True)
                continue
            outcome = f"{rounded(outcome[0] / ours)}×"
        print(f"| {what} | {outcome or f'not done in {limit:g} s'} | | |", flush=True)


def sums() -> None:
    """Find the recurrence and the closed form of each sum on file, and check the recurrence."""
    slowest = {False: 0.0, True: 0.0}
    for entry in on_file("sums"):

        def work(entry: dict[str, Any] = entry) -> Any:
            total = definite_sum(entry["f"], *entry["ranges"])
            return total, total.recurrence(), total.closed_form(), total.valid_from()

        seconds, (total, operator, form, start) = timed(work, runs=1)
        values = [total(n) for n in range(21)]
        require(values[:9] == list(map(QQ, entry["values_from_0"])), entry["name"])
        require((form is not None) == entry["has_harmonic_closed_form"], entry["name"])
        for n in range(start, len(values) - operator.degree()):
            require(not sum(c(n) * v for c, v in zip(operator.list(), values[n:])), entry["name"])
        triple = len(entry["ranges"]) > 2
        slowest[triple] = max(slowest[triple], seconds)
    goal(
        "recurrence and closed form, slowest single or double sum on file", slowest[False], 10, " s"
    )
    goal("recurrence and closed form, the triple sum on file", slowest[True], 60, " s")
    seconds, _ = timed(lambda: definite_sum("1/(i + j - 1)", ("i", 1, "n"), ("j", 1, "n"))(10_000))
    goal("the Hilbert sum at n = 10,000", seconds, 10, " s")
