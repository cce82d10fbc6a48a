"""Limits the checker's work, so that a small file cannot keep it busy for long.

A step is one operation on a vertex set or on a weight. docs/proofs.md states the limits.
"""

from typing import Self

from mlst_exact.problem.errors import VerificationError

STEPS_PER_RECORD = 100
STEPS_PER_WORD = 4


class Work:
    def __init__(self, most_steps: int) -> None:
        self.most_steps, self.steps = most_steps, 0

    @classmethod
    def for_records(cls, proof_bytes: int, vertices: int) -> Self:
        """An honest bound spends a few bytes on each row, and a row has at most all vertices."""
        return cls(16 * (vertices + 100) * proof_bytes)

    @classmethod
    def for_enumeration(cls, proof_bytes: int, vertices: int) -> Self:
        """An honest FEW takes a few bytes, and several steps for each pair of vertices."""
        return cls(8 * vertices**2 * proof_bytes)

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.most_steps:
            raise VerificationError(
                f"it needs over {self.most_steps:,} steps, "
                "the limit for a file and a graph of these sizes"
            )
