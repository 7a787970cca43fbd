"""Operators as elements of Sage's Ore polynomial rings and of ore_algebra, and their LCLM."""

from __future__ import annotations

from functools import cached_property, reduce
from typing import Any, Sequence

from .._sage import OrePolynomialRing, Polynomial, PolynomialRing, PythonModule, Ring
from ..algebra.space import Space
from ..errors import SageCTError
from ..progress import report
from .operators import Operator, normalized

ORE_ALGEBRA = PythonModule("ore_algebra")


def field_of_constants(base: Ring, parameters: Sequence[str]) -> Ring:
    """Return the field K: ``base`` with the ``parameters`` adjoined."""
    return PolynomialRing(base, list(parameters)).fraction_field() if parameters else base


def shift_ring(line: Ring) -> Ring:
    """Return ``K(x)[Sx]`` for ``line = K[x]``."""
    field = line.fraction_field()
    return OrePolynomialRing(field, field.hom([field.gen() + 1]), "S" + line.variable_name())


def ore_algebra_ring(line: Ring) -> Ring:
    """Return the algebra of ore_algebra with the shift ``Sx`` over ``line = K[x]``."""
    if not ORE_ALGEBRA.is_present():
        raise SageCTError(
            "this needs the package ore_algebra, which cannot be imported; "
            "operator() gives the same operator in Sage's own Ore polynomial ring"
        )
    from ore_algebra import OreAlgebra

    x = line.gen()
    return OreAlgebra(line, ("S" + line.variable_name(), {x: x + 1}, {}))


class Line:
    """The ring ``K[x]`` with the parameters in K, and the way to and from the scalars."""

    def __init__(self, space: Space) -> None:
        self._scalars = space.scalars
        x, *parameters = space.scalars.variable_names()
        self.ring = PolynomialRing(field_of_constants(space.ring.base_ring(), parameters), x)

    def of(self, operator: Operator) -> list[Polynomial]:
        """Return the dense list of coefficients in ``K[x]``."""
        zero = self.ring.zero()
        return [self._from(operator[k]) if k in operator else zero for k in range(max(operator) + 1)]

    def _from(self, c: Polynomial) -> Polynomial:
        if c.parent() is self.ring:
            return c
        if self._scalars.ngens() == 1:
            return self.ring({e[0]: a for e, a in c.dict().items()})
        constants = self.ring.base_ring().ring()
        powers: dict[int, dict[Any, Any]] = {}
        for (k, *e), a in c.dict().items():
            powers.setdefault(k, {})[tuple(e) if len(e) > 1 else e[0]] = a
        return self.ring({k: constants(terms) for k, terms in powers.items()})

    def operator(self, coefficients: Sequence[Any]) -> Operator:
        """Return the normalized operator with these coefficients from ``K(x)``."""
        values = {k: self._to(c) for k, c in enumerate(coefficients) if c}
        common = reduce(lambda a, b: a * (b // a.gcd(b)), (c.denominator() for c in values.values()))
        return normalized({k: c.numerator() * (common // c.denominator()) for k, c in values.items()})

    def _to(self, c: Any) -> Any:
        c = self.ring.fraction_field()(c)
        return self._flatten(c.numerator()) / self._flatten(c.denominator())

    def _flatten(self, p: Polynomial) -> Any:
        if p.parent() is self._scalars:
            return self._field(p)
        x = self._scalars.gen(0)
        return self._field(sum(self._constant(a) * x**k for k, a in p.dict().items()))

    def _constant(self, a: Any) -> Any:
        if self._scalars.ngens() == 1:
            return self._field(a)
        return self._field(self._scalars(a.numerator()), self._scalars(a.denominator()))

    @cached_property
    def _field(self) -> Ring:
        return self._scalars.fraction_field()


def lclm(space: Space, operators: Sequence[Operator]) -> Operator:
    """Return the least common left multiple, by ore_algebra if present and else by Sage."""
    distinct = list({tuple(operator.items()): operator for operator in operators}.values())
    if len(distinct) < 2:
        return distinct[0] if distinct else {0: space.scalars.one()}
    line = Line(space)
    peer = ORE_ALGEBRA.is_present()
    ring = ore_algebra_ring(line.ring) if peer else shift_ring(line.ring)
    result, *others = (ring(line.of(operator)) for operator in distinct)
    for count, other in enumerate(others, 2):
        report(f"joining operator {count} of {len(distinct)}")
        result = result.lclm(other) if peer else result.left_lcm(other)
    return line.operator(result.list())
