"""What the simulation found, on the terminal."""

import json
from typing import TYPE_CHECKING, Any

from instances import Plant
from shopwright.cli import output
from simulation.risk import estimate

if TYPE_CHECKING:
    from simulation import Risk, Run
    from simulation.risk import Offer, PolicyResult

# Together these fill about one screen. The files have all.
_MOST_ORDERS = 30
_MOST_RESOURCES = 10


def print_run(plant: Plant, run: "Run", as_json: bool) -> None:
    """One run's objective, terms and warnings."""
    output.say_all(run.warnings)
    if as_json:
        print(
            json.dumps({"objective": run.objective, "terms": run.terms, "warnings": run.warnings})
        )
    else:
        print(f"{plant.name}: objective {run.objective:,.10g}")
        output.print_terms(plant, run.terms)


def print_offer(plant: Plant, offer: "Offer", as_json: bool) -> None:
    """The verdict on the most robust plan, and the risks of the plan that is kept."""
    risk = offer.risk if offer.is_better else offer.current
    if as_json:
        names = ("name", "is_better", "gain", "margin", "trials")
        verdict = {name: getattr(offer, name) for name in names}
        print(json.dumps(_summary(risk) | {"robust": verdict}))
    else:
        print("\n".join(offer.describe(plant)), end="\n\n")
        print_risk(plant, risk, as_json=False)


def print_risk(plant: Plant, risk: "Risk", as_json: bool) -> None:
    """The makespan's range, the orders at risk, and the resources that make them late."""
    if risk.warned:
        output.say(
            f"In {risk.warned:.1%} of the replications a waiting limit, pin or sequence could not "
            "be kept. Replay one with --run to see where."
        )
    if as_json:
        print(json.dumps(_summary(risk)))
        return

    def when(time: float) -> str:
        return plant.scale.describe(plant.scale.rounded(time))

    end = risk.makespan
    print(f"{plant.name}, {risk.replications:,} replications")
    mean = estimate(risk.objectives).describe()
    print(f"Objective: {mean} on average; the worst is run {risk.worst}.")
    if any(risk.late_counts):
        print(f"Late orders: {estimate(risk.late_counts).describe()} on average.")
    print(f"All is done by {when(end.p50)} in half of them, by {when(end.p90)} in nine of ten.")
    print("Optimistic, likely, pessimistic: " + ", ".join(map(when, risk.fuzzy_makespan)) + ".")
    at_risk = sorted(
        (order.on_time, name) for name, order in risk.orders.items() if order.on_time < 1
    )
    if at_risk:
        print(f"\n  {'order':<24}{'on time':>8}  {'95% interval':<14}nine of ten by")
    for share, name in at_risk[:_MOST_ORDERS]:
        outcome = risk.orders[name]
        interval = f"{outcome.on_time_low:.0%} to {outcome.on_time_high:.0%}"
        print(f"  {name:<24}{share:>8.1%}  {interval:<14}{when(outcome.completion.p90)}")
    if len(at_risk) > _MOST_ORDERS:
        print(f"  ... and {len(at_risk) - _MOST_ORDERS} more; --out writes them all.")
    if dated := sum(order.due is not None for order in plant.orders.values()):
        print(f"{dated - len(at_risk)} of {dated} orders with a due date were always on time.")
    print(f"\n  {'resource':<24}{'taken':>8}  share of the lateness")
    ranked = sorted(
        risk.resources.items(), key=lambda item: (-item[1].lateness, -item[1].utilisation)
    )
    for name, resource in ranked[:_MOST_RESOURCES]:
        print(f"  {name:<24}{resource.utilisation:>8.0%}  {resource.lateness_share:>4.0%}")


def print_policies(plant: Plant, results: dict[str, "PolicyResult"], as_json: bool) -> None:
    """A line for each policy, with its difference from the first."""
    baseline, first = next(iter(results.items()))
    if as_json:
        policies = {
            policy: _summary(result.risk) | {"difference": result.difference._asdict()}
            for policy, result in results.items()
        }
        print(json.dumps({"replications": first.risk.replications, "policies": policies}))
        return
    print(f"{plant.name}, {first.risk.replications:,} replications of each, under the same luck")
    lines = [("policy", "objective", f"against {baseline}", "late orders", "warned")]
    lines += [
        (
            policy,
            result.objective.describe(),
            "" if policy == baseline else result.difference.describe(signed=True),
            result.late_orders.describe(),
            f"{result.risk.warned:.0%}",
        )
        for policy, result in results.items()
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    print()
    for policy, *figures in lines:
        cells = map(str.rjust, figures, widths[1:])
        print(f"  {policy:<{widths[0]}}  {'   '.join(cells)}")
    print("\nThese are means, with their 95% margins. Less is better.")


def _summary(risk: "Risk") -> dict[str, Any]:
    return {
        "replications": risk.replications,
        "objective": risk.objective._asdict(),
        "makespan": risk.makespan._asdict(),
        "fuzzy_makespan": risk.fuzzy_makespan._asdict(),
        "late_orders": estimate(risk.late_counts)._asdict(),
        "worst": risk.worst,
        "warned": risk.warned,
        "orders": {
            name: order._asdict() | {"completion": order.completion._asdict()}
            for name, order in risk.orders.items()
        },
        "resources": {name: resource._asdict() for name, resource in risk.resources.items()},
    }
