"""Solve a factored recurrence in polynomials of harmonic numbers, or show that it cannot be.

If a sequence is such a polynomial, so is its image under every operator. So the factors
of its recurrence are undone from the last to the first, and the first failure is final.
"""

from __future__ import annotations

from math import gcd, lcm
from typing import Any, Callable

from .._sage import QQ, Number, matrix
from ..algebra.partial_fractions import polar_part
from ..algebra.polynomials import involves
from ..algebra.space import Space
from ..limits import Limits
from ..reduction.moves import Move
from ..reduction.reducer import Reducer
from ..reduction.remainder import Leaf
from ..telescoping.operators import Operator, left_cofactor, normalized, product
from ..telescoping.sequences import Periodic, annihilator
from .harmonic import Generator, Harmonic, Monomial
from .recurrence import Stage
from .values import total


def _reduce(space: Space, c: Any, step: int, moves: list[Move] | None = None) -> list[Leaf]:
    """Return the leaves of Abramov's reduction of ``c`` with respect to ``n -> n + step``."""
    reducer = Reducer(space.with_indices([0]), shifts=(space.x_step(step),))
    return [leaf for leaf in reducer.reduce([space.from_function(c)], moves) if not leaf.is_zero()]


def _harmonic_weights(space: Space, c: Any, step: int) -> dict[Generator, Any] | None:
    """Return the weights of the harmonic numbers whose differences make ``c`` summable."""
    n = space.ring.gen(0)
    residues: dict[tuple[int, Number], Any] = {}  # of 1/(n + shift)^m, by (m, shift mod step)
    for leaf in _reduce(space, c, step):
        (d,) = leaf.path
        if d.degree() > 1 or involves(d, space.parameters) or d.constant_coefficient() not in QQ:
            return None
        shift = QQ(d.constant_coefficient() / d.lc())
        for m, a in polar_part(leaf.fraction(), d, n).items():
            residues[m, shift - step * (shift / step).floor()] = space.to_function(a) / d.lc() ** m
    weights = {}
    while residues:
        # The difference of H_(a n)^(m) has the residue a^-m at each multiple of 1/a.
        m, shift = max(residues, key=lambda key: key[1].denominator())
        a, residue = int(shift.denominator()), residues[m, shift]
        weights[a, m] = residue * a**m
        for j in range(a * step):
            key = m, QQ((j, a))
            if rest := residues.pop(key, 0) - residue:
                if gcd(j, a) == 1:
                    return None
                residues[key] = rest
    return weights


def _rational_antidifference(space: Space, c: Any, step: int, limits: Limits) -> Any | None:
    moves: list[Move] = []
    if _reduce(space, c, step, moves):
        return None
    terms = []
    for move in moves:
        count, u = move.shift[0] // step, space.to_function(move.fraction)
        limits.check("max_terms", count**2, "the size of a rational part of the closed form is")
        span = range(min(count, 0), max(count, 0))
        terms += [space.shift_function(u if count > 0 else -u, k * step) for k in span]
    return total(terms, space.functions.zero())


def antidifference(g: Harmonic, step: int, limits: Limits) -> Harmonic | None:
    """Return ``y`` with ``y(n + step) - y(n) = g(n)``, or ``None`` if the class holds none.

    Of the part of ``g`` of top degree, what is not summable must come from a part of ``y``
    of the next degree with constant coefficients, which Euler's identity recovers.
    """
    space, difference = g.space, {step: 1, 0: -1}
    y = Harmonic(space)
    for degree in range(g.degree(), -1, -1):
        higher: list[tuple[Monomial, Any]] = []
        for monomial, c in g.terms.items():
            if len(monomial) == degree:
                if (weights := _harmonic_weights(space, c, step)) is None:
                    return None
                higher += [((*monomial, h), w / (degree + 1)) for h, w in weights.items()]
        g -= Harmonic(space, higher).under(difference)
        same = [
            (monomial, _rational_antidifference(space, c, step, limits))
            for monomial, c in g.terms.items()
            if len(monomial) == degree
        ]
        if any(c is None for _, c in same):
            return None
        g -= Harmonic(space, same).under(difference)
        y += Harmonic(space, higher + same)
    return y


def _particular(stage: Stage, g: Harmonic, limits: Limits) -> tuple[Harmonic, list[Any]] | None:
    """Return ``y`` and a basis such that every solution of ``L y = g`` is ``y`` plus a combination.

    The operator is first replaced by a left multiple in ``S^step`` that has only rational
    solutions, and so is a product of differences and multiplications.
    """
    space = g.space
    step = lcm(*(sequence.period for sequence in stage.sequences))
    functions = [p / s.denominator for s in stage.sequences for p in s.numerators.values()]
    basis, chain, lead = [], [], space.functions.one()
    images = list(functions)
    for k, function in enumerate(functions):
        if r := images[k]:
            basis.append(function)
            chain.append(r)
            lead = space.shift_function(lead / r, step)
            images[k + 1 :] = [space.shift_function(f / r, step) - f / r for f in images[k + 1 :]]
    multiple = annihilator(space, [Periodic(step, {0: f.numerator()}, f.denominator()) for f in basis])
    cofactor, scale = left_cofactor(space, multiple, stage.operator)
    y = g.under(cofactor) * (lead / (scale * multiple[max(multiple)]))
    for r in reversed(chain):
        if (summed := antidifference(y, step, limits)) is None:
            return None
        y = summed * r
    return y, basis


def solve(
    stage: Stage, g: Harmonic, values: Callable[[int], Number], start: int, limits: Limits
) -> tuple[Harmonic, int] | None:
    """Find the sequence ``values``, which ``stage`` maps to ``g`` from ``start`` on.

    Return it with the ``n`` from which it is proved, or ``None`` if it is not in the class.
    """
    space, operator = g.space, stage.operator
    if (found := _particular(stage, g, limits)) is None:
        return None
    y, basis = found
    singular = [operator[0], operator[max(operator)], *(f.denominator() for f in basis)]
    start = max(start, y.past_poles(), g.past_poles(), *map(space.past_roots, singular))
    points = range(start, start + max(max(operator), len(basis)))
    while True:
        rows = [[*(space.function_at(f, n) for f in basis), values(n) - y.at(n)] for n in points]
        echelon = matrix(space.values, len(rows), len(basis) + 1, rows).echelon_form()
        if len(basis) in echelon.pivots():
            return None
        if len(echelon.pivots()) == len(basis):
            break
        points = range(start, points.stop + len(basis))
    y += Harmonic(space, [((), f * echelon[k, -1]) for k, f in enumerate(basis)])
    # The proof: y satisfies the recurrence, and has its initial values.
    return None if y.under(operator) - g else (y, start)


def least_annihilator(y: Harmonic) -> Operator:
    """Return the recurrence of least order of ``y``: one factor for each degree, from the top."""
    space = y.space
    result = {0: space.scalars.one()}
    while y:
        top = [c for monomial, c in y.terms.items() if len(monomial) == y.degree()]
        factor = annihilator(space, [Periodic(1, {0: c.numerator()}, c.denominator()) for c in top])
        y, result = y.under(factor), product(space, factor, result)
    return normalized(result)
