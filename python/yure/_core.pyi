from collections.abc import Callable, Sequence

from yure._base.checks import Array, Checked, Shape
from yure._base.core_input import Batch, Law, Model, Push

# An array whose last axis holds several quantities, and each one's slice of it.
type _Columns = tuple[Array, dict[str, slice]]

__version__: str

def levels() -> list[str]: ...
def level() -> str: ...
def drive(law: Law, path: Array, dt: Checked) -> Array: ...
def chain_frequencies(
    masses: Sequence[Checked], stiffness: Sequence[Checked], modes: Sequence[int]
) -> Array: ...
def simulate(
    batches: Sequence[Batch],
    records: Sequence[tuple[Array, float]],
    verticals: Sequence[tuple[Array, float]],
    threads: int | None,
    progress: Callable[[int], object] | None,
) -> list[tuple[_Columns, _Columns | None, Array | None]]: ...
def spectrum(
    records: Sequence[tuple[Array, float]],
    periods: Array,
    damping: Array,
    energy: bool,
    threads: int | None,
) -> Array: ...
def pushover(model: Model, push: Push, shape: Shape) -> tuple[_Columns, Array, Array]: ...
