"""Progress as an export reports it, for a plant that has the whole orders already."""

import re
from typing import NamedTuple

from instances.spelling.statuses import Status
from instances.spelling.words import words_of

# Beginnings of the words by which an open row says that work on it is going on.
_BEGUN = re.compile(
    r"\b(?:progress|process|start|begun|run|wip\b|activ|under ?way|ongoing|working|paus|interrupt|"
    r"part(?:ly|ial|iel)|almost|nearly|pcnf|truck|arbeit|bearbeit|begonn|gestartet|lauf|teil|cours|"
    r"curso|proceso|parcial|corso|parzial|andamento|bezig|uitvoering|deels|gedeelt|toku|trakcie|"
    r"czesciow)|进行|生产中|加工中|部分"
)
_NOT_YET = re.compile(r"\b(?:not|non|no|nao|niet|nie|nicht|to|ready|a?wait\w*)\b|未|待")
_SOME_SHARE = re.compile(r"\b0*[1-9]\d*(?:[.,]\d+)? ?%")


class ReportedRow(NamedTuple):
    """How far a step is or, with no `step`, a whole order. `left` is the share still to do."""

    order: str
    step: str
    status: Status
    left: float
    says_begun: bool


def says_begun(status: str) -> bool:
    """Whether an open status, such as 'In progress' or '40%', tells of work that has begun."""
    words = " ".join(words_of(status))
    is_worded = _BEGUN.search(words) and not _NOT_YET.search(words)
    return bool(is_worded or _SOME_SHARE.search(status))
