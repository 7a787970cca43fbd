"""The recurrence of a sum: telescope it, then all its boundary sums at once, and so on."""

from __future__ import annotations

from math import gcd, lcm
from typing import Any, NamedTuple, Sequence

from ..algebra.fractions import Fraction, collect
from ..algebra.polynomials import lcm_of, unit_vector
from ..algebra.space import Space
from ..errors import NoTelescoperError
from ..progress import report
from ..telescoping.operators import Operator
from ..telescoping.reduction_ct import Telescoping
from ..telescoping.sequences import Periodic, annihilator, basis_of, order_bound_of
from .boundary import Sum, gathered, restricted, shifted, telescoped, without_summable
from .inequalities import system
from .notation import sum_notation
from .regions import Cell, Region
from .strata import Geometry
from .values import total


class Stage(NamedTuple):
    """One factor of a recurrence, and the sequences that span its solutions."""

    operator: Operator
    sequences: list[Periodic]


def _stage(geometry: Geometry, sequences: Sequence[Periodic]) -> Stage:
    basis = basis_of(geometry.space, sequences)
    geometry.limits.check("max_order", order_bound_of(basis), "the order bound is")
    return Stage(annihilator(geometry.space, basis), basis)


def _sequences_of(space: Space, part: Sum, shown: Sum) -> list[Periodic]:
    """Return what an operator must annihilate to telescope a sum on each class of ``n``."""
    region = part.region
    try:
        sequences = Telescoping(space.with_indices(region.indices), part.terms).sequences
    except NoTelescoperError as error:
        message = f"in the sum {sum_notation(space, shown)}, {error}"
        raise NoTelescoperError(message, error.factor) from None
    result = []
    for period, numerators, denominator in sequences:
        common = lcm(period, region.modulus)
        for turn in range(gcd(period, region.modulus)):
            classes = {m: (m + turn) % period for m in range(region.residue, common, region.modulus)}
            if kept := {m: numerators[c] for m, c in classes.items() if c in numerators}:
                result.append(Periodic(common, kept, denominator))
    return result


def descend(geometry: Geometry, sums: Sequence[Sum], size: int) -> tuple[Stage, list[Sum]]:
    """Telescope the sums that have ``size`` indices, and apply that operator to the total."""
    space = geometry.space
    top, lower, sequences = [], [], []
    for part in sums:
        if len(part.region.indices) < size:
            lower.append(part)
            continue
        kept, summed = without_summable(geometry, part)
        top.append(kept)
        lower += summed
        sequences += _sequences_of(space, kept, part)
    stage = _stage(geometry, sequences)
    result = [
        shifted(part, space.x_step(k), Fraction(space.from_scalar(c)))
        for part in gathered(geometry, lower)
        for k, c in stage.operator.items()
    ]
    for count, part in enumerate(top, 1):
        report(f"telescoping sum {count} of {len(top)} with {size} indices")
        result += telescoped(geometry, stage.operator, part) if part.terms else []
    return stage, gathered(geometry, result)


def renamed(geometry: Geometry, part: Sum) -> Sum:
    """Give a sum the first indices, so that it can meet and cancel others of its shape."""
    old = part.region.indices
    new = tuple(range(1, len(old) + 1))
    if old == new:
        return part
    width = len(part.region.constraints[0])
    sources = [0, *old, *(i for i in range(1, width) if i not in old)]
    constraints = system(tuple(form[i] for i in sources) for form in part.region.constraints)
    region = Region(constraints, new, part.region.modulus, part.region.residue)
    images = tuple(unit_vector(width, sources.index(i)) for i in range(width))
    return restricted(geometry, part.terms, [Cell(region, images)])[0]


def rational_total(space: Space, sums: Sequence[Sum]) -> list[Any]:
    """Add sums without indices: return a function of ``n`` for each class of a least period."""
    zero = space.functions.zero()
    totals = [total([space.to_function(f) for f in collect(part.terms)], zero) for part in sums]
    period = lcm(*(part.region.modulus for part in sums))
    classes = [
        total([f for f, (region, _) in zip(totals, sums) if n % region.modulus == region.residue], zero)
        for n in range(period)
    ]
    least = next(m for m in range(1, period + 1) if classes[m:] + classes[:m] == classes)
    return classes[:least]


def last_stage(geometry: Geometry, classes: Sequence[Any]) -> Stage:
    """Return the annihilator of a sequence that is rational on each class of ``n``."""
    common = lcm_of(f.denominator() for f in classes)
    numerators = {c: f.numerator() * (common // f.denominator()) for c, f in enumerate(classes) if f}
    sequences = [Periodic(len(classes), numerators, common)] if numerators else []
    return _stage(geometry, sequences)
