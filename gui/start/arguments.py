"""What the command line asked for."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Arguments:
    """The arguments of `farewise`, as they were typed."""

    feeds: tuple[str, ...] = ()
    streets: tuple[str, ...] = ()
    realtime: tuple[str, ...] = ()
    origin: str | None = None
    destination: str | None = None
    date: str | None = None
    depart: str | None = None
    arrive: str | None = None
    budget: str | None = None
    end_walk: str | None = None
    alpha: str | None = None
    screenshot: str | None = None

    @property
    def names_a_trip(self) -> bool:
        """Whether it says anything about the trip. If so, the last one is not restored."""
        return self != Arguments(
            feeds=self.feeds,
            streets=self.streets,
            realtime=self.realtime,
            end_walk=self.end_walk,
            screenshot=self.screenshot,
        )
