"""Linear changes of coordinates, as products of shears."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from .._sage import QQ, Polynomial
from .fractions import Fraction
from .lattices import pivot
from .polynomials import Vector, combine, translate


class Shear(NamedTuple):
    """The coordinates in which each of some ``directions`` is the axis of its first variable.

    The directions are in reduced echelon form. Up to a scaling of the variables, which no
    step needs, this is the paper's map phi.
    """

    directions: tuple[Vector, ...]

    def polynomial(self, p: Polynomial, sign: int = 1) -> Polynomial:
        """Write ``p`` in the new coordinates; ``sign=-1`` goes back."""
        variables = p.parent().gens()
        amounts: list[Polynomial] = [0] * len(variables)
        for direction in self.directions:
            axis = pivot(direction)
            for i in range(axis + 1, len(variables)):
                if direction[i]:
                    amounts[i] += variables[axis] * (sign * direction[i])
        return translate(p, tuple(amounts))

    def fraction(self, f: Fraction, sign: int = 1) -> Fraction:
        """Write ``f`` in the new coordinates; ``sign=-1`` goes back."""
        if all(sum(map(bool, direction)) == 1 for direction in self.directions):
            return f
        return f.mapped(partial(self.polynomial, sign=sign))

    def vector(self, shift: Vector) -> Vector:
        """Write a shift in the new coordinates."""
        axes = [pivot(direction) for direction in self.directions]
        rest = combine([1] + [-shift[axis] for axis in axes], [shift, *self.directions])
        return tuple(shift[i] if i in axes else entry for i, entry in enumerate(rest))


def shear_along(basis: Sequence[Vector]) -> Shear:
    """Return the shear that lays the span of an echelon ``basis`` along coordinate axes."""
    directions: list[Vector] = []
    for vector in reversed(basis):
        weights = [1] + [-vector[pivot(known)] for known in directions]
        vector = combine(weights, [vector, *directions])
        directions.insert(0, tuple(QQ(entry) / vector[pivot(vector)] for entry in vector))
    return Shear(tuple(directions))


class Frame(NamedTuple):
    """The coordinates reached from the user's by some shears, one after the other."""

    shears: tuple[Shear, ...] = ()

    def then(self, shear: Shear) -> Frame:
        """Return this frame followed by ``shear``."""
        return Frame((*self.shears, shear))

    def enter(self, f: Fraction) -> Fraction:
        """Write ``f``, given in the user's coordinates, in this frame."""
        for shear in self.shears:
            f = shear.fraction(f)
        return f

    def leave(self, f: Fraction) -> Fraction:
        """Write ``f``, given in this frame, in the user's coordinates."""
        for shear in reversed(self.shears):
            f = shear.fraction(f, -1)
        return f

    def leave_factor(self, p: Polynomial) -> Polynomial:
        """Write an irreducible polynomial in the user's coordinates, normalized."""
        return next(iter(self.leave(Fraction(p.parent().one(), {p: 1})).denominator))

    def vector(self, shift: Vector) -> Vector:
        """Write a shift, given in the user's coordinates, in this frame."""
        for shear in self.shears:
            shift = shear.vector(shift)
        return shift
