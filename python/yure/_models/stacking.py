"""Buildings that differ only in their numbers, as one building whose numbers are arrays."""

import operator
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from yure._base.errors import InputError, muffled
from yure._base.value import Value

from .building import Building


class _UnlikeError(Exception):
    """Values cannot be stacked, but those that share one of the `keys` may."""

    def __init__(self, keys: Iterable[Hashable]) -> None:
        self.keys = list(keys)


def stacks(buildings: Sequence[Building]) -> Iterator[tuple[list[int], Building]]:
    """Each set of like buildings: their places in the list, and their stack."""
    waiting = _split(range(len(buildings)), [building._outline for building in buildings])
    while waiting:
        places = waiting.pop()
        alike = [buildings[place] for place in places]
        try:
            # Each has drawn its own warnings.
            with muffled():
                stack = _stacked(alike, may_vary=False)
        except _UnlikeError as unlike:
            waiting += _split(places, unlike.keys)
        except InputError:
            # A rule that holds for a whole array, such as one sign for a skeleton's point.
            waiting += [places[: len(places) // 2], places[len(places) // 2 :]]
        else:
            yield places, stack


def _split(places: Sequence[int], keys: Sequence[Hashable]) -> list[list[int]]:
    groups = defaultdict(list)
    for place, key in zip(places, keys, strict=True):
        groups[key].append(place)
    return list(groups.values())[::-1]


def _stacked(items: Sequence[Any], *, may_vary: bool) -> Any:
    """One field of all the buildings at a time, so that Python does little for each."""
    one = items[0]
    if one is items[-1] and len(set(map(id, items))) == 1:
        return one
    _require_same(list(map(type, items)))
    if isinstance(one, Value):
        return _stacked_value(items)
    if isinstance(one, tuple):
        _require_same(list(map(len, items)))
        return tuple(_stacked(column, may_vary=may_vary) for column in zip(*items, strict=True))
    if items.count(one) == len(items):
        return one
    if not (may_vary and isinstance(one, float)):
        raise _UnlikeError(items)
    numbers = np.array(items)
    # A zero can leave a part out, such as a frame's mass, and so change the arithmetic.
    if not numbers.all():
        raise _UnlikeError(numbers == 0)
    return numbers


def _stacked_value(items: Sequence[Value]) -> Value:
    one, fields = items[0], {}
    # Lists first, since they are the likeliest to differ.
    for name in sorted(one._field_names, key=lambda name: type(getattr(one, name)) is not tuple):
        spec = one._specs.get(name)
        is_list = isinstance(getattr(one, name), tuple)
        may_vary = bool(spec and (spec.each or spec.columns or not (spec.scalar or is_list)))
        fields[name] = _stacked(list(map(operator.attrgetter(name), items)), may_vary=may_vary)
    return type(one)(**fields)


def _require_same(keys: list[Hashable]) -> None:
    if keys.count(keys[0]) < len(keys):
        raise _UnlikeError(keys)
