"""The inputs of the benchmarks, as expanded elements of a fraction field."""

from __future__ import annotations

import json
import random
from pathlib import Path
from typing import Any, NamedTuple

from sage_ct.limits import Limits
from sage_ct.reading.problem import read

CASE_FILES = Path(__file__).resolve().parent.parent / "tests" / "cases"
TABLE_ROWS = 16

# No independent answer is on file for these; their certificates are verified instead.
FURTHER = {
    "three indices": (
        "(x*w + y - 2*z + 1)/(((y - 2*x)^3 + (z + x)^2*(w - x) + 3*(w - x)^2 + 1)"
        "*((y + z - x)^2 + (w - x)^2 + 2)*((y + z + w - 2*x)^2 + 5))",
        "y,z,w",
    ),
    "three indices, planes": (
        "(x^2 + y*w - z)/((x + y + 1)*(2*x + z + 3)*(y + z + w)*(x + z - w + 2))",
        "y,z,w",
    ),
    "two parameters": (
        "(a*x^2 + b*y*z + 1)/(((y - 3*x)^2 + a*(z + 3*x)^2 + b)"
        "*((y - 3*x - 3)^2 + a*(z + 3*x + 3)^2 + b)*((3*x + y + 2*z)^2 + a + b))",
        "y,z",
    ),
    "number field": (
        "(sqrt(2)*x^2 + y*z + 1)/(((y - 3*x)^3 + sqrt(2)*(z + 3*x)^2 + 1)"
        "*((y - 3*x - 3)^3 + sqrt(2)*(z + 3*x + 3)^2 + 1)*((3*x + y + 2*z)^3 + sqrt(2) + 1))",
        "y,z",
    ),
}


class Case(NamedTuple):
    """A function, with its telescoper and the paper's times where they are known."""

    name: str
    f: Any
    indices: list[str]
    telescoper: list[list[int]] | None = None
    published: dict[str, float] | None = None


def expanded(text: str, indices: list[str]) -> Any:
    """Return a function as one numerator over a multiplied-out denominator."""
    problem = read(text, "x", indices, Limits())
    return problem.export_sum(problem.terms)


def on_file(name: str) -> list[dict[str, Any]]:
    """Return the entries of one of the case files."""
    return json.loads((CASE_FILES / f"{name}.json").read_text())


def from_entry(entry: dict[str, Any]) -> Case:
    """Return the case of an entry of a case file."""
    f = expanded(entry["f"], entry["indices"])
    return Case(
        entry["name"], f, entry["indices"], entry["telescoper"], entry.get("published_seconds")
    )


def telescoper_cases() -> list[Case]:
    """Return the paper's table, the other five cases on file, and the further ones."""
    further = [(name, text, indices.split(",")) for name, (text, indices) in FURTHER.items()]
    return [from_entry(entry) for entry in on_file("benchmark")] + [
        Case(name, expanded(text, indices), indices) for name, text, indices in further
    ]


def drawn(m: int, n: int, xi: int, zeta: int, seed: int = 0) -> Case:
    """Draw a member of the family of the paper's section 6."""
    source = random.Random(seed)

    def polynomial(degree: int, *variables: str) -> str:
        if not variables:
            return f"({source.choice([-5, -4, -3, -2, -1, 1, 2, 3, 4, 5])})"
        first, *others = variables
        terms = (f"({first})^{k}*{polynomial(degree - k, *others)}" for k in range(degree + 1))
        return f"({' + '.join(terms)})"

    factors = [
        polynomial(n, f"{xi}*y - {zeta}*x", f"{xi}*z + {zeta}*x"),
        polynomial(n, f"{zeta}*x + {xi}*y + {2 * xi}*z"),
    ]
    factors += [p.replace("x", f"(x + {xi})") for p in factors]
    text = f"{polynomial(m, 'x', 'y', 'z')}/({'*'.join(factors)})"
    return Case(str((m, n, xi, zeta)), expanded(text, ["y", "z"]), ["y", "z"])
