"""Split a function into simpler fractions without giving it any new pole in the indices.

Partial fractions in one index would: ``1/((n + j)(i + j))`` gets a pole at ``i = n``.
"""

from __future__ import annotations

from collections.abc import Sequence

from .._sage import QQ, Polynomial, matrix
from .fractions import Fraction, collect
from .lattices import dot
from .partial_fractions import partial_fractions
from .polynomials import pseudo_divide, simplicity
from .space import Space


def split(space: Space, terms: Sequence[Fraction]) -> list[Fraction]:
    """Return fractions with the same sum, each with as few poles as can be had this way.

    With linear poles only, each result has fewer independent poles than there are indices,
    and so is summable, or else has a numerator that is free of the indices.
    """
    if len(space.indices) == 1:
        z = space.ring.gen(space.indices[0])
        return collect(part for term in collect(terms) for part in partial_fractions(term, z))
    done: list[Fraction] = []
    while terms := collect(terms):
        pending: list[Fraction] = []
        for term in terms:
            finished, unfinished = _split_once(space, term)
            done += finished
            pending += unfinished
        terms = pending
    return collect(done)


def _without(f: Fraction, pole: Polynomial, numerator: Polynomial) -> Fraction:
    """Return ``numerator * pole`` over the denominator of ``f``."""
    lowered = {q: e - (q == pole) for q, e in f.denominator.items()}
    return Fraction(numerator, {q: e for q, e in lowered.items() if e})


def _split_once(space: Space, f: Fraction) -> tuple[list[Fraction], list[Fraction]]:
    variables = [space.ring.gen(i) for i in space.indices]
    poles = sorted(space.poles(list(f.denominator)), key=simplicity)
    slopes = {q: [q.monomial_coefficient(v) for v in variables] for q in poles if q.degree() == 1}
    planes = [q for q, slope in slopes.items() if all(c in QQ for c in slope)]
    normals = matrix(QQ, len(planes), len(variables), [slopes[q] for q in planes])
    echelon = normals.transpose().echelon_form()
    pivots = echelon.pivots()
    if len(pivots) < len(planes):
        # The first dependent plane, less a combination of earlier ones, is free of the indices.
        k = next(k for k in range(len(planes)) if k not in pivots)
        weights = {planes[j]: -echelon[j, k] for j in range(k) if echelon[j, k]}
        rest = planes[k] + sum(weight * q for q, weight in weights.items())
        parts = [_without(f, q, f.numerator * weight) for q, weight in weights.items()]
        if not rest:
            return [], [-part.over({planes[k]: 1}) for part in parts]
        inverse = Fraction.quotient(space.ring.one(), rest)
        return [], [part * inverse for part in [*parts, _without(f, planes[k], f.numerator)]]
    if len(planes) < max(len(variables), len(poles)):
        return [f], []
    # The planes are coordinates: expand the numerator around the point where they meet.
    rows = normals.inverse().rows()
    numerator, quotients = f.numerator, []
    for v, row in zip(variables, rows):
        quotient, numerator, _ = pseudo_divide(numerator, dot(row, planes), v)
        quotients.append(quotient)
    parts = [_without(f, q, dot(column, quotients)) for q, column in zip(planes, zip(*rows))]
    return [Fraction(numerator, f.denominator)], parts
