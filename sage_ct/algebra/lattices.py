"""Integer lattices of shifts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from .._sage import QQ, ZZ, matrix
from .polynomials import Vector, combine, common_denominator, scaled, unit_vector

Basis = tuple[Vector, ...]


def dot(a: Sequence[Any], b: Sequence[Any]) -> Any:
    """Return the scalar product."""
    return sum(s * t for s, t in zip(a, b))


def integral(vector: Vector) -> Vector:
    """Return the least positive integer multiple of ``vector`` that is integral."""
    return tuple(int(e) for e in scaled(common_denominator(map(QQ, vector)), vector))


def pivot(vector: Vector) -> int:
    """Return the position of the first nonzero entry."""
    return next(i for i, entry in enumerate(vector) if entry)


def _rows(integer_matrix: Any) -> Basis:
    return tuple(tuple(map(int, row)) for row in integer_matrix)


def hermite_basis(vectors: Sequence[Vector]) -> Basis:
    """Return the Hermite form of independent integer vectors."""
    if len(vectors) == 1:
        return (scaled(1 if vectors[0][pivot(vectors[0])] > 0 else -1, vectors[0]),)
    return _rows(matrix(ZZ, vectors).hermite_form()) if vectors else ()


@lru_cache(maxsize=1024)
def adapted_basis(subspace: Basis, dimension: int) -> tuple[Basis, Basis]:
    """Return a basis of ``Z^dimension`` that starts with one of its points in ``subspace``.

    The second result is the dual basis: the linear forms that give the coordinates.
    """
    if not subspace:
        units = tuple(unit_vector(dimension, i) for i in range(dimension))
        return units, units
    columns = matrix(ZZ, [integral(vector) for vector in subspace]).transpose()
    _, forms = columns.hermite_form(transformation=True)
    return _rows(forms.inverse_of_unit().transpose()), _rows(forms)


def shortened(vector: Vector, lattice: Sequence[Vector]) -> Vector:
    """Subtract points of ``lattice`` from ``vector`` for as long as one basis step shortens it."""
    improved = True
    while improved:
        improved = False
        for step in lattice:
            along, length = ZZ(dot(vector, step)), ZZ(dot(step, step))
            if 2 * abs(along) > length:
                vector = combine((1, -int((along / length).round())), (vector, step))
                improved = True
    return vector
