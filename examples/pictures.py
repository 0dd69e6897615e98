"""Redraw the manual's pictures.

    python examples/pictures.py --out docs/images [NAME ...]

A picture of a page's example is drawn by running that page, so the two cannot differ.
speed.png and fitted-loops.png are measurements, which benches/shear.py and fitting.py draw.
"""

import argparse
import contextlib
import io
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib import pyplot
from PIL import Image

import yure
from yure.cli import main as yure_command
from yure.units import g

EXAMPLES = Path(__file__).resolve().parent
DOCS = EXAMPLES.parent / "docs"
PYTHON_BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
DPI = 85

FROM_PAGES = {
    "energy.png": "papers/energy.md",
    "laws.png": "reference/laws.md",
    "pushover.png": "guide/pushover.md",
    "spectra.png": "guide/spectra.md",
    "tutorial.png": "guide/tutorial.md",
}
FROM_SCRIPTS = {
    "rocking_drifts.png": "rocking.py",
    "rocking_loops.png": "rocking.py",
    "rocking_plates.png": "rocking.py",
    "uplift-and-buckling.png": "uplift_and_buckling.py",
    "warehouse_in_time.png": "warehouse_in_time.py",
    "weak-story.png": "weak_story.py",
}


def draw_design_motion(name):
    fit = yure.motions.fit(yure.motions.notification_1461(2), seed=1)
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(10, 3.4), layout="constrained")
    yure.plots.record(fit.record, ax=left)
    yure.plots.spectrum(fit, "psv", ax=right)
    figure.savefig(name, dpi=DPI)


def draw_ida(name):
    story = yure.Story(1e5, height=3.5, springs=[yure.Bilinear(1.6e7, 2e5, 0.0)])
    building = yure.ShearBuilding([story], damping=yure.Rayleigh(0.05), p_delta=True)
    records = [yure.motions.synthetic(seed, duration=15) for seed in range(20)]
    levels = np.arange(0.5, 3.1, 0.5) * g
    result = yure.studies.IDA(
        building, records, levels=levels, tolerance=0.02, collapse_drift_ratio=0.1
    ).run()
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    yure.plots.ida(result, unit="g", ax=left)
    yure.plots.fragility(result, unit="g", ax=right)
    right.legend(loc="lower right", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)
    figure.savefig(name, dpi=DPI)


def draw_warehouse(name):
    yure_command(["judge", str(EXAMPLES / "warehouse.toml"), "--plot", name])


FROM_FUNCTIONS = {
    "design-motion.png": draw_design_motion,
    "ida.png": draw_ida,
    "warehouse.png": draw_warehouse,
}
PICTURES = sorted([*FROM_PAGES, *FROM_SCRIPTS, *FROM_FUNCTIONS])


def draw_from_page(name):
    """Run the page's examples until one draws a figure, and save that."""
    page = DOCS / FROM_PAGES[name]
    namespace = {"__name__": "__main__"}
    for block in PYTHON_BLOCK.findall(page.read_text(encoding="utf-8")):
        exec(compile(block, str(page), "exec"), namespace)
        if pyplot.get_fignums():
            pyplot.gcf().savefig(name, dpi=DPI)
            return
    sys.exit(f"{page} has no example that draws {name}")


def draw(name):
    """Write the picture into the current folder."""
    if name in FROM_FUNCTIONS:
        FROM_FUNCTIONS[name](name)
    elif name in FROM_PAGES:
        draw_from_page(name)
    elif not Path(name).exists():  # one run of a script may draw several pictures
        command = [sys.executable, EXAMPLES / FROM_SCRIPTS[name], "--out", "."]
        subprocess.run(command, check=True)
    pyplot.close("all")


def save_with_palette(source, target):
    """A plot has few colours, so a palette makes its file about a third as large."""
    with Image.open(source) as image:
        reduced = image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    reduced.save(target, optimize=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(PICTURES)} (default: all)")
    parser.add_argument("--out", type=Path, required=True, help="a folder; pictures are replaced")
    parser.add_argument("--quick", action="store_true", help="by default, only design-motion.png")
    args = parser.parse_args()
    default_names = ["design-motion.png"] if args.quick else PICTURES
    for name in args.names:
        if name not in PICTURES:
            parser.error(f"there is no picture {name}; choose from {', '.join(PICTURES)}")
    folder = args.out.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    # The pages' examples read from examples/ and write files of their own.
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(EXAMPLES, "examples")
        for name in args.names or default_names:
            with contextlib.redirect_stdout(io.StringIO()):
                draw(name)
            save_with_palette(name, folder / name)
            print(f"wrote {args.out / name}")


if __name__ == "__main__":
    main()
