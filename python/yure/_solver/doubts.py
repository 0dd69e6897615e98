"""The warnings that a batch of runs can draw."""

import numpy as np

from yure._base.checks import Checked, first
from yure._base.errors import warn
from yure._results import Labels, Runs, Status

from .time_step import DefaultStep

IMBALANCE = 0.01
_STATED_ACCURACY = "the default step cannot hold drifts to 1 % and accelerations to 3 %"
_UNDAMPED = (
    f"the building's highest modes have next to no damping, so {_STATED_ACCURACY}; damp every "
    "mode, or pass a dt and halve it until the answer stands"
)


def warn_of_doubts(runs: Runs, rule: DefaultStep, labels: Labels | None) -> None:
    """Warn of runs that failed, and of those whose numbers may be off."""
    failed = runs.total("Status") == float(Status.NOT_CONVERGED)
    unbalanced = abs(runs.total("Imbalance")) > IMBALANCE
    too_coarse = runs.total("Dt") > rule.needed * (1 + 1e-6)
    # A frame's search for rest fails for all of its links at once.
    restless = np.isnan(runs.total("Residual"))
    if np.count_nonzero(failed | unbalanced | too_coarse | restless):
        _warn_of_failures(runs, failed)
        _warn_of_inaccuracy(runs, unbalanced & ~failed, too_coarse & ~failed)
        if np.any(restless & ~failed):
            warn(
                f"in {_which(restless & ~failed)} the search for where the frame comes to rest "
                "failed, so the residual drifts are NaN; the other results hold"
            )
    if labels is not None and (rattling := rattling_of(runs, rule, labels)):
        warn(rattling)


def doubts_before_running(rule: DefaultStep) -> list[str]:
    """The warnings that the default step can draw, as far as the building alone tells them."""
    undamped = [_UNDAMPED] if np.any(rule.longest > rule.needed) else []
    return undamped + [_rattles(story) for story in rule.rattling[:1]]


def _which(mask: Checked) -> str:
    if not np.ndim(mask):
        return "the run"
    return f"{np.count_nonzero(mask)} of {np.size(mask)} runs, the first at {first(mask)[1]},"


def _warn_of_failures(runs: Runs, failed: Checked) -> None:
    fed = np.logical_and(failed, runs.total("Damping") < 0)
    if np.any(fed):
        warn(
            f"in {_which(fed)} the damping gave energy to the building, which no real damping "
            "does: the results are wrong, and the status is NOT_CONVERGED"
        )
    if np.any(stopped := np.logical_and(failed, ~fed)):
        warn(
            f"{_which(stopped)} did not converge: the results stop at the last step solved; "
            "see result.status, and try a shorter dt"
        )


def _warn_of_inaccuracy(runs: Runs, unbalanced: Checked, too_coarse: Checked) -> None:
    if np.any(unbalanced):
        worst = np.max(abs(runs.total("Imbalance")), where=np.asarray(unbalanced), initial=0)
        warn(
            f"{_which(unbalanced)} had an energy imbalance of up to {worst:.1%} of the input: the "
            "step is too long for a contact; pass a shorter dt"
        )
    if np.any(too_coarse):
        warn(_UNDAMPED)


def rattling_of(runs: Runs, rule: DefaultStep, labels: Labels) -> str:
    """The warning of a story that has yielded and rattles, if any does."""
    if not rule.rattling:
        return ""
    stories = np.asarray(labels.spring_stories)
    ductility = np.maximum(runs.per_part("DuctilityPlus"), runs.per_part("DuctilityMinus"))
    yielded = (ductility > 1).reshape(-1, stories.size).any(axis=0)
    rattled = sorted(set(rule.rattling) & set(stories[yielded].tolist()))
    return _rattles(rattled[0]) if rattled else ""


def _rattles(story: int) -> str:
    place = f"story {story}" if story else "the isolation layer"
    return (
        f"once {place} has yielded, it swings through its slack or along its flag with "
        f"almost no loss of energy. Such a response is chaotic, so {_STATED_ACCURACY}, and a "
        "shorter step may not either; judge it over many records"
    )
