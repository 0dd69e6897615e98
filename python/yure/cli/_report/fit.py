"""The report of `yure fit`, and its picture."""

import argparse
import functools
from pathlib import Path
from typing import TYPE_CHECKING

from yure import plots
from yure._fitting import LawFit
from yure._fitting.result import law_name

from .._loop_file import Specimen
from .page import Page

if TYPE_CHECKING:
    from yure.plots._canvas import Figure


def draw_fit(fit: LawFit, specimen: Specimen, figure: "Figure") -> None:
    """The fit in the first file's units, which are those that its owner reads."""
    names = [Path(loop.name).name for loop in specimen.loops]
    plots.fit(
        fit,
        units=specimen.written,
        scale=specimen.scale,
        names=names if len(set(names)) == len(names) > 1 else None,
        ax=figure.subplots(1, 2),
    )


def fit_page(fit: LawFit, specimen: Specimen, args: argparse.Namespace) -> Page:
    """The best law with its picture and its spring, then the ranking, then the inputs."""
    law = law_name(fit.spring)
    page = Page(f"A law for {', '.join(Path(path).name for path in args.loops)}")
    page.verdict(f"{law} fits with an RMS error of {fit.error * 100:.1f} % of the peak force.")
    joules = " (J)" if specimen.si else ""
    page.headlines(
        {
            f"energy of the measurement{joules}": fit.measured_energy,
            f"energy of the law{joules}": fit.fitted_energy,
        }
    )
    caption = "The law over the measurement, and the energy that each dissipates."
    page.panels(caption, functools.partial(draw_fit, fit, specimen), 3.3)
    page.section("The spring")
    page.verdict(specimen.units_note(), ok=None if specimen.si else False)
    page.listing("In Python", fit.to_python())
    page.listing("For a model file" if specimen.si else "As TOML", fit.to_toml())
    page.bullets("Left undetermined by the data", fit.undetermined)
    page.bullets("Notes", fit.notes)
    page.section("Ranking")
    page.table(
        ["law", "error %", "before any fracture %", f"energy{joules}", "undetermined"],
        [
            [
                law_name(x.spring),
                x.error * 100,
                x.error_before_fracture * 100,
                x.fitted_energy,
                ", ".join(x.undetermined),
            ]
            for x in fit.ranking
        ],
    )
    page.section("Inputs")
    page.facts(
        {f"test {number}": str(loop) for number, loop in enumerate(specimen.loops, 1)}
        | {
            "laws": ", ".join(args.law or ["all that suit"]),
            "fixed": ", ".join(args.fix or ["none"]),
            "bounds": ", ".join(args.bound or ["none"]),
            "samples after a fracture": "fitted" if args.keep_fracture else "left out",
            "seed": args.seed,
        }
    )
    return page
