"""Draws fibres whose direction is known."""

import numpy as np


def unit(vector):
    return np.asarray(vector, float) / np.linalg.norm(vector)


def fibres(shape, along, spacing=1.0, width=1.5):
    """Parallel lines or tubes with a Gaussian profile, about 9 apart. Vectors are in the array's axis order."""
    points = np.moveaxis(np.indices(shape), 0, -1) * spacing
    across = points @ np.linalg.svd(unit(along)[None])[2][1:].T
    profiles = sum(np.exp(-0.5 * ((across % 9 - centre) / width) ** 2) for centre in (-4.5, 4.5, 13.5))
    return (20 + 100 * profiles.prod(-1)).astype("f4")


def degrees_between(directions, along):
    """A zero vector is 90 degrees off."""
    return np.degrees(np.arccos(np.minimum(abs((directions.astype(float) * along).sum(-1)), 1)))
