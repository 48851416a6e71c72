"""What a budget buys, and what α allows. The planner and the window both decide by these rules.

A front lists its options from the best in time to the cheapest, so a budget buys the first one that it affords. An
exact front therefore answers most budgets with no new search, which is what lets a slider follow the mouse.
"""

from dataclasses import replace
from fractions import Fraction

from .journey import Front
from .query import Query


def affords(budget: int | None, fare: int) -> bool:
    """Whether a fare is within a budget. None is no limit."""
    return budget is None or fare <= budget


def excess(budget: int | None, fare: int) -> int:
    """How far a fare is over a budget, or 0."""
    return 0 if budget is None else max(fare - budget, 0)


def within_alpha(cost: int, exact_cost: int, alpha: Fraction) -> bool:
    """Whether α allows an answer at this cost, even over the budget, given the cost of the exact one."""
    return cost <= alpha * exact_cost


def affordable(front: Front, budget: int | None) -> list[int]:
    """The positions of the options within a budget. The first is the best in time, and the last the cheapest."""
    return [position for position, journey in enumerate(front.journeys) if affords(budget, journey.fare)]


def may_hide_affordable(front: Front, budget: int | None, alpha: Fraction) -> bool:
    """Whether the exact front may have an option within a budget though this one has none. α drops cheap labels."""
    return alpha > 1 and bool(front.journeys) and not affordable(front, budget)


def settled_option(front: Front, budget: int | None, alpha: Fraction, nothing_cheaper: bool) -> int | None:
    """The position of the option that `Planner.plan` would give, -1 for no journey, or None if it must be asked.

    Above α = 1 its answer need not be on the front. And a front covers only about a day, so a budget below all its
    fares may still buy a journey on another day, unless `undercutting` has shown that there is `nothing_cheaper`.
    """
    return None if alpha > 1 else next(iter(affordable(front, budget)), -1 if nothing_cheaper else None)


def undercutting(query: Query, front: Front, alpha: Fraction) -> Query | None:
    """The query for a journey cheaper than all of an exact front. If it finds none, the front settles every budget."""
    return replace(query, budget=front.journeys[-1].fare - 1) if front.journeys and alpha == 1 else None
