"""`farewise-cli inspect`: why an index is as big as it is."""

from argparse import Namespace
from collections.abc import Iterator

from ..errors import InputError, LimitError
from ..index.settings import EXACT, exact_alpha
from ..inspection import SPLITS, Breakdown, LabelShare
from ..inspection.inspector import Inspector
from .console import Console
from .notation import aligned
from .opening import build_index, choose_date, open_planner, warn_of_notices


def run(arguments: Namespace, console: Console) -> None:
    """Print the labels by hub, by kind of vertex and by ticket state, with what α dropped."""
    if arguments.limit < 1:
        raise InputError(f"--limit must be at least 1, not {arguments.limit}.")
    alpha, planner = exact_alpha(arguments.alpha), open_planner(arguments, console)
    warn_of_notices(planner, console)
    date = choose_date(planner, arguments.date, console)
    if alpha != EXACT:
        try:
            build_index(planner, date, "1", console)
        except LimitError as error:  # the smaller index of this α may still fit
            console.warn(f"There is no exact index to compare with. {error}")
    info = build_index(planner, date, arguments.alpha, console)
    found = Inspector(planner, date, alpha).breakdown(arguments.limit)
    if arguments.json:
        splits = {key: [share._asdict() for share in shares] for key, shares in found.splits.items()}
        sums = {"total": found.total._asdict(), "ends": found.ends._asdict()}
        console.print_json({"alpha": float(alpha), "bytes": info.bytes, **sums, **splits})
    else:
        console.print_lines([found.text, f"Its file takes {info.bytes / 1e6:,.1f} MB.", *_tables(found)])


def _tables(found: Breakdown) -> Iterator[str]:
    """Names come last, as they may be long."""
    heads = ("Share", "L⁺ labels", "L⁻ labels", "Groups", "Vertices", *("Dropped",) * (found.total.dropped is not None))

    def cells(share: LabelShare) -> tuple[str, ...]:
        counts = share.up_labels, share.down_labels, share.groups, share.vertices, share.dropped
        return "", f"{share.labels / max(found.total.labels, 1):.1%}", *(f"{n:,}" for n in counts if n is not None)

    for key, title in SPLITS.items():
        shares = found.splits[key]
        lines, names = aligned(("", *heads), *map(cells, shares)), (title, *(share.name for share in shares))
        yield ""
        yield from (f"{line}  {name}" for line, name in zip(lines, names, strict=True))
