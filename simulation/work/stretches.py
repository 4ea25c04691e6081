"""The open stretch at a moment, which a run looks up several times for each step."""

from bisect import bisect_right

from instances.model import FOREVER, OpenTime, Span


def stretch_from(open_time: OpenTime, moment: int) -> Span:
    """The first of `open_time.stretches(moment)`, at a fraction of the cost. Empty if none."""
    shift = 0
    if open_time.period and moment > open_time.repeat_from:
        shift = moment - open_time.repeat_from
        shift -= shift % open_time.period
    index = bisect_right(open_time.ends, moment - shift)
    if index == len(open_time.ends):
        return next(open_time.stretches(moment), (FOREVER, FOREVER))
    opens = open_time.starts[index] + shift
    return opens if opens > moment else moment, open_time.ends[index] + shift
