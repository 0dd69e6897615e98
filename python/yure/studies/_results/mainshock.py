"""What a study's results say of its mainshock."""

from yure._base.terminal import visible

from .._storage.manifest import Manifest

COLLAPSED, DRIFT = "mainshock_collapsed", "mainshock_peak_drift_ratio"
# Quantities with these in their names start from nothing in each event.
_AFRESH = ("acceleration", "velocity", "floor_spectra")


def hides_collapses(manifest: Manifest) -> bool:
    """Whether the samples that the mainshock collapsed are left out of the runs.

    They fail at no intensity at all, which no lognormal curve can hold.
    """
    return "mainshock" in manifest and "intensity" in manifest


def carries_on(quantity: object) -> bool:
    """Whether a quantity may hold what the mainshock left. Of an array nothing is known."""
    return not isinstance(quantity, str) or not any(word in quantity for word in _AFRESH)


def past_limit(suspects: int, samples: int) -> str:
    """The doubt about a curve whose samples may fail with no further shaking."""
    return (
        f"the mainshock may have left up to {suspects} of {samples} samples past the limit "
        "already, which no lognormal curve can hold, so this one may be far too low at low "
        "intensities"
    )


def note(manifest: Manifest) -> str:
    """What the numbers of a study with a mainshock mean."""
    between = "and came to rest" if manifest["rest"] else "with no rest after it"
    return (
        f"Each building first met the mainshock ({visible(manifest['mainshock']['name'])}), "
        f"unscaled, {between}. Peaks are those of the later record, and drifts include the "
        "residual that the mainshock left. η, ductility, energies and V_E carry on from it."
    )


def doubt(manifest: Manifest, fallen: int, samples: int) -> str:
    """What became of the samples that the mainshock collapsed."""
    fate = (
        "They are left out, so every count, chance and curve is that of a building that the "
        "mainshock left standing."
        if hides_collapses(manifest)
        else "They count as COLLAPSED, so every chance is that of both events together."
    )
    return f"The mainshock itself collapsed {fallen} of {samples} samples. {fate}"
