"""Runs the benchmark, and writes its tables into docs/ and its plot into docs/images/."""

import argparse
import csv
import re
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import cv2
import diplib
import matplotlib.pyplot as plt
import SimpleITK as sitk
from boxspline_program import PROGRAM, ROOT, SAMPLES
from races import derivatives, gaussians, limits, peers, precise, program
from races.timing import RECURSIVE_GAUSSIAN, Case, Row

from boxspline import _core

FRONTS = ("python", "program", "itk")
RACES_HEADER = "| Case | ns per pixel | Peer | Its ns | Ratio |\n|---|---|---|---|---|\n"
LIMITS_HEADER = "| Extreme call | Cost |\n|---|---|\n"
# The races, by case and peer, that open docs/performance.md. All others go to docs/timings.md.
HEADLINES = {
    ("Python 2-D turning angles ratio 2 sigma 2", RECURSIVE_GAUSSIAN),
    ("Python 2-D turning angles ratio 2 sigma 16", RECURSIVE_GAUSSIAN),
    ("Python 2-D measured angles sigmas 8 and 1", RECURSIVE_GAUSSIAN),
    ("Python 2-D measured with coherence sigmas 8 and 1", RECURSIVE_GAUSSIAN),
    ("Python 3-D turning directions ratio 2 sigma 4", RECURSIVE_GAUSSIAN),
    ("Python 3-D measured directions sigmas 4 and 1", RECURSIVE_GAUSSIAN),
    ("Python 2-D constant round sigma 3", "OpenCV Gaussian"),
    ("Python 2-D turning directions ratio 2 sigma 4", "DIPlib AdaptiveGauss"),
    ("Python 2-D side 2048 detect radii 5 to 20", "scikit-image blob_log"),
    ("2-D denoise fast", "5 iterations of ITK gradient diffusion"),
}


def compiled(options: argparse.Namespace) -> Iterator[Row]:
    command = [f"{PROGRAM}-benchmark", "--only", options.only, "--repeats", str(options.repeats)]
    if options.instruction_set:
        command += ["--instruction-set", options.instruction_set]
    lines = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    for case, ours, peer, theirs, ratio, *_ in csv.reader(lines[1:]):
        yield Row(case, float(ours), peer, float(theirs), float(ratio))


def raced(options: argparse.Namespace) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        cases: list[Case] = []
        if "python" in options.fronts:
            cases += [*gaussians.cases(options.image), *peers.cases(), *derivatives.cases(), *precise.cases()]
        if "program" in options.fronts:
            cases += program.cases(options.image, Path(folder))
        yield from (case.race(options.repeats) for case in cases if re.search(options.only, case.name))
    if "itk" in options.fronts:
        yield from compiled(options)


def printed_table(header: str, lines: Iterable[str]) -> str:
    """Prints each line as it comes."""
    table = ""
    for line in lines:
        text = f"{'' if table else header}{line}\n"
        print(text, end="", flush=True)
        table += text
    return table


def plot(rows: list[Row]) -> None:
    figure, axes = plt.subplots(figsize=(6.5, 4), layout="constrained")
    for label, series, column in (
        ("A Gaussian per pixel, from Python", "Python 2-D turning angles ratio 2", "ours"),
        ("A box spline per pixel", "2-D box spline turning ratio 2", "ours"),
        ("ITK's recursive Gaussian", "Python 2-D turning angles ratio 2", "theirs"),
    ):
        chosen = [row for row in rows if row.case.startswith(series) and row.peer == RECURSIVE_GAUSSIAN]
        sigmas = [float(row.case.split()[-1]) for row in chosen]
        axes.plot(sigmas, [getattr(row, column) for row in chosen], "o-", label=label)
    axes.set_xscale("log", base=2)
    axes.set(xlabel="Larger sigma (pixels)", ylabel="Nanoseconds per pixel", ylim=(0, None))
    axes.legend()
    figure.savefig(ROOT / "docs" / "images" / "speed.png", dpi=90)


def line_of(row: Row) -> str:
    return "| {} | {:.1f} | {} | {:.1f} | {:.3g} |".format(*row)


def rewrite(name: str, table: str) -> None:
    """Replaces the page's table that has the same header."""
    page = ROOT / "docs" / name
    page.write_text(re.sub(re.escape(table.splitlines()[0]) + r"\n(\|.*\n)*", table, page.read_text(), count=1))


def rewrite_races(rows: list[Row]) -> None:
    for name, is_headline in (("performance.md", True), ("timings.md", False)):
        lines = [f"{line_of(row)}\n" for row in rows if ((row.case, row.peer) in HEADLINES) == is_headline]
        rewrite(name, RACES_HEADER + "".join(lines))
    for case, peer in HEADLINES - {(row.case, row.peer) for row in rows}:
        print(f"The headline {case}, against {peer}, is not among the races.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Only a run of all cases rewrites the docs.")
    parser.add_argument("--only", metavar="REGEX", default="", help="run the cases whose name matches")
    parser.add_argument("--fronts", nargs="+", choices=FRONTS, default=FRONTS, help="run the cases of these")
    parser.add_argument("--repeats", type=int, default=5, help="turns for each contender; slow cases take at most 3")
    parser.add_argument(
        "--instruction-set", help="such as AVX2, for our Python package and ITK classes (default: the best one)"
    )
    parser.add_argument(
        "--image", type=Path, default=SAMPLES / "retina.jpg", metavar="FILE", help="to measure the 2-D directions on"
    )
    options = parser.parse_args()
    if options.instruction_set:
        _core.use_instruction_set(options.instruction_set)
    cv2.setNumThreads(1)
    diplib.SetNumberOfThreads(1)
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)

    rows: list[Row] = []

    def race_lines() -> Iterator[str]:
        for row in raced(options):
            rows.append(row)
            yield line_of(row)

    extremes = [name for name in limits.LIMITS if "python" in options.fronts and re.search(options.only, name)]
    printed_table(RACES_HEADER, race_lines())
    costs = printed_table(LIMITS_HEADER, (f"| {name} | {limits.measured(name)} |" for name in extremes))
    if not rows and not costs:
        raise SystemExit(f"No case matches {options.only}.")
    if not options.only and set(options.fronts) == set(FRONTS):
        rewrite_races(rows)
        rewrite("performance.md", costs)
        plot(rows)


if __name__ == "__main__":
    main()
