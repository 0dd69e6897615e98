"""A study file's records."""

from collections.abc import Sequence

from yure import motions
from yure._base.checks import checked_integer
from yure._modelfile import Node
from yure._modelfile.motions import READING, SCALING, positive, read_files, scaling_of
from yure._models.building import Building
from yure.records import Motion, Record, normalised

_SYNTHETIC = ("duration", "dt", "period", "rise", "hold")
_MOST_SYNTHETIC = 10_000


def records_of(node: Node, building: Building) -> list[Record | Motion]:
    """The records that a table names, scaled as it asks."""
    entries = node.table(["paths", *READING, "vertical", "synthetic", "normalise", *SCALING])
    if ("paths" in entries) == ("synthetic" in entries):
        raise node.error("give either paths, to files, folders or globs, or synthetic")
    records: Sequence[Record | Motion]
    if "paths" in entries:
        records = read_files(node, "paths")
    else:
        records = _synthetic(node.table(["synthetic", "normalise", *SCALING])["synthetic"])
    asked = scaling_of(node)
    if "normalise" in entries and entries["normalise"].plain(bool):
        if undoing := asked.keys() - {"time_scale"}:
            raise entries["normalise"].error(f"{min(undoing)} would undo it; give only one of them")
        with entries["normalise"].blamed():
            records = normalised(records)
    with node.blamed():
        if "sa" in asked and "period" not in asked:
            asked["period"] = building.periods()[0]
        return [record.scaled(**asked) for record in records]


def mainshock_of(node: Node, building: Building) -> Record | Motion:
    """The one record that a table with the same keys names."""
    mainshock, *others = records_of(node, building)
    if others:
        raise node.error(
            f"holds {len(others) + 1} records, but a study has one mainshock; name one file, and "
            "choose with channel"
        )
    return mainshock


def _synthetic(node: Node) -> list[Record]:
    entries = node.table(["count", "seed", *_SYNTHETIC])
    times = {key: positive(entries[key], "s") for key in _SYNTHETIC if key in entries}
    with node.blamed():
        count = checked_integer("count", node["count"].plain(int), high=_MOST_SYNTHETIC)
        first = entries["seed"].plain(int) if "seed" in entries else 0
        return [motions.synthetic(seed, **times) for seed in range(first, first + count)]
