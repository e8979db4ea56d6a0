"""Builds the boxspline package, or the itk-boxspline wheel if ITK_DIR names an ITK build with Python wrapping.

Both are built by scikit-build-core, which reads the pyproject.toml of the current folder.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from scikit_build_core import build
from scikit_build_core.build import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]

Settings = dict[str, Any] | None


def _wraps_itk(settings: Settings) -> bool:
    # ITK's own packaging scripts pass the folder as a setting.
    folders = [value for key, value in (settings or {}).items() if key.startswith("cmake.define.ITK_DIR")]
    folder = folders[0] if folders else os.environ.get("ITK_DIR")
    # Many users set ITK_DIR for other projects. An ITK without wrapping could only give an empty wheel.
    config = Path(folder or "", "ITKConfig.cmake")
    return bool(folder and config.is_file() and re.search(r'ITK_WRAP_PYTHON "?(ON|TRUE|1)', config.read_text(), re.I))


@contextmanager
def _in_folder_of_metadata(settings: Settings) -> Iterator[None]:
    root = Path.cwd()
    os.chdir("wrapping" if _wraps_itk(settings) else root)
    try:
        yield
    finally:
        os.chdir(root)


def get_requires_for_build_wheel(config_settings: Settings = None) -> list[str]:
    with _in_folder_of_metadata(config_settings):
        return list(build.get_requires_for_build_wheel(config_settings))


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    wheel_directory = str(Path(wheel_directory).absolute())
    with _in_folder_of_metadata(config_settings):
        return str(build.build_wheel(wheel_directory, config_settings, metadata_directory))
