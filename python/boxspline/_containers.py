"""Takes the pixels out of the containers that users bring, and puts a result into one of the same kind.

A library is looked up among those that are imported already: whoever passes its image has imported it.
"""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np


def _is_instance(value: Any, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_lazy(array: Any) -> bool:
    return type(array) is not np.ndarray and _is_instance(array, "dask.array", "Array")


class Container:
    """A NumPy or Dask array, or whatever NumPy can make an array of."""

    # Whether the last axis holds the components of a pixel.
    has_components = False

    def __init__(self, name: str, original: Any) -> None:
        self.original = original
        try:
            pixels = self._pixels()
            self.pixels = pixels if is_lazy(pixels) else np.asarray(pixels)
        except ValueError as error:
            raise TypeError(f"{name} cannot be made an array: {error}") from None
        if self.pixels.dtype.kind not in "biuf":
            raise TypeError(f"{name} has the type {self.pixels.dtype}; it must hold real numbers.")

    def _pixels(self) -> Any:
        return self.original

    def axis_names(self) -> Sequence[Any]:
        return ()

    def spacing(self, axis: int) -> float:
        raise ValueError("spacing is True, but the image is a plain array without one. Give a number per axis.")

    def direction(self) -> Sequence[Sequence[float]]:
        """The direction matrix with x first, or nothing."""
        return ()

    def like(self, pixels: Any) -> Any:
        return pixels

    def map_like(self, pixels: Any, axes: Sequence[int]) -> Any:
        """Works like `like` for another quantity, which lies along `axes` and may have components on one more."""
        return pixels


class _ItkImage(Container):
    def _pixels(self) -> Any:
        pixels = sys.modules["itk"].array_view_from_image(self.original)
        self.has_components = pixels.ndim > self.original.GetImageDimension()
        return pixels

    def spacing(self, axis: int) -> float:
        return float(self.original.GetSpacing()[self.original.GetImageDimension() - 1 - axis])

    def direction(self) -> Sequence[Sequence[float]]:
        return list(sys.modules["itk"].array_from_matrix(self.original.GetDirection()).tolist())

    def like(self, pixels: Any) -> Any:
        kind = (
            {"ttype": type(self.original)} if pixels.dtype == self.pixels.dtype else {"is_vector": self.has_components}
        )
        image = sys.modules["itk"].image_from_array(pixels, **kind)
        image.CopyInformation(self.original)
        image.SetRegions(self.original.GetBufferedRegion())
        image.SetMetaDataDictionary(self.original.GetMetaDataDictionary())
        return image

    def map_like(self, pixels: Any, axes: Sequence[int]) -> Any:
        if len(axes) != self.original.GetImageDimension():
            return pixels
        image = sys.modules["itk"].image_from_array(np.ascontiguousarray(pixels), is_vector=pixels.ndim > len(axes))
        # CopyInformation would copy the number of components too.
        image.SetOrigin(self.original.GetOrigin())
        image.SetSpacing(self.original.GetSpacing())
        image.SetDirection(self.original.GetDirection())
        image.SetRegions(self.original.GetBufferedRegion())
        return image


class _SimpleItkImage(Container):
    def _pixels(self) -> Any:
        pixels = sys.modules["SimpleITK"].GetArrayViewFromImage(self.original)
        self.has_components = pixels.ndim > self.original.GetDimension()
        return pixels

    def spacing(self, axis: int) -> float:
        return float(self.original.GetSpacing()[::-1][axis])

    def direction(self) -> Sequence[Sequence[float]]:
        return list(np.reshape(self.original.GetDirection(), (self.original.GetDimension(), -1)).tolist())

    def like(self, pixels: Any) -> Any:
        image = sys.modules["SimpleITK"].GetImageFromArray(pixels, isVector=self.has_components)
        image.CopyInformation(self.original)
        for key in self.original.GetMetaDataKeys():
            image.SetMetaData(key, self.original.GetMetaData(key))
        return image

    def map_like(self, pixels: Any, axes: Sequence[int]) -> Any:
        if len(axes) != self.original.GetDimension():
            return pixels
        image = sys.modules["SimpleITK"].GetImageFromArray(pixels, isVector=pixels.ndim > len(axes))
        image.CopyInformation(self.original)
        return image


class _DataArray(Container):
    def _pixels(self) -> Any:
        return self.original.data

    def axis_names(self) -> Sequence[Any]:
        return tuple(self.original.dims)

    def spacing(self, axis: int) -> float:
        name = self.original.dims[axis]
        if name in self.original.coords and self.original[name].dtype.kind in "iuf":
            steps = np.diff(self.original[name].values.astype(float))
            if steps.size == 0 or np.allclose(steps, steps.mean(), rtol=1e-3, atol=0):
                return abs(float(steps.mean())) if steps.size else 1.0
        raise ValueError(f"spacing is True, but the axis {name!r} has no evenly spaced coordinates.")

    def like(self, pixels: Any) -> Any:
        return self.original.copy(deep=False, data=pixels)

    def map_like(self, pixels: Any, axes: Sequence[int]) -> Any:
        names = [self.original.dims[axis] for axis in axes]
        coords = {name: each for name, each in self.original.coords.items() if set(each.dims) <= set(names)}
        return sys.modules["xarray"].DataArray(pixels, coords, [*names, "component"][: pixels.ndim])


def container_of(name: str, value: Any) -> Container:
    kind = Container
    if type(value) is not np.ndarray:
        if isinstance(value, np.ma.MaskedArray):
            raise TypeError(f"{name} is a masked array. Give its data, and the pixels to use as mask=.")
        # Asking ITK's package for a class would load its libraries.
        if type(value).__module__.startswith("itk.") and hasattr(value, "GetBufferedRegion"):
            kind = _ItkImage
        elif _is_instance(value, "SimpleITK", "Image"):
            kind = _SimpleItkImage
        elif _is_instance(value, "xarray", "DataArray"):
            kind = _DataArray
    return kind(name, value)
