import os

import pytest
from hypothesis import HealthCheck, settings

from support import opensees_fault, pelicun_fault, shared_fault
from yure import _core

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure():
    """Fail, where tests would skip, for want of what `YURE_REQUIRE` names, as "opensees shared"."""
    faults = {"opensees": opensees_fault, "pelicun": pelicun_fault, "shared": shared_fault}
    for name in os.environ.get("YURE_REQUIRE", "").split():
        if name not in faults:
            raise pytest.UsageError(f"YURE_REQUIRE may name {', '.join(faults)}, not {name}")
        if fault := faults[name]():
            raise pytest.UsageError(f"YURE_REQUIRE names {name}, so this run {fault}")


@pytest.fixture(params=_core.levels())
def level(request, monkeypatch):
    """Each instruction set that this processor has."""
    monkeypatch.setenv("YURE_SIMD", request.param)
    assert _core.level() == request.param
    return request.param
