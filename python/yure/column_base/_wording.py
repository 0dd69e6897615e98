"""The words and tables of a check of column bases. `values` are the check's attributes by name."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yure import units
from yure._base.checks import Array
from yure._base.summary import Summary, Table, columns_table, counted, fixed

type Flags = NDArray[np.bool_]

_MOST_NAMED = 6

NEVER_CHECKED = (
    "a base's uplift as it turns or bounces",
    "strain hardening",
    "the restraint plates' strength",
)

_BRACES_ALONE = (
    "Not checked: the shear of rigidly joined beams, up to 2 Mp / L a floor on an outer column, "
    "the buckling of a brace that holds the column down, strain hardening, and vertical shaking. "
    "check_frame counts the first two."
)
_PLATE_ESTIMATES = (
    "The paper's plate shears are no bounds: they leave out the column's own shear, and count on "
    "friction that a foot loses when it lifts or rebounds."
)
_UPLIFT = (
    "Uplift is not judged. The base's own moment lifts one edge and can yield that side's bolts, "
    "so a base that does not rock still rises as it turns."
)
_RATCHETING = (
    "N_max is over N_Y / 2 at {}. There the whole plate can leave the footing, climb with each "
    "turn, and jerk its slack bolts past yield, so that it rocks after all and drags its "
    "neighbours up."
)
_NOT_CHECKED = (
    "Not checked: the floors' bouncing, which can jerk the bolts of any base past yield; vertical "
    "shaking; a slab's share in the beams' strength; frames at right angles to these; and the "
    "strength of the plates and the footings."
)


def closed_form_summary(values: Mapping[str, Any]) -> Summary:
    """Of the paper's closed forms alone."""
    rocks = values["rocks"]
    table = _table(
        "Column bases in kN (tension positive), and the restraint plate's shear by brace state",
        values,
        {
            "N_Y": "yield_force",
            "N_max": "max_force",
            "N_min": "min_force",
            "plate, tension": "plate_shear_tension",
            "plate, compression": "plate_shear_compression",
        },
        result=np.where(rocks, "ROCKS", "ok"),
    )
    ratchets = ~rocks & (values["max_force"] > values["yield_force"] / 2)
    notes = [_BRACES_ALONE, _UPLIFT, f"{_PLATE_ESTIMATES} check_frame gives a bound."]
    if np.any(ratchets):
        notes.insert(2, _RATCHETING.format(counted(int(np.sum(ratchets)), "base")))
    if np.any(rocks):
        advice = _stronger_bolts(values["max_force"], values["yield_force"])
        return Summary(False, _failure(rocks), [table], notes, [advice])
    headline = (
        "Column bases: PASS for the braces alone. They rock none, so by the paper's rule a "
        "rotational spring may stand for each. Beams and uplift are not judged."
    )
    return Summary(True, headline, [table], notes)


def frame_summary(values: Mapping[str, Any]) -> Summary:
    """Of a frame's bases, with the paper's values beside the frame's."""
    rocks, unjudged, passes = values["rocks"], ~values["judged"], values["simple_model_ok"]
    ratchets, leans_on_buckled = _narrow_passes(values)
    results = np.select([rocks, unjudged, ratchets], ["ROCKS", "not judged", "can ratchet"], "ok")
    notes, advice = [], []
    if np.any(rocks):
        advice.append(_stronger_bolts(values["_hinged_force"], values["yield_force"]))
        if np.any(passes):
            notes.append("A base that rocks drags its neighbours up, which their N_max leaves out.")
    if np.any(unbounded := np.isinf(values["frame_max_force"])):
        notes.append(
            f"The frame's N_max has no bound at {_named(values, unbounded)}: a beam there cannot "
            "hinge, so nothing limits its shear."
        )
        advice.append(
            "Give the beams a yield_stress and a plastic_modulus, so that their shear can be "
            "counted. Give a pinned beam next to no inertia instead, such as 1e-10 m**4."
        )
    if np.any(ratchets):
        notes.append(_RATCHETING.format(_named(values, ratchets)))
        shortfall = (2 * values["frame_max_force"] - values["yield_force"])[ratchets]
        advice.append(
            f"Where a base can ratchet, raise the bolts' yield force by up to {_in_kn(shortfall)}, "
            "or run the frame through time to see how far it lifts."
        )
    if np.any(leans_on_buckled):
        notes.append(
            "A brace loses strength once it has buckled, which is counted only with "
            'law="buckling". If the other braces then hold nothing down, the frame can rock at '
            f"{_named(values, leans_on_buckled)}."
        )
    if np.any(values["_weakens"]):
        notes.append(
            "Members that the model lets lose their strength are taken to hold nothing down at "
            f"{_named(values, values['_weakens'])}, however strong the earthquake must be for "
            "that. They still lift with their full strength, and a DeterioratingHinge with its cap."
        )
    if values["_has_brace_without_inertia"]:
        notes.append("A brace with no inertia is taken never to buckle.")
    notes += [_UPLIFT, _hardening(values), _NOT_CHECKED, _plates(values)]
    headline = _frame_headline(rocks, unjudged, ratchets, leans_on_buckled)
    if unstated := _unstated(values):
        headline += f" Not checked: {'; '.join(unstated)}."
    return Summary(values["ok"], headline, _frame_tables(values, results), notes, advice)


