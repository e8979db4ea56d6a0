"""Runs the built program on arrays."""

import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray

Array = NDArray[Any]
ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build" / "bin" / "boxspline"
SAMPLES = ROOT / "build" / "test" / "Input"


def run(*arguments: object) -> float:
    """Returns the seconds taken, with start-up and files."""
    start = time.perf_counter()
    subprocess.run([PROGRAM, *map(str, arguments), "--quiet"], check=True)
    return time.perf_counter() - start


def filtered(command: str, pixels: Array, *options: object) -> tuple[Array, float]:
    """The result and the seconds taken. An option that is an array is passed as a file."""
    with tempfile.TemporaryDirectory() as folder:
        arguments: list[object] = []
        for number, argument in enumerate([pixels, Path(folder, "out.tif"), *options]):
            if isinstance(argument, np.ndarray):
                arguments.append(Path(folder, f"{number}.tif"))
                tifffile.imwrite(arguments[-1], argument.astype(np.float32), photometric="minisblack")
            else:
                arguments.append(argument)
        seconds = run(command, *arguments)
        return tifffile.imread(Path(folder, "out.tif")), seconds
