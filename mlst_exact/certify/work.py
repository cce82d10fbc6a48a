"""Limits the checker's work, so that a small file cannot keep it busy for long.

A step is one operation on a vertex set or on a weight. docs/proof-format.md states the limits.
"""

from mlst_exact.problem.errors import VerificationError

STEPS_PER_RECORD = 100
STEPS_PER_WORD = 4


class Allowance:
    def __init__(self, most_steps: int) -> None:
        self.most_steps, self.steps = most_steps, 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.most_steps:
            raise VerificationError(
                f"it needs over {self.most_steps:,} steps, "
                "the limit for a file and a graph of these sizes"
            )


class Work(Allowance):
    def __init__(self, proof_bytes: int, vertices: int) -> None:
        # An honest bound spends a few bytes on each row, and a row has at most all vertices.
        super().__init__(16 * (vertices + 100) * proof_bytes)
        # An honest FEW takes a few bytes, and several steps for each pair of vertices.
        self.enumeration = Allowance(8 * vertices**2 * proof_bytes)
