"""The compiled core. Indices and shapes are in NumPy's order; kernels, spacing and direction have x first."""

import enum
from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import NDArray

_Axes = Sequence[int]
_Numbers = Sequence[float]
_Map = list[Image | _Numbers]
# For each image of a batch, the noise of each channel.
_BatchNoise = Sequence[Sequence[Noise]]
_Fetch = Callable[[list[int], list[int]], Image]

version: str
fwhm_per_sigma: float
deconvolution_iterations: int
detection_features: int
usual_truncate: float

def use_instruction_set(name: str, /) -> None: ...

class BadPixel(ValueError):
    # The text before the pixel's index, that index along the filtered axes, and the text after.
    args: tuple[str, list[int], str]

class Quantity(enum.Enum):
    derivative = ...
    laplacian = ...
    gradient_magnitude = ...
    hessian = ...
    eigenvalues = ...

class RidgeMeasure(enum.Enum):
    sato = ...
    frangi = ...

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
    scale_image = ...
    sigma_image_per_axis = ...
    matrix_image = ...
    angle_image = ...
    direction_image = ...

class Image:
    """A batch: any axes before those that `start` counts. A call processes all its images."""

    def __init__(self, array: NDArray[Any], start: _Axes, whole_start: _Axes, whole_stop: _Axes, /) -> None: ...

class Job:
    # After BadPixel, the number of the image that it is about.
    bad_image: int
    def __init__(self, workers: int, progress: Callable[[float], object] | None) -> None: ...

class Smoothing:
    def __init__(
        self,
        dimension: int,
        name: str,
        form: KernelForm,
        constant: _Numbers,
        width_per_sigma: float,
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
    def set_separable(
        self,
        quantity: Quantity,
        order: _Axes,
        truncate: float,
        radius: Sequence[int | None],
        boundaries: Sequence[Boundary],
        cval: float,
        /,
    ) -> None: ...
    def set_extras(self, precise: bool, keep_variance: bool, fill: bool, weights: bool, labels: bool, /) -> None: ...
    def verify_map(self, map: _Map, job: Job, /) -> None: ...
    def one_covariance(self, map: _Map, /) -> list[float]: ...
    def run(
        self,
        input: Image,
        map: _Map,
        mask: Image | None,
        weights: Image | None,
        labels: Image | None,
        output: Image,
        job: Job,
        share: float,
    ) -> None: ...

def verify_selection(mask: Image | None, weights: Image | None, labels: Image | None, job: Job) -> None: ...

class Deconvolution:
    def __init__(self, iterations: int, background: float, accelerate: bool, /) -> None: ...
    def run(
        self,
        blur: Smoothing,
        input: Image,
        map: _Map,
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
    def find(self, input: Image, mask: Image | None, job: Job) -> list[list[Noise]]: ...
    def sample(self, start: _Axes, stop: _Axes, input: Image, mask: Image | None) -> list[NoiseSample]: ...
    def find_in_samples(self, shape: _Axes, channels: Sequence[Sequence[NoiseSample]], job: Job, /) -> list[Noise]: ...

class Denoising:
    def __init__(
        self, dimension: int, known: KnownNoise, strength: float, quality: Quality, rician: bool, hot_pixels: bool, /
    ) -> None: ...
    def radius(self) -> list[int]: ...
    def level_radius(self) -> list[int]: ...
    def tile_side(self) -> int: ...
    def run(
        self,
        noise: _BatchNoise,
        input: Image,
        mask: Image | None,
        levels: Image | None,
        output: Image,
        job: Job,
        share: float,
    ) -> list[Removal]: ...
    def map_levels(
        self,
        noise: _BatchNoise,
        input: Image,
        mask: Image | None,
        levels: Image | None,
        output: Image,
        job: Job,
        share: float,
    ) -> None: ...

class Ridges:
    def __init__(
        self,
        dimension: int,
        sigmas: _Numbers,
        measure: RidgeMeasure,
        dark: bool,
        sheets: bool,
        gamma: float | None,
        spacing: _Numbers,
        boundary: Boundary,
    ) -> None: ...
    def measures_gamma(self) -> bool: ...
    def radius(self) -> list[int]: ...
    def survey_gamma(
        self, start: _Axes, stop: _Axes, input: Image, mask: Image | None, job: Job
    ) -> tuple[list[float], float, float]: ...
    @staticmethod
    def default_gamma(surveys: Sequence[tuple[_Numbers, float, float]]) -> float: ...
    def run(
        self, input: Image, mask: Image | None, responses: Image, scales: Image | None, job: Job, share: float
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
        job: Job,
        share: float,
        coherence: Image | None = None,
        direction: Image | None = None,
        angle: Image | None = None,
        eigenvalues: Image | None = None,
        normal: Image | None = None,
    ) -> None: ...

def sampling_radius(shape: _Axes, /) -> list[int]: ...

class Detected:
    min_radius: float
    max_radius: float
    def __len__(self) -> int: ...

class Detection:
    def __init__(
        self, dimension: int, spacing: _Numbers, radii: tuple[float, float] | None, dark: bool, threshold: float | None
    ) -> None: ...
    def run(self, input: Image, mask: Image | None, job: Job, share: float) -> list[Detected]: ...
    def run_in_slabs(self, shape: _Axes, input: _Fetch, mask: _Fetch | None, job: Job, share: float) -> Detected: ...
    def rows(self, detected: Sequence[Detected], /) -> NDArray[Any]: ...
    def draw(
        self, detected: Sequence[Detected], first_label: int, mask: Image | None, labels: Image, job: Job
    ) -> None: ...
    def candidates(self, input: Image, job: Job, /) -> NDArray[Any]: ...
