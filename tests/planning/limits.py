"""What a plan is under a budget, a share or worths: by the definitions, and by brute force."""

from dataclasses import dataclass
from fractions import Fraction

from planning.service import Job, drawn_job, subsets

import mlst_exact as mx


def written(number):
    return Fraction(str(number))


@dataclass
class LimitedJob(Job):
    worth: dict | None = None
    budget: float | None = None
    share: float | None = None

    def cost_of(self, relays):
        paid = set(relays) - {*self.existing, *self.gateways}
        return sum(written(self.cost[v]) if self.cost else 1 for v in paid)

    def worth_of(self, sites):
        return sum(written(self.worth[v]) if self.worth else 1 for v in sites)

    def served(self, relays):
        """None if the relays are no plan's. Without any, it is all sites or none."""
        sets = self.servable(relays)
        if relays or self.gateways:
            return sets[0] if sets else None
        return self.asked if self.asked in sets else set()

    def plans(self):
        forced = set(self.force_relays) - set(self.gateways)
        return [forced | more for more in subsets(self.free)]

    def points(self):
        found = ((relays, self.served(relays)) for relays in self.plans())
        return {(self.cost_of(own), self.worth_of(s)) for own, s in found if s is not None}

    def optimum(self, points):
        if self.budget is not None:
            return max((w for c, w in points if c <= written(self.budget)), default=None)
        needed = written(self.share) * self.worth_of(self.asked)
        return min((c for c, w in points if w >= needed), default=None)


def drawn_limited_job(rng, sizes=(1, 2, 4, 6, 7, 8, 9, 9), **given):
    job = LimitedJob(**drawn_job(rng, sizes, **given).arguments)
    for name in ("cost", "worth"):
        draw = rng.choice(
            [
                None,
                lambda: rng.randint(0, 3),
                lambda: rng.randint(0, 30) / 10,
                lambda: rng.choice([1, 2, 10**9, 10**15]),
                lambda: rng.random() * rng.choice([1, 1e-3]),
            ]
        )
        setattr(job, name, draw and {v: draw() for v in job.graph})
    return job


def check(job, plan, points, tmp_path=None):
    best, case = job.optimum(points), (job, job.graph.edges(data=True), job.graph.nodes(data="pos"))
    if best is None:
        assert plan.status == "infeasible" and plan.reason and plan.worth is None, case
    else:
        assert (plan.status, plan.gap, plan.served) == ("optimal", 0, job.served(plan.relays)), case
        cost, worth = job.cost_of(plan.relays), job.worth_of(plan.served)
        assert (plan.cost, plan.worth) == (type(plan.cost)(cost), type(plan.worth)(worth)), case
        assert job.optimum({(cost, worth)}) == best, case
        assert plan.unserved == job.asked - plan.served, case
        bounds = (plan.cost, None) if job.budget is None else (None, plan.worth)
        assert (plan.bound, plan.worth_bound) == bounds, case
        for relay in plan.relays - set(job.force_relays):
            rest = job.served(plan.relays - {relay})
            assert rest is None or job.worth_of(rest) < worth, case
    if tmp_path:
        mx.write_result(plan, path := tmp_path / "plan.json")
        shown, plan = repr(plan), mx.read_result(path)
        assert repr(plan) == shown
        path.unlink()
    mx.verify(job.graph, plan)
