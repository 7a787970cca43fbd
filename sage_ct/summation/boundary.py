"""Apply a telescoper to a sum, and get sums with fewer indices.

Every step is an identity between sums over finite sets of points, which holds for all
``n`` from ``geometry.start`` on.
"""

from __future__ import annotations

from typing import Hashable, Iterable, NamedTuple, Sequence

from ..algebra.fractions import Fraction, collect, least_common_denominator
from ..algebra.lattices import integral
from ..algebra.polynomials import Vector, scaled
from ..errors import PoleError
from ..reduction.moves import Move
from ..telescoping.certificates import slid, summation_moves
from ..telescoping.operators import Operator
from .regions import Cell, Region, core_of
from .splitting import split
from .strata import Geometry
from .zeros import Undecided


class Sum(NamedTuple):
    """The sum of ``terms``, none of which has a pole there, over a settled ``region``."""

    region: Region
    terms: list[Fraction]


def restricted(geometry: Geometry, terms: Sequence[Fraction], cells: Iterable[Cell]) -> list[Sum]:
    """Return the sums of ``terms`` over ``cells``."""
    return [Sum(cell.region, [geometry.on(term, cell) for term in terms]) for cell in cells]


def shifted(part: Sum, shift: Vector, weight: Fraction) -> Sum:
    """Return ``weight`` times the sum at ``n + shift[0]``, with its indices shifted too."""
    return Sum(part.region.shifted(shift), [term.shifted(shift) * weight for term in part.terms])


def match_up(geometry: Geometry, sums: Sequence[Sum]) -> tuple[Sum, list[Sum]]:
    """Join sums of one shape on their common range; also return what lies outside it."""
    by_region: dict[Region, list[Fraction]] = {}
    for region, terms in sums:
        by_region.setdefault(region, []).extend(terms)
    joined = {region: terms for region in by_region if (terms := collect(by_region[region]))}
    core = core_of(list(joined) or [sums[0].region])
    outside = [
        layer
        for region, terms in joined.items()
        for layer in restricted(geometry, terms, geometry.layers(region, core))
    ]
    return Sum(core, collect(term for terms in joined.values() for term in terms)), outside


def gathered(geometry: Geometry, sums: Sequence[Sum]) -> list[Sum]:
    """Return sums with the same total, at most one of each shape, the largest first."""
    result: list[Sum] = []
    pending = list(sums)
    while pending:
        size = max(len(part.region.indices) for part in pending)
        shapes: dict[Hashable, list[Sum]] = {}
        for part in pending:
            if len(part.region.indices) == size:
                shapes.setdefault(part.region.shape(), []).append(part)
        pending = [part for part in pending if len(part.region.indices) < size]
        for group in shapes.values():
            core, outside = match_up(geometry, group)
            result += [core] if core.terms else []
            pending += outside
    geometry.avoid(q for part in result for term in part.terms for q in term.denominator)
    return result


def _sides(geometry: Geometry, region: Region, move: Move) -> list[tuple[int, Cell]]:
    """Return the signed cells on which the fraction of ``move`` is left when it is summed."""
    moved = region.shifted(scaled(-1, move.shift))
    core = core_of([region, moved])
    return [(sign, cell) for sign, side in ((1, moved), (-1, region)) for cell in geometry.layers(side, core)]


def without_summable(geometry: Geometry, part: Sum) -> tuple[Sum, list[Sum]]:
    """Split the summand, and sum the terms whose poles some shift of the indices fixes."""
    space = geometry.space.with_indices(part.region.indices)
    kept, lower = [], []
    for term in split(space, part.terms):
        geometry.avoid(term.denominator)
        fixing, _ = space.directions(space.poles(list(term.denominator)))
        if not fixing:
            kept.append(term)
            continue
        move = Move.summing(term, min(map(integral, fixing), key=lambda s: sum(map(abs, s))))
        for sign, cell in _sides(geometry, part.region, move):
            lower += restricted(geometry, [move.fraction * sign], [cell])
    return Sum(part.region, kept), lower


def telescoped(geometry: Geometry, operator: Operator, part: Sum) -> list[Sum]:
    """Apply a telescoper of the summand to a sum; the results have fewer indices.

    Each term is shifted along with its poles where it can be, so that only points of its
    own range occur. What is then left on the common range is summable, and mostly zero.
    """
    space = geometry.space.with_indices(part.region.indices)
    periods: dict[Vector, list[Fraction]] = {}
    for term in part.terms:
        _, direction = space.directions(space.poles(list(term.denominator)))
        periods.setdefault(integral(direction or space.x_step()), []).append(term)
    weights = {k: Fraction(space.from_scalar(c)) for k, c in operator.items()}
    lower: list[Sum] = []
    for residue in sorted({k % part.region.modulus for k in operator}):
        cores = []
        for period, terms in periods.items():
            copies = [
                shifted(Sum(part.region, terms), slid(space, k, period), weight)
                for k, weight in weights.items()
                if k % part.region.modulus == residue
            ]
            core, outside = match_up(geometry, copies)
            cores.append(core)
            lower += outside
        core, outside = match_up(geometry, cores)
        lower += outside + _summed(geometry, core)
    return lower


def _summed(geometry: Geometry, part: Sum) -> list[Sum]:
    """Return the boundary terms of a sum whose summand is summable."""
    part, lower = without_summable(geometry, part)
    space = geometry.space.with_indices(part.region.indices)
    moves = summation_moves(space, part.terms)
    factors = least_common_denominator(move.fraction for move in moves)
    geometry.avoid(factors)
    theta = geometry.transversal(space.poles(list(factors)), space.indices)
    for move in moves:
        poles = space.poles(list(move.fraction.denominator))
        for sign, side in _sides(geometry, part.region, move):
            try:
                cells = geometry.strata(side, poles, theta)
            except Undecided:
                raise PoleError(
                    "no proof was found of where the factors "
                    f"{', '.join(map(str, poles))} of the certificate vanish on the boundary"
                ) from None
            lower += [
                Sum(cell.region, [geometry.constant_term(move.fraction, cell, theta) * sign])
                for cell in cells
            ]
    return lower
