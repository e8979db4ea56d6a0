"""The precise Gaussian, against the usual one."""

from collections.abc import Iterator
from functools import partial

from . import gaussians, scenes
from .timing import Case, Timer


def _against_usual(setting: gaussians.Setting, sigma: float) -> tuple[Timer, Timer]:
    pixels, kernel = setting(sigma)
    return gaussians.gaussian(pixels, {**kernel, "precise": True}), gaussians.gaussian(pixels, kernel)


def cases() -> Iterator[Case]:
    for shape in (scenes.PLANE, scenes.VOLUME):
        for name, setting in (
            ("constant round", gaussians.on_noise(shape, gaussians.constant_round)),
            ("sigma image", gaussians.on_noise(shape, gaussians.sigma_image)),
            ("turning ratio 2", gaussians.steered(partial(scenes.turning, shape), gaussians.directions, 2)),
            ("random ratio 2", gaussians.steered(partial(scenes.random_directions, shape), gaussians.directions, 2)),
        ):
            for sigma in (2, 8):
                case = f"Python {len(shape)}-D precise {name} sigma {sigma}"
                yield Case(case, "the usual precision", partial(_against_usual, setting, sigma))
