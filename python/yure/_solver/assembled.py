"""A building lowered to the core's flat model, whatever its kind."""

import importlib
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from yure._base.checks import Checked
from yure._base.core_input import Collapse, Envelope, Model
from yure._models.building import Building
from yure._models.springs import Spring
from yure._models.springs.rubber import rubbers_of
from yure._results import Labels, Result, Runs
from yure._results.runs import Layer

from .time_step import DefaultStep

# With P-delta a story that has lost its strength runs away. By this drift ratio it has fallen.
_FALLEN = 1.0


class Assembled(NamedTuple):
    """A building as flat numbers, and what it takes to read the core's answer."""

    model: Model
    # Found only when it is wanted.
    default_step: Callable[[], DefaultStep]
    labels: Labels
    # What to add to the model when envelopes are wanted.
    envelope: Envelope
    result: Callable[[Runs, Labels], Result] = Result
    # The further limit (s) on the default step under vertical shaking; None if that is ignored.
    vertical_step: Callable[[], Checked] | None = None
    # The highest frequency (rad/s) that it can have; None if it has unknowns without mass.
    highest_frequency: Callable[[], Checked] | None = None


def assemble(building: Building, collapse_drift_ratio: Checked | None = None) -> Assembled:
    """Lower `building` by the module that its kind names, which loads on first use."""
    assembler = importlib.import_module(building._assembler)
    assembled: Assembled = assembler.assemble(building, collapse_drift_ratio)
    return assembled


def collapse_limits(
    building: Building, drift_ratio: Checked | None, p_delta: bool
) -> Collapse | None:
    """What tells that the building has collapsed, if it can."""
    if drift_ratio is None and not p_delta:
        return None
    ratio = _FALLEN if drift_ratio is None else drift_ratio
    drifts = [height * ratio for height in building._story_heights]
    return Collapse(drifts, period=2 * math.pi / building._frequency(1))


def isolation_layer(
    devices: Sequence[Spring],
    *,
    links: Sequence[int],
    dampers: Sequence[int],
    floor: int | None,
    shear_probe: int | None = None,
) -> Layer:
    """What results need to know of a layer of these `devices`."""
    return Layer(
        list(links),
        list(dampers),
        floor,
        shear_probe,
        spring_laws=[x._law() for x in devices if not x._is_damper],
        damper_laws=[x._law() for x in devices if x._is_damper],
        rubbers=rubbers_of(devices),
    )


def stories_by_role(groups: Iterable[tuple[int, Sequence[Spring]]]) -> tuple[list[int], list[int]]:
    """The story of each spring and of each damper, given each link's story and springs."""
    spring_stories: list[int] = []
    damper_stories: list[int] = []
    for story, springs in groups:
        for spring in springs:
            (damper_stories if spring._is_damper else spring_stories).append(story)
    return spring_stories, damper_stories
