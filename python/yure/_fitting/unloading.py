"""The parameters of Clough's rule, which several laws share."""

from .space import Parameter

# A limit that the law may not reach is kept this near, so that printed digits still obey it.
MARGIN = 0.999

SOFT_UNLOADING = Parameter("unloading", (0.0, 1.0), feature="soft unloading")
PINCHING = (
    Parameter("pinch_y", (0.0, MARGIN), feature="pinching"),
    Parameter("pinch_x", (0.01, 1.0), feature="pinching"),
)
