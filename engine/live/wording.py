"""Live data in the words that the command line and the window share."""

from datetime import datetime

from ..messages import Code, Message


class LiveProblem(Code):
    """Why a source is not used. Its notice is one of the last two, with one of the others as its `problem`."""

    NOT_FETCHED = "The live data cannot be fetched ({error})"
    NO_REQUESTS_LEFT = "The server of the live data allows no more requests for now"
    NOT_READ = "The live data cannot be read ({error})"
    TOO_OLD = "The live data is over {count} minute old", "The live data is over {count} minutes old"
    OTHER_TIMETABLE = "The live data is for another timetable"
    NOTHING_OURS = "The live data is for another timetable, or has none of this one's trips at present"
    LEFT_OUT = "{problem}, so it is left out"
    SCHEDULE_USED = "{problem}, so the schedule is used"


class UpdateFault(Code):
    """Why a trip update is left out. The first two are signs that it is meant for another timetable."""

    UNKNOWN_TRIP = "An update names no run of the timetable, and is left out"
    OTHER_STOPS = "An update names stops or times that its trip does not have, and is left out"
    UNKNOWN_ROUTE = "An update is on a route that the timetable lacks, and is left out"
    UNKNOWN_STOPS = "An update is for stops that the timetable lacks, and is left out"
    INCOMPLETE = "An update adds a trip without two known stops and their times, and is left out"


class LiveNotice(Code):
    """What else live data does to the answers."""

    NO_SERVICE = "An alert takes trips or stops out of service: {header}"


class Lateness(Code):
    """How a vehicle keeps to its schedule."""

    ON_TIME = "on time"
    LATE = "{minutes} min late"
    EARLY = "{minutes} min early"


def lateness(when: datetime, delay: int) -> Message:
    """Of something that now happens at this time, such as "3 min late". It agrees with the minutes on the clock."""
    time = round(when.timestamp())
    minutes = abs(time // 60 - (time - delay) // 60)
    return Lateness.ON_TIME() if abs(delay) < 60 else (Lateness.LATE if delay > 0 else Lateness.EARLY)(minutes=minutes)
