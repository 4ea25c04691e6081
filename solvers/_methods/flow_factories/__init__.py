"""Identical flow lines in several factories that feed an assembly (Hatami 2016, chapters 3, 4)."""

from functools import partial

from instances import Plant, Schedule
from solvers._methods import suiting
from solvers._methods.flow_factories import problem
from solvers._methods.protocol import Budget, Method

_plain = suiting.objection_from(problem.read)
_with_setups = suiting.objection_from(partial(problem.read, setups=True))


def _run_plain(heuristic: int, rule: int, descend: bool, plant: Plant, budget: Budget) -> Schedule:
    from solvers._methods.flow_factories import constructing, searching, shop

    judge = shop.Judge(plant, budget, rule, by_readiness=False)
    blocks = constructing.without_setups(judge, heuristic)
    return judge.schedule(
        searching.descend(searching.ByProduct(judge, blocks)) if descend else shop.joined(blocks)
    )


def _run_constructive(heuristic: int, rule: int, plant: Plant, budget: Budget) -> Schedule:
    from solvers._methods.flow_factories import constructing, shop

    judge = shop.Judge(plant, budget, rule, by_readiness=True)
    return judge.schedule(shop.joined(constructing.with_setups(judge, heuristic)))


def _run_search(representation: int, acceptance: int, plant: Plant, budget: Budget) -> Schedule:
    """As calibrated in the thesis: from CH21, and with the second factory rule."""
    from solvers._methods.flow_factories import constructing, searching, shop

    judge = shop.Judge(plant, budget, shop.LEAST_BUSY, by_readiness=True)
    blocks = constructing.with_setups(judge, 2)
    plan: searching.Plan
    if representation == 1:
        plan = searching.ByFactory(judge.under(shop.GIVEN), judge.lines(shop.joined(blocks)))
    else:
        plan = searching.ByProduct(judge.under(shop.SOONEST_DONE), blocks)
    best = searching.iterated_greedy(plan, acceptance) if acceptance else searching.descend(plan)
    return plan.judge.schedule(best)


_FACTORY_RULES = {1: "to the factory that is free first", 2: "to the factory that ends it first"}
_PLAIN = {
    1: "products by shortest assembly, their parts by insertion",
    2: "products by how soon each alone is ready, their parts by insertion",
    3: "products by how soon each alone is ready, their parts shortest first",
}
_WITH_SETUPS = {
    1: "products by earliest end of assembly",
    2: "products by how soon each alone is ready",
}
_REPRESENTATIONS = {1: "each factory's sequence", 2: "products and their parts"}
_ACCEPTANCES = {1: "by its loss", 2: "by its relative loss", 3: "by its relative loss, untuned"}

METHODS = [
    *(
        Method(
            f"{'vnd-' * descend}h{heuristic}{rule}",
            f"H{heuristic}{rule}, then descent by moving products and parts"
            if descend
            else f"{order}; a part {placing}",
            _plain,
            partial(_run_plain, heuristic, rule, descend),
            "distributed-assembly",
        )
        for descend in (False, True)
        for heuristic, order in _PLAIN.items()
        for rule, placing in _FACTORY_RULES.items()
    ),
    *(
        Method(
            f"ch{heuristic}{rule}",
            f"{order}, with changeovers; a part {placing}",
            _with_setups,
            partial(_run_constructive, heuristic, rule),
            "distributed-assembly-setups",
        )
        for heuristic, order in _WITH_SETUPS.items()
        for rule, placing in _FACTORY_RULES.items()
    ),
    *(
        Method(
            f"ig-pr{representation}-ac{acceptance}" if acceptance else f"vnd-pr{representation}",
            f"iterated greedy over {searched}; a worse plan is accepted {_ACCEPTANCES[acceptance]}"
            if acceptance
            else f"CH21, then descent over {searched}",
            _with_setups,
            partial(_run_search, representation, acceptance),
            "distributed-assembly-setups",
        )
        for representation, searched in _REPRESENTATIONS.items()
        for acceptance in (0, *_ACCEPTANCES)
    ),
]
