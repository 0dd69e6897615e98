"""The springs: one class for each law of the core."""

from .base import Spring
from .buckling import Buckling
from .contact import Gap, Slip
from .dampers import OilDamper, ViscousDamper
from .degrading import PeakOriented, Takeda
from .deteriorating import Deteriorating
from .linear import Dashpot, Elastic
from .multilinear import Multilinear
from .parallel import Parallel
from .plastic import Bilinear, MenegottoPinto, ModifiedTrilinear, PerfectlyPlastic, Trilinear
from .rubber import HighDampingRubber, LeadRubber, NaturalRubber
from .self_centring import FlagShaped
from .sliding import FrictionPendulum, MoatWall, Slider

__all__ = [
    "Bilinear",
    "Buckling",
    "Dashpot",
    "Deteriorating",
    "Elastic",
    "FlagShaped",
    "FrictionPendulum",
    "Gap",
    "HighDampingRubber",
    "LeadRubber",
    "MenegottoPinto",
    "MoatWall",
    "ModifiedTrilinear",
    "Multilinear",
    "NaturalRubber",
    "OilDamper",
    "Parallel",
    "PeakOriented",
    "PerfectlyPlastic",
    "Slider",
    "Slip",
    "Spring",
    "Takeda",
    "Trilinear",
    "ViscousDamper",
]
