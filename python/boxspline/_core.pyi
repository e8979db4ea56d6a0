"""The compiled core. Indices and shapes are in NumPy's order; kernels, spacing and direction have x first."""

import enum
from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import NDArray

_Axes = Sequence[int]
_Numbers = Sequence[float]
_Fetch = Callable[[list[int], list[int]], Image]

version: str
fwhm_per_sigma: float
deconvolution_iterations: int
detection_features: int

def use_instruction_set(name: str, /) -> None: ...

class BadInput(ValueError): ...

class Boundary(enum.Enum):
    nearest = ...
    mirror = ...
    zero = ...
    ignore = ...
    reflect = ...
    wrap = ...

class NoiseModel(enum.Enum):
    gaussian = ...
    poisson = ...
    auto = ...

class NoiseKind(enum.Enum):
    white = ...
    correlated = ...
    varying = ...

class Quality(enum.Enum):
    fast = ...
    best = ...

class KernelShape(enum.Enum):
    box_spline = ...
    gaussian = ...

class KernelForm(enum.Enum):
    sigmas = ...
    covariance = ...
    sigma_image = ...
    covariance_image = ...
    scale_image = ...

class Image:
    def __init__(self, array: NDArray[Any], start: _Axes, whole_start: _Axes, whole_stop: _Axes, /) -> None: ...

class Job:
    def __init__(self, workers: int, progress: Callable[[float], object] | None) -> None: ...

class Smoothing:
    def __init__(
        self,
        dimension: int,
        form: KernelForm,
        constant: _Numbers,
        spacing: _Numbers,
        direction: Sequence[_Numbers],
        maximum_sigma: float,
        boundary: Boundary,
        iterations: int,
        shape: KernelShape,
        scatter: bool,
        /,
    ) -> None: ...
    def radius(self) -> list[int]: ...
    def tile_side(self) -> int: ...
    def verify_map(self, map: Image, /) -> None: ...
    def run(
        self, input: Image, map: Image | None, mask: Image | None, output: Image, job: Job, share: float
    ) -> None: ...

class Deconvolution:
    def __init__(self, iterations: int, background: float, accelerate: bool, /) -> None: ...
    def run(
        self,
        blur: Smoothing,
        input: Image,
        map: Image | None,
        mask: Image | None,
        output: Image,
        job: Job,
        share: float,
    ) -> None: ...

class NoiseSample: ...

class Noise:
    sigma: float
    gain: float
    offset: float
    kind: NoiseKind

class Removal:
    hot_pixels: int
    def add(self, other: Removal, /) -> None: ...
    def warning(self, known: KnownNoise, strength: float, /) -> str: ...

class KnownNoise:
    def __init__(
        self,
        model: NoiseModel,
        sigmas: _Numbers,
        gain: float | None,
        offset: float | None,
        has_image: bool,
        channels: int,
    ) -> None: ...
    def is_complete(self) -> bool: ...
    def describe(self, noise: Sequence[Noise], /) -> str: ...
    def find(self, input: Image, mask: Image | None, job: Job) -> list[Noise]: ...
    def sample(self, start: _Axes, stop: _Axes, input: Image, mask: Image | None) -> list[NoiseSample]: ...
    def find_in_samples(self, shape: _Axes, channels: Sequence[Sequence[NoiseSample]], job: Job, /) -> list[Noise]: ...

class Denoising:
    def __init__(
        self, dimension: int, known: KnownNoise, strength: float, quality: Quality, rician: bool, hot_pixels: bool, /
    ) -> None: ...
    def verify(self) -> None: ...
    def radius(self) -> list[int]: ...
    def level_radius(self) -> list[int]: ...
    def tile_side(self) -> int: ...
    def run(
        self,
        noise: Sequence[Noise],
        input: Image,
        mask: Image | None,
        levels: Image | None,
        output: Image,
        job: Job,
        share: float,
    ) -> Removal: ...
    def map_levels(
        self,
        noise: Sequence[Noise],
        input: Image,
        mask: Image | None,
        levels: Image | None,
        output: Image,
        job: Job,
        share: float,
    ) -> None: ...

class Orientation:
    def __init__(
        self,
        dimension: int,
        sigma: float,
        gradient_sigma: float | None,
        spacing: _Numbers,
        direction: Sequence[_Numbers],
    ) -> None: ...
    def radius(self) -> list[int]: ...
    def tile_side(self) -> int: ...
    def run(
        self,
        input: Image,
        mask: Image | None,
        coherence: Image,
        direction: Image,
        angle: Image | None,
        job: Job,
        share: float,
    ) -> None: ...

def ellipses_to_covariances(
    major: Image | _Numbers,
    minor: Image | _Numbers,
    orientation: Image | _Numbers,
    is_angle: bool,
    covariances: Image,
    job: Job,
    /,
) -> None: ...
def sampling_radius(shape: _Axes, /) -> list[int]: ...

class Detected:
    min_radius: float
    max_radius: float

class Detection:
    def __init__(
        self, dimension: int, spacing: _Numbers, radii: tuple[float, float] | None, dark: bool, threshold: float | None
    ) -> None: ...
    def run(self, shape: _Axes, input: _Fetch, mask: _Fetch | None, job: Job, share: float) -> Detected: ...
    def rows(self, detected: Detected, /) -> NDArray[Any]: ...
    def draw(self, detected: Detected, first_label: int, mask: Image | None, labels: Image) -> None: ...
    def candidates(self, input: Image, job: Job, /) -> NDArray[Any]: ...
