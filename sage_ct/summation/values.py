"""Exact values of a sum: by direct addition, and by its recurrence."""

from __future__ import annotations

from typing import Any, Callable, Sequence

from .._sage import QQ, ZZ, Number, Polynomial, PolynomialRing, matrix
from ..algebra import towers
from ..algebra.fractions import Fraction
from ..algebra.space import Space
from ..progress import report
from ..telescoping.operators import Operator
from .poles import pole_error
from .regions import Region


def total(values: Sequence[Number], zero: Number) -> Number:
    """Add fractions in a balanced tree, which keeps their denominators small for longest."""
    while len(values) > 8:
        values = [sum(values[k : k + 8], zero) for k in range(0, len(values), 8)]
    return sum(values, zero)


def added(space: Space, terms: Sequence[Fraction], region: Region, n: int, with_n: bool = True) -> Number:
    """Add ``terms`` over ``region``, point by point; a pole is a :class:`PoleError`."""
    ring, zero = space.ring, space.values.zero()
    if not region.indices:
        present = any(True for _ in region.points(n))
        return total([space.function_at(space.to_function(f), n) for f in terms if present], zero)
    *outer, last = (ring.gen(i) for i in region.indices)
    line = PolynomialRing(space.scalars if space.parameters else ring.base_ring(), str(last))
    quotients = [(f, f.numerator, f.expanded_denominator()) for f in terms]
    rows = []
    for fixed, values in region.rows(n):
        point = {v: ring(c) for v, c in zip((ring.gen(0), *outer), (n, *fixed))}
        for f, *parts in quotients:
            above, below = (_on_line(ring(p.subs(point)), last, line) for p in parts)
            try:
                rows.append(total([above(k) / below(k) for k in map(ZZ, values)], zero))
            except ZeroDivisionError:
                k = next(k for k in values if not below(k))
                q = next(q for q in f.denominator if not q.subs({**point, last: ring(k)}))
                raise pole_error(space, q, (n, *fixed, k), with_n=with_n) from None
    return total(rows, zero)


def _on_line(p: Polynomial, variable: Polynomial, line: Any) -> Polynomial:
    base = p.base_ring()
    if line.base_ring() is not base:
        return towers.nest(p, line, base)
    position = p.parent().gens().index(variable)
    return line({e[position]: c for e, c in p.dict().items()})


class Unrolling:
    """The values of a sequence whose ``operator`` holds from ``start`` on.

    ``direct`` gives the values that the recurrence does not determine.
    """

    def __init__(self, space: Space, operator: Operator, start: int, direct: Callable[[int], Number]) -> None:
        self._space = space
        self._operator = operator
        self._order = max(operator)
        self._start = start
        self._direct = direct
        self._known: list[Number] = []

    def __call__(self, n: int) -> Number:
        """Return the value at ``n``, remembering all before it."""
        if n < self._start:
            return self._direct(n)
        while (m := len(self._known) - self._order) + self._order <= n - self._start:
            *lower, lead = self._row(self._start + m) if m >= 0 else [0]
            if lead:
                value = -sum((c * v for c, v in zip(lower, self._known[m:])), 0 * lead) / lead
            else:
                value = self._direct(self._start + m + self._order)
            self._known.append(value)
        return self._known[n - self._start]

    def _row(self, n: int) -> list[Number]:
        zero = self._space.values.zero()
        operator, at = self._operator, self._space.scalar_at
        return [at(operator[k], n) if k in operator else zero for k in range(self._order + 1)]

    def leap(self, n: int) -> Number:
        """Return the value at a large ``n``, by a balanced product of companion matrices."""
        first = max(self._start, self._space.past_roots(self._operator[self._order]))
        if n < first + self._order + 100 or self._space.parameters:
            return self(n)
        product, divisor = self._product(first, n)
        return sum(c * self(first + k) for k, c in enumerate(product.row(0))) / divisor

    def _product(self, low: int, high: int) -> tuple[Any, Number]:
        if high - low > 1:
            if high - low > 1000:
                report(f"unrolling the recurrence from {low} to {high}")
            middle = (low + high) // 2
            (a, c), (b, d) = self._product(low, middle), self._product(middle, high)
            return b * a, c * d
        *lower, lead = self._row(low)
        size = self._order
        entries = [lead * (j == i + 1) for i in range(size - 1) for j in range(size)]
        field = self._space.values
        return matrix(ZZ if field is QQ else field, size, size, entries + [-c for c in lower]), lead
