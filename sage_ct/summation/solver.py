"""All that is known of one definite sum, each part worked out when it is first needed."""

from __future__ import annotations

from functools import cached_property, partial
from typing import Callable, NamedTuple

from .._sage import Number
from ..algebra.fractions import Fraction
from ..algebra.space import Space
from ..errors import NoTelescoperError, PoleError
from ..limits import Limits
from ..progress import report
from ..telescoping.operators import Operator, normalized, product
from .boundary import Sum, gathered, restricted
from .closed_form import least_annihilator, solve
from .harmonic import Harmonic
from .poles import PoleCheck
from .recurrence import Stage, descend, last_stage, rational_total, renamed
from .regions import Region
from .strata import Geometry
from .tidy import ClosedForm, tidied
from .values import Unrolling, added

# Up to this many points, adding them is quicker than finding a recurrence.
FEW_POINTS = 200_000


class Identity(NamedTuple):
    """``operator(S)`` is the total of ``sums`` from ``start`` on, or else one of ``exceptions``."""

    operator: Operator
    sums: list[Sum]
    start: int
    exceptions: dict[int, Number]


class Solution(NamedTuple):
    """A recurrence and, if there is one, a closed form, both proved from ``start`` on."""

    operator: Operator
    closed_form: ClosedForm | None
    start: int


class Solver:
    """The sum of ``terms`` over ``region``. Making one proves that it is defined for large ``n``."""

    def __init__(
        self, space: Space, terms: list[Fraction], region: Region, limits: Limits, assume: bool
    ) -> None:
        self.space, self.region, self.limits = space, region, limits
        self.poles = PoleCheck(space, terms, region, limits, assume)
        self._added: dict[int, Number] = {}

    def direct(self, n: int) -> Number:
        """Return the value at ``n`` by direct addition."""
        if n not in self._added:
            report(f"adding the terms for {self.space.ring.gen(0)} = {n}")
            self._added[n] = added(self.space, self.poles.terms, self.region, n)
        return self._added[n]

    def value(self, n: int) -> Number:
        """Return the value at ``n``, the quickest way."""
        few = FEW_POINTS // 100 if self.space.parameters else FEW_POINTS
        if n >= self.poles.start and self.region.count(n, few) > few:
            try:
                operator, form, start = self.solution
            except (NoTelescoperError, PoleError):
                pass
            else:
                if n >= start and form is not None and form.polynomial.degree() < 1:
                    return form.at(n)
                if n >= start:
                    self.limits.check("max_terms", n, "the steps of the recurrence number")
                    return Unrolling(self.space, operator, start, self.direct).leap(n)
        check_points(self.region, n, self.limits)
        return self.direct(n)

    def _applied(self, operator: Operator, values: Callable[[int], Number], n: int) -> Number:
        return sum(self.space.scalar_at(c, n) * values(n + k) for k, c in operator.items())

    @cached_property
    def defined_from(self) -> int:
        """The least ``n >= 0`` from which on no term has a pole."""
        for n in range(self.poles.start, 0, -1):
            try:
                self.direct(n - 1)
            except PoleError:
                return n
        return 0

    @cached_property
    def _first_stage(self) -> tuple[Stage, list[Sum], int]:
        geometry = Geometry(self.space, self.limits)
        geometry.start = self.poles.start
        sums = restricted(geometry, self.poles.terms, geometry.settle(self.region))
        stage, sums = descend(geometry, sums, len(self.region.indices))
        return stage, sums, geometry.start

    @cached_property
    def identity(self) -> Identity:
        """The telescoper applied to the sum, for every ``n`` from which on the sum is defined."""
        (operator, _), sums, start = self._first_stage
        exceptions = {}
        for n in range(self.defined_from, start):
            left = self._applied(operator, self.direct, n)
            try:
                holds = left == sum(added(self.space, part.terms, part.region, n) for part in sums)
            except (PoleError, ZeroDivisionError):
                holds = False
            if not holds:
                exceptions[n] = left
        return Identity(operator, sums, self.defined_from, exceptions)

    @cached_property
    def solution(self) -> Solution:
        """The recurrence and the closed form, from the least ``n >= 0`` that they hold from."""
        space = self.space
        geometry = Geometry(space, self.limits)
        stage, sums, geometry.start = self._first_stage
        stages = [stage]
        for size in range(len(self.region.indices) - 1, 0, -1):
            sums = gathered(geometry, [renamed(geometry, part) for part in sums])
            stage, sums = descend(geometry, sums, size)
            stages.append(stage)
        classes = rational_total(space, sums)
        # The products of the first factors: prefixes[k] maps the sum to what stage k takes.
        prefixes = [{0: space.scalars.one()}]
        for stage in [*stages, last_stage(geometry, classes)]:
            prefixes.append(product(space, stage.operator, prefixes[-1]))
        operator, start = prefixes[-1], geometry.start
        values = Unrolling(space, operator, start, self.direct)
        found = (Harmonic(space, [((), classes[0])]), start) if len(classes) == 1 else None
        for stage, prefix in reversed(list(zip(stages, prefixes))):
            if found is not None:
                report("solving the recurrence")
                found = solve(stage, found[0], partial(self._applied, prefix, values), found[1], self.limits)
        if found is None:
            form, reduced = None, normalized(operator)
            start = max(start, space.past_roots(operator[max(operator)] // reduced[max(operator)]))
        else:
            form, reduced = tidied(found[0]), least_annihilator(found[0])
            start = max(found[1], form.start())
        solution = Solution(reduced, form, start)
        while solution.start > 0 and self._holds(solution, values, solution.start - 1):
            solution = solution._replace(start=solution.start - 1)
        return solution

    def _holds(self, solution: Solution, values: Unrolling, n: int) -> bool:
        operator, form, _ = solution
        try:
            value = values(n)
            return not self._applied(operator, values, n) and (form is None or form.at(n) == value)
        except (PoleError, ZeroDivisionError):
            return False


def check_points(region: Region, n: int, limits: Limits) -> None:
    """Raise if direct addition would take too many terms."""
    if limits.max_terms is not None:
        count = region.count(n, limits.max_terms)
        limits.check("max_terms", count, "the terms to add number at least")
