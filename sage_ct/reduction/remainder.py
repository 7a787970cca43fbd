"""The leaves of which a remainder is made."""

from __future__ import annotations

from typing import Callable, NamedTuple

from .._sage import Polynomial
from ..algebra.fractions import Fraction, add
from ..algebra.frames import Frame
from ..algebra.partial_fractions import modulo, polar_fractions


class Leaf(NamedTuple):
    """The polar part, at the last pole of a path, of a sum of fractions.

    The polar part is not taken until it is needed: inverting the other factors is the
    costly step of the reduction, and most questions can be answered without it.
    All polynomials are written in ``frame``.
    """

    frame: Frame
    path: tuple[Polynomial, ...]
    exponents: tuple[int, ...]  # of all poles of the path but the last
    variable: Polynomial  # in which the polar part is taken
    sources: list[Fraction]

    def local_form(self, keep: Callable[[Polynomial], bool]) -> Fraction:
        """Return a fraction with this polar part, inverting only the factors not to ``keep``.

        It is in lowest terms and its numerator is reduced modulo the pole's power, so it
        is zero exactly when the leaf is.
        """
        d, z = self.path[-1], self.variable
        parts = []
        for source in self.sources:
            parts += polar_fractions(source, d, z, [q for q in source.denominator if keep(q)])
        total = add(d.parent(), parts)
        if d not in total.denominator:
            return Fraction(d.parent().zero())
        return modulo(total, d ** total.denominator[d], z).cancelled()

    def is_zero(self) -> bool:
        """Tell whether the polar parts of the sources cancel."""
        return not self.local_form(lambda _: True)

    def fraction(self) -> Fraction:
        """Return the leaf as a fraction in the user's coordinates."""
        return self.frame.leave(self.local_form(lambda _: False))
