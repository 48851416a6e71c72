"""The paper's experiment, as `farewise-cli experiment` runs it, on one network under costs A or B."""

from pathlib import Path

from common import Figures, feeds_of

from farewise.engine import LimitError, Planner, Progress
from farewise.engine.experiment.run import PAPER_ALPHAS, run_experiment
from farewise.engine.network.rules import Costs


def measure(data: Path, network: str, costs: Costs, queries: int, checked: int) -> Figures:
    """The command's JSON or, if the index does not fit in memory, why it was `refused`."""
    paths, date = feeds_of(data, network)
    try:
        found = run_experiment(Planner.open(paths, costs=costs), date, PAPER_ALPHAS, queries, checked, Progress())
    except LimitError as error:
        return {"network": network, "costs": costs, "refused": str(error)}
    return {**found, "network": network}
