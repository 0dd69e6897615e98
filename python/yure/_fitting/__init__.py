"""Finds the law, and its parameters, that follow a measured loop."""

from .families import parameter_unit
from .fit import fit_law
from .result import FittedTest, LawFit

__all__ = ["FittedTest", "LawFit", "fit_law", "parameter_unit"]