def frame_gaps(values: Mapping[str, Any]) -> tuple[str, ...]:
    """What the verdict on a frame's bases does not cover."""
    ratchets, leans_on_buckled = _narrow_passes(values)
    gaps = {
        "bases under beams that cannot hinge": ~values["judged"],
        "bases that can ratchet upward and so rock": ratchets,
        "bases held down by braces that weaken once buckled": leans_on_buckled,
    }
    narrow = (gap for gap, flags in gaps.items() if np.any(flags))
    return (*narrow, *_unstated(values), *NEVER_CHECKED)


def _unstated(values: Mapping[str, Any]) -> list[str]:
    """What the frame states too little about to be checked."""
    subjects = []
    if values["_has_brace_without_inertia"]:
        subjects.append("the buckling of braces with no inertia")
    if others := values["_other_bases"]:
        subjects.append(f"{counted(others, 'base')} of another kind than ExposedBase")
    return subjects


def _narrow_passes(values: Mapping[str, Any]) -> tuple[Flags, Flags]:
    """The bases that pass but can ratchet, and those that need buckled braces to pass."""
    passes = values["simple_model_ok"]
    return passes & values["ratchets"], passes & (values["_slack_force"] > values["yield_force"])


def _frame_tables(values: Mapping[str, Any], results: NDArray[np.str_]) -> list[Table]:
    forces = {
        "N_Y": "yield_force",
        "N_max, frame": "frame_max_force",
        "N_max, paper": "max_force",
        "N_min, paper": "min_force",
    }
    shears = {
        "bound": "plate_shear_bound",
        "paper, brace in tension": "plate_shear_tension",
        "paper, in compression": "plate_shear_compression",
    }
    return [
        _table("Column bases in kN (tension positive)", values, forces, result=results),
        _table("The restraint plate's shear in kN", values, shears),
    ]


def _frame_headline(rocks: Flags, unjudged: Flags, ratchets: Flags, leans_on_buckled: Flags) -> str:
    open_bases = f"{np.sum(unjudged)} of {counted(unjudged.size, 'base')}"
    if np.any(rocks):
        return _failure(rocks) + (f" Not judged: {open_bases}." if np.any(unjudged) else "")
    if np.any(unjudged):
        return (
            f"Column bases: NOT JUDGED. Beams that cannot hinge could lift {open_bases} without "
            "limit."
        )
    if np.any(ratchets):
        headline = (
            "Column bases: PASS only by the paper's limit. The braces and beams pull none past "
            f"N_Y, but {counted(int(np.sum(ratchets)), 'base')} can ratchet upward and so rock in "
            "a run, which is not judged."
        )
    else:
        headline = (
            "Column bases: PASS. The braces and beams pull none past N_Y / 2. How far a base rises "
            "as it turns or bounces is not judged."
        )
    if np.any(leans_on_buckled):
        bases = counted(int(np.sum(leans_on_buckled)), "base")
        headline += f" At {bases}, the pass holds only while buckled braces keep their strength."
    return headline


def _failure(rocks: Flags) -> str:
    return (
        f"Column bases: FAIL. {np.sum(rocks)} of {counted(np.size(rocks), 'base')} can rock, so "
        "rotational springs would mislead: model them as ExposedBase."
    )


def _stronger_bolts(max_force: Array, yield_force: Array) -> str:
    return (
        f"Raise the bolts' yield force by up to {_in_kn(max_force - yield_force)} where a base "
        f"rocks, and by up to {_in_kn(2 * max_force - yield_force)} to keep it from ratcheting "
        "too. Or weaken or spread the braces above it."
    )


def _in_kn(shortfall: Any) -> str:
    return f"{np.ceil(np.max(shortfall) / units.kN):.0f} kN"


def _hardening(values: Mapping[str, Any]) -> str:
    note = "Strain hardening and steel stronger than its yield_stress are not counted."
    lift = values["frame_max_force"] + values["_weight"]
    if not values["ok"] or not np.any(lifted := lift > 0):
        return note
    reserve = np.min((values["yield_force"] + values["_weight"])[lifted] / lift[lifted]) - 1
    if reserve >= 1:
        return f"{note} No base rocks even if the forces that lift it double."
    return f"{note} A base rocks if the forces that lift it grow by {reserve * 100:.0f} %."


def _plates(values: Mapping[str, Any]) -> str:
    note = f"{_PLATE_ESTIMATES} Design the plates on both sides for the bound."
    if not np.any(unbounded := np.isinf(values["plate_shear_bound"])):
        return note
    return (
        f"{note} The plate's shear is not judged at {_named(values, unbounded)}: the column "
        "cannot hinge, so nothing limits its shear."
    )


def _named(values: Mapping[str, Any], flags: Flags) -> str:
    """The columns where any building of a batch has the flag."""
    flagged = np.reshape(flags, (-1, len(values["columns"]))).any(axis=0)
    places = [values["columns"][index] for index in np.flatnonzero(flagged)]
    names = [f"column {column} of line {line}" for line, column in places[:_MOST_NAMED]]
    if len(places) > _MOST_NAMED:
        names.append(f"{len(places) - _MOST_NAMED} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _table(
    title: str, values: Mapping[str, Any], forces: Mapping[str, str], **words: NDArray[np.str_]
) -> Table:
    """A row for each base, with the `forces` that are named under their headings."""
    rows = np.size(values["yield_force"])
    places = np.resize(values["columns"], (rows, 2)).T if values["columns"] else ()
    return columns_table(
        title,
        {
            **dict(zip(("line", "column"), places, strict=False)),
            **{head: fixed(np.ravel(values[name]) / units.kN, 0) for head, name in forces.items()},
            **{head: np.ravel(x) for head, x in words.items()},
        },
    )
