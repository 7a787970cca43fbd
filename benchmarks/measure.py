"""Clocks, and a child process that gives each measurement its own memory and time limit."""

from __future__ import annotations

import multiprocessing
import resource
import statistics
import sys
import time
from typing import Any, Callable


def timed(work: Callable[[], Any], runs: int = 5, budget: float = 2.0) -> tuple[float, Any]:
    """Return the median seconds of up to ``runs`` runs within ``budget``, and the last result."""
    times: list[float] = []
    while len(times) < runs and sum(times) < budget:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def peak_megabytes() -> float:
    """Return the greatest resident size of this process so far, Sage included."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def in_child(work: Callable[[], Any], limit: float) -> Any:
    """Return the result of ``work`` from a forked process, or ``None`` after ``limit`` seconds."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def run() -> None:
        sender.send(work())

    child = context.Process(target=run)
    child.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else None
    except EOFError:
        raise SystemExit("a measurement failed") from None
    finally:
        child.kill()
        child.join()


def require(condition: bool, complaint: str) -> None:
    """Stop the benchmark if an answer is wrong."""
    if not condition:
        raise SystemExit(f"WRONG: {complaint}")


def rounded(value: float) -> str:
    """Write a figure to three digits."""
    return f"{float(f'{value:.3g}'):,g}"


def goal(what: str, value: float, limit: float, unit: str, at_least: bool = False) -> None:
    """Print one figure against its goal."""
    met = value >= limit if at_least else value <= limit
    sign = "≥" if at_least else "≤"
    verdict = "met" if met else "MISSED"
    print(f"| {what} | {rounded(value)}{unit} | {sign} {limit:g}{unit} | {verdict} |", flush=True)
