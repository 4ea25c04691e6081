"""The order in which work centres stand, so that most work goes forwards."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from instances import Tables


class WorkOrder:
    """Made from the routings. A work centre is known by its group, and a lone machine by name."""

    def __init__(self, tables: Tables) -> None:
        groups = {row.get("machine"): row.get("group") for row in tables["machines"].rows}
        routings: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for row in tables["routings"].rows:
            machine = row.get("machine", "")
            routings[row.get("product", "")][row.get("step", "")].add(
                groups.get(machine) or machine
            )
        positions = defaultdict(list)
        self._moves: Counter[tuple[str, str]] = Counter()
        for steps in routings.values():
            for position, centres in enumerate(steps.values()):
                for centre in centres:
                    positions[centre].append(position)
            self._moves.update(
                (a, b) for one, other in pairwise(steps.values()) for a in one for b in other
            )
        self._ranks = {centre: sum(found) / len(found) for centre, found in positions.items()}

    def sorted(self, centres: Sequence[str]) -> list[int]:
        """Their indices: by how far along the routings they are, then each at its best place."""
        order = sorted(range(len(centres)), key=lambda index: self._ranks.get(centres[index], 0))
        for index in list(order):
            was = order.index(index)
            order.remove(index)
            # How many more moves go backwards if it stands so many places from the front.
            losses = [0]
            for other in order:
                way = centres[index], centres[other]
                losses.append(losses[-1] + self._moves[way] - self._moves[way[::-1]])
            order.insert(min(range(len(losses)), key=lambda at: (losses[at], abs(at - was))), index)
        return order
