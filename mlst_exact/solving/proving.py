"""Writes the proof of a solve: its reductions, and for each block the records of one engine."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from mlst_exact.certify.proof_format import FORMAT, FORMAT_VERSION, PLAIN_VERSION, Kind, encode
from mlst_exact.formats.text.source import PathLike
from mlst_exact.preprocess.blocks import Split
from mlst_exact.preprocess.reduction import Rule, rules_for
from mlst_exact.preprocess.step import DROPPED, Step
from mlst_exact.problem.arrays import Ints, Mask, edge_keys, positions_by_label
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.evidence import Evidence
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.search import Search
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.question import Choice
from mlst_exact.solving.settings import Settings
from mlst_exact.stored.atomic import check_writable
from mlst_exact.stored.keeping import Keeper, proof_merit, stored_proof
from mlst_exact.stored.paths import check_ending, ending, stale_note
from mlst_exact.stored.spool import Spool

SHOWS_LESS = "the proof shows less than the plan's bound, which a MIP solver gave"
PROVING_METHODS = ("auto", "cover-search", "reinforced-steiner")


def no_proof(path: PathLike | None, reason: object) -> list[str]:
    """The caveat, if one was wanted."""
    if path is None:
        return []
    return [f"no proof was written: {reason}", *stale_note(path)]


def require_provable(statement: Statement, settings: Settings, path: PathLike) -> None:
    network, weights = statement.network, statement.weights or []
    if statement.objective != "max-leaves" or any(
        w < 0 or w != int(w) or w > 2**60 for w in weights
    ):
        raise InputError("proofs cover only max-leaves with non-negative integer weights")
    if any(isinstance(weight, float) for weight in weights) and sum(weights) >= 2**50:
        raise InputError("a proof needs weights this large to be given as integers")
    if settings.function or settings.method.name not in PROVING_METHODS:
        raise InputError(
            f"method {settings.method.name!r} writes no proof; use {', '.join(PROVING_METHODS)}"
        )
    if statement.components == "each":
        raise InputError("a proof covers one component; solve each by itself")
    if len(set(map(str, network.labels))) < network.size:
        raise InputError(
            "two vertices would be written the same way in a proof; relabel them first"
        )
    # Scripts that name their proofs .json rely on that being taken.
    if ending(path) != ".json":
        check_ending(path, "a proof", [".gz"])
    check_writable(path)


class ProofWriter:
    def __init__(
        self, statement: Statement, costs: Ints, path: PathLike, service: str | None = None
    ) -> None:
        self._service, self._searches = service, list[Search]()
        self._statement, self._costs, self._path, self._spool = statement, costs, path, Spool(path)
        self._names: Ints = np.arange(len(costs))  # in the proof, of the reduced graph's vertices
        self._steps: list[int] = []
        self._blocks: list[tuple[Ints, Evidence]] = []
        self._parts = [(self._steps, self._blocks)]

    def begin_part(self, choice: Choice) -> None:
        """What follows is of this choice of a plan."""
        instance, names = choice.instance, choice.vertices
        self._names, self._blocks = names, []
        allowed = names[~instance.forced_leaves][:1].tolist()
        self._steps = [self._spool.store(encode(Kind.PART, [vertex])) for vertex in allowed]
        self._parts.append((self._steps, self._blocks))

    def rules(self, instance: Instance) -> list[Rule]:
        """The reductions, each of which now states its steps."""

        def stated(rule: Rule) -> Rule:
            def apply(instance: Instance) -> Step | None:
                if step := rule(instance):
                    self._steps.append(self._spool.store(b"".join(self._records(instance, step))))
                return step

            return apply

        return [stated(rule) for rule in rules_for(instance, for_a_proof=True)]

    def _records(self, before: Instance, step: Step) -> Iterator[bytes]:
        names, mapping = self._names, step.mapping
        if mapping.replacements is not None:
            yield from (encode(Kind.DOMINATED, pair) for pair in names[mapping.replacements])
        elif mapping.chains is not None:
            yield from (encode(Kind.CHAIN, names[chain]) for chain, _ in mapping.chains)
        elif mapping.image is not None and mapping.drops_idle:
            yield from self._pruning(before, mapping.image == DROPPED)
        elif mapping.image is not None:
            yield from self._shrinking(before, step.instance, mapping.image)
        else:
            yield encode(Kind.NEEDED, names[step.instance.costless & ~before.costless])

    def _pruning(self, before: Instance, idle: Mask) -> Iterator[bytes]:
        """Each component of the idle vertices has one neighbour."""
        names, part = self._names, before.native.components(idle)
        leaves = idle[before.tails] & ~idle[before.heads]
        heads = np.zeros(part.max() + 1, dtype=int)
        heads[part[before.tails[leaves]]] = before.heads[leaves]
        self._names = names[~idle]
        for head, side in zip(heads, positions_by_label(part, len(heads)), strict=True):
            yield encode(Kind.PRUNE, names[np.append(head, side)])

    def _shrinking(self, before: Instance, after: Instance, image: Ints) -> Iterator[bytes]:
        names, kept = self._names, np.flatnonzero(image != DROPPED)
        _, first, counts = np.unique(image[kept], return_index=True, return_counts=True)
        self._names = names[kept[first]]
        number = np.append(np.where(counts > 1, np.cumsum(counts > 1) - 1, -1), -1)
        for group in positions_by_label(number[image], int((counts > 1).sum())):
            yield encode(Kind.MERGE, names[group])
        yield encode(Kind.DELETE, names[image == DROPPED])
        edges = image[before.edges]
        edges = edges[(edges != DROPPED).all(axis=1) & (edges[:, 0] != edges[:, 1])]
        is_gone = ~np.isin(edge_keys(after.size, edges), edge_keys(after.size, after.edges))
        yield from (encode(Kind.UNLINK, edge) for edge in self._names[edges[is_gone]])

    def follow(self, split: Split, blocks: list[Search]) -> None:
        """The engines now write records for these blocks of the reduced graph."""
        if not split.is_whole:
            self._steps.append(self._spool.store(encode(Kind.SPLIT)))
        for block, vertices in zip(blocks, split.vertices, strict=True):
            block.evidence = Evidence(self._spool.store)
            self._searches.append(block)
            self._blocks.append((self._names[vertices], block.evidence))

    def write(self, stats: dict[str, Any], value: int, bound: int) -> list[str]:
        """Returns caveats. If it could not write, whatever was at the path stays.

        It does not raise, since the answer is worth having without its proof.
        """
        network, store = self._statement.network, self._spool.store
        header = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION if self._service else PLAIN_VERSION,
            **({"service": self._service} if self._service else {}),
            "fingerprint": network.fingerprint,
            "vertices": [str(label) for label in network.labels],
            "weights": self._costs.tolist(),
            "forced_leaves": list(self._statement.forced_leaves),
            # No checker believes these. They tell a later run whether it would replace a better proof.
            "claims": {
                "complete": value >= bound and not self._shows_less,
                "least_cost": int(self._costs.sum()) - bound,
            },
        }
        pieces = [store(json.dumps(header).encode() + b"\n")]
        for steps, blocks in self._parts:
            pieces += steps
            for names, evidence in blocks:
                if evidence.least_cost:
                    pieces.append(store(encode(Kind.BLOCK, np.append(evidence.least_cost, names))))
                    pieces += evidence.pieces
        keeper, merit = Keeper(self._path, stored_proof), partial(proof_merit, header)
        try:
            keeper.before_writing(merit)
            stats["proof_bytes"] = self._spool.write([*pieces, store(encode(Kind.END))])
        except InputError as error:
            return no_proof(self._path, error)
        return keeper.after_last_writing(merit) + [SHOWS_LESS] * self._shows_less

    @property
    def _shows_less(self) -> bool:
        routed = (own for own in self._searches if own.instance.has_routes)
        return any(own.evidence and own.evidence.least_cost < own.least_cost for own in routed)

    def close(self) -> None:
        self._spool.close()
