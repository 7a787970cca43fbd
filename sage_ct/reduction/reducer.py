"""The reduction of a rational function modulo differences, for any number of indices.

One level of the recursion works modulo a lattice of shifts, with ``z`` its last variable:

1. Take partial fractions in ``z``. The polynomial part is summable.
2. Shift each ``a/d^j`` so that ``d`` becomes the representative of its orbit.
3. If no shift fixes ``d``, that is a leaf. Otherwise lay the stabiliser of ``d`` along
   coordinate axes and reduce ``a`` modulo that smaller lattice.

With one index this is Abramov's reduction, and with two the bivariate one of the paper.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from .._sage import Polynomial
from ..algebra.fractions import Fraction
from ..algebra.frames import Frame, shear_along
from ..algebra.lattices import Basis, hermite_basis, pivot
from ..algebra.orbits import Location, locate
from ..algebra.partial_fractions import polar_part, polynomial_part
from ..algebra.polynomials import Vector, combine, normalize, scaled, simplicity
from ..algebra.space import Space
from ..progress import report
from .moves import Move
from .remainder import Leaf

# The number of factors that are asked for their direction when a frame is chosen.
_FRAME_VOTERS = 12


class OrbitMet(NamedTuple):
    """The representative at the end of a ``path``, and the shifts that took poles to it."""

    frame: Frame
    path: tuple[Polynomial, ...]
    stabiliser: Basis
    shifts: list[Vector]


class _Level:
    """A lattice of shifts below a path of poles, and the orbits met there so far."""

    def __init__(
        self, basis: Basis, frame: Frame, path: tuple[Polynomial, ...], exponents: tuple[int, ...]
    ) -> None:
        self.basis = basis  # in Hermite form, in the user's coordinates
        self.frame = frame
        self.path = path
        self.exponents = exponents
        self.steps = [frame.vector(shift) for shift in basis]
        self.orbits: dict[Hashable, _Orbit] = {}
        self.placed: dict[Polynomial, tuple[_Orbit, Vector]] = {}

    def place(self, d: Polynomial) -> tuple[_Orbit, Vector]:
        """Return the orbit of ``d``, and the steps that take ``d`` to its representative."""
        if d not in self.placed:
            location = locate([d], self.steps)
            if location.orbit not in self.orbits:
                self.orbits[location.orbit] = _Orbit(self, d, location)
            orbit = self.orbits[location.orbit]
            self.placed[d] = orbit, location.shift_to(orbit.location)
        return self.placed[d]


class _Orbit:
    """The orbit of a pole, represented by the first of its members that was met."""

    def __init__(self, level: _Level, d: Polynomial, location: Location) -> None:
        self.location = location
        self.stabiliser = hermite_basis([combine(s, level.basis) for s in location.stabiliser])
        self.shear = shear_along([level.frame.vector(shift) for shift in self.stabiliser])
        self.frame = level.frame.then(self.shear)
        self.pole = normalize(self.shear.polynomial(d))[1]
        self.path = (*level.path, self.pole)
        self._exponents = level.exponents
        self.levels: dict[int, _Level] = {}

    def level(self, j: int) -> _Level:
        """Return the level that reduces the numerators of ``1/pole^j``."""
        if j not in self.levels:
            self.levels[j] = _Level(self.stabiliser, self.frame, self.path, (*self._exponents, j))
        return self.levels[j]


class Reducer:
    """A reduction that remembers its representatives, and is therefore a linear map.

    With ``primary`` the recursion stops after its first level.
    """

    def __init__(self, space: Space, frame: Frame | None = None, primary: bool = False) -> None:
        self._ring = space.ring
        self._top = _Level(space.index_steps, frame or Frame(), (), ())
        self._primary = primary

    def reduce(self, terms: Sequence[Fraction], moves: list[Move] | None = None) -> list[Leaf]:
        """Return leaves, some of which may be zero, that add up to the remainder of ``terms``.

        If ``moves`` is a list, moves that add up to the rest are appended to it.
        """
        leaves: dict[_Orbit, Leaf] = {}
        for count, term in enumerate(terms, 1):
            report(f"reducing fraction {count} of {len(terms)}")
            self._reduce(self._top, self._top.frame.enter(term), leaves, moves)
        return list(leaves.values())

    def orbits_met(self) -> list[OrbitMet]:
        """Return the orbits of all levels, each with the shifts of the poles met on it."""
        result, levels = [], [self._top]
        while levels:
            level = levels.pop(0)
            for orbit in level.orbits.values():
                shifts = [
                    combine(s, level.basis) for other, s in level.placed.values() if other is orbit
                ]
                result.append(OrbitMet(orbit.frame, orbit.path, orbit.stabiliser, shifts))
                levels += orbit.levels.values()
        return result

    def _reduce(
        self, level: _Level, f: Fraction, leaves: dict[_Orbit, Leaf], moves: list[Move] | None
    ) -> None:
        z = self._ring.gen(pivot(level.basis[-1]))
        if moves is not None and (polynomial := polynomial_part(f, z)):
            moves.append(Move.summing(level.frame.leave(polynomial), level.basis[-1]))
        poles = [d for d in f.denominator if d.degree(z) > 0]
        for d in sorted(poles, key=simplicity):
            report(f"reducing at a pole of degree {d.degree()}")
            orbit, counts = level.place(d)
            # Shift first: the factors of f are far smaller than its partial fractions.
            moved = orbit.shear.fraction(f.shifted(combine(counts, level.steps)))
            parts = {0: moved}
            descends = bool(orbit.stabiliser) and not self._primary
            records = moves is not None and any(counts)
            if descends or records:
                polar = polar_part(moved, orbit.pole, z)
                parts = {j: a.over({orbit.pole: j}) for j, a in polar.items()}
            for j, part in parts.items():
                if moves is not None and records:
                    back = scaled(-1, combine(counts, level.basis))
                    moves.append(Move.of(orbit.frame.leave(part), back))
                if descends:
                    self._reduce(orbit.level(j), part, leaves, moves)
                else:
                    empty = Leaf(orbit.frame, orbit.path, level.exponents, z, [])
                    leaves.setdefault(orbit, empty).sources.append(part)


def frame_for(space: Space, terms: Sequence[Fraction]) -> Frame:
    """Choose coordinates in which the largest factors of ``terms`` lose a variable.

    If they are constant along a direction that moves x, that direction becomes an axis.
    Any frame gives a correct reduction; this one saves a whole dimension.
    """
    if not space.has_x:
        return Frame()
    factors = space.poles(list({q: 0 for term in terms for q in term.denominator}))
    large = sorted((q for q in factors if q.degree() > 1), key=lambda q: -q.degree())
    voters: list[Polynomial] = []
    chosen = None
    for q in large[:_FRAME_VOTERS]:
        if (direction := space.directions([*voters, q])[1]) is not None:
            voters.append(q)
            chosen = direction
    return Frame() if chosen is None else Frame((shear_along([chosen]),))
