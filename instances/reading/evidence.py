"""How well each column of a sheet suits each meaning, by its header and its contents together."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from instances.reading.contents import MOSTLY, Contents
from instances.reading.habits import apply_habits
from instances.reading.meanings import RUN_TIMES
from instances.reading.patterns import (
    LIKELY,
    STRONG,
    Scores,
    header_score,
    name_rank,
    subject_of,
)
from instances.spelling.phrases import read_phrase
from instances.spelling.statuses import is_status_of_work
from instances.spelling.words import read_flag
from instances.tables.columns import Column, TableSpec

_MISFIT_SCORE = 3.0  # enough to be taken if nothing else will do, and so be refused at its cell
_KEY_BONUS = 6.0  # for holding the names that another sheet has
_NAMESAKE_BONUS = 9.0  # the same, under a like header
_NEVER_DROPPED = (*RUN_TIMES, "setup", "quantity", "due", "release")
_UNIT_WORD = re.compile("un|einheit|eenheid|jednost", re.IGNORECASE)  # not a part, as a pièce is


class Key(NamedTuple):
    """Names in another sheet, which a column with this meaning would be likely to hold."""

    meaning: str
    names: set[str]
    subject: frozenset[str]


def score_columns(
    labels: Sequence[str], contents: Sequence[Contents], spec: TableSpec, keys: Sequence[Key]
) -> Scores:
    """The places that each meaning could have. A place with an empty label has none."""
    scores: Scores = {column.name: {} for column in spec.columns}
    for place, label in enumerate(labels):
        for column in spec.columns if label else ():
            score = header_score(label, column, spec.name)
            if score and (score := _with_contents(score, label, contents[place], column)):
                scores[column.name][place] = score
    rewards = [_reward_key(scores, key, labels, contents) for key in keys if key.meaning in scores]
    for meaning, places in scores.items():
        for place in {place for reward in rewards for place in reward.get(meaning, ())}:
            bonus = max(reward.get(meaning, {}).get(place, 0.0) for reward in rewards)
            places[place] = places.get(place, 0.0) + bonus
    apply_habits(scores, labels, contents, spec)
    return scores


def _with_contents(score: float, label: str, cells: Contents, column: Column) -> float:
    name = column.name
    if label == name:
        return score
    is_named = name_rank(label, column) is not None
    if _is_something_else(name, label, cells):
        return 0.0
    if not cells.values:
        return min(score, LIKELY + 0.1) if is_named else 0.0
    if cells.share_of(column.kind) < MOSTLY:
        if name in RUN_TIMES and (cells.time_units or cells.dates):
            return 0.0
        is_meant = is_named or score >= STRONG
        is_unit = cells.time_units >= MOSTLY
        if is_meant and name in _NEVER_DROPPED and not is_unit:
            return _MISFIT_SCORE if name == "duration" else LIKELY + 0.1
        return 0.0
    return score if is_named or _suits(name, label, cells) else 0.0


def _is_something_else(name: str, label: str, cells: Contents) -> bool:
    """A 'Lot size' of 0 or 1 is none, a 'Scrap' may count pieces, and a payment has a status."""
    if name in ("status", "order_status"):
        return not is_status_of_work(label)
    if name == "lot_size":
        return cells.values <= {"0", "1"}
    if name != "scrap" or cells.are_percentages or "percent" in read_phrase(label).terms:
        return False
    return any(value.isdecimal() and int(value[:9]) > 0 for value in cells.values)


def _suits(name: str, label: str, cells: Contents) -> bool:
    """What only the cells can tell, for headers that have several senses."""
    terms = read_phrase(label).terms
    if name == "product" and "piece" in terms and _UNIT_WORD.match(label):
        return False
    if name == "quantity" and "amount" in terms:  # and not a sum of money
        return all(value.isdecimal() for value in cells.values)
    if name == "status" and "actual" in terms:
        return cells.dates >= MOSTLY
    if name in ("machine", "product") and terms & {"area", "piece"} and "number" not in terms:
        return cells.numbers < MOSTLY  # 'Line' and 'Pieces' with numbers count something
    if name in ("status", "order_status"):
        return cells.dates < MOSTLY and (cells.numbers < MOSTLY or terms != {"progress"})
    if name == "done":
        is_flag = "quantity" not in terms and all(map(read_flag, cells.values))
        return not (cells.are_percentages or is_flag)
    if name == "done_share":
        return cells.are_percentages or not terms.isdisjoint(("percent", "progress"))
    if name == "due" and "due" not in terms:
        return cells.dates + cells.serials >= MOSTLY or "date" in terms
    if name == "release":
        return cells.dates >= MOSTLY or terms.isdisjoint(("material", "product"))
    return cells.dates < MOSTLY or name not in ("order", "product", "step", "operation", "reason")


def _reward_key(
    scores: Scores, key: Key, labels: Sequence[str], contents: Sequence[Contents]
) -> Scores:
    """A column that holds another sheet's names is the key to it, whatever its header."""
    rewards: Scores = {key.meaning: {}, "group": {}}
    for place, cells in enumerate(contents):
        shared = len(cells.values & key.names) if labels[place] else 0
        share = shared / max(min(len(cells.values), len(key.names)), 1)
        # Small numbers are in any column by chance.
        if share < MOSTLY or not (place in scores[key.meaning] or cells.numbers < MOSTLY):
            continue
        is_namesake = subject_of(labels[place], "") == key.subject
        bonus = share * (_NAMESAKE_BONUS if is_namesake else _KEY_BONUS)
        if key.meaning != "machine" or cells.is_unique:
            rewards[key.meaning][place] = bonus
        if key.meaning == "machine":  # a routing may name a group
            rewards["group"][place] = share * (LIKELY + 1)
    return rewards
