"""Finds how wide a blur is at each pixel, from a sharp and a blurred picture, by gradient descent in PyTorch.

Usage: python recover_sigmas.py SHARP.png BLURRED.png SIGMAS.tif
"""

import sys

import numpy as np
import torch
from PIL import Image

import boxspline.torch


def recovered_sigmas(sharp: torch.Tensor, blurred: torch.Tensor, steps: int = 150) -> torch.Tensor:
    """Flat parts of a picture say nothing about its blur, so the sigmas are interpolated from a coarse grid."""
    logarithms = torch.full((1, 1, 9, 9), 0.7, requires_grad=True)
    optimiser = torch.optim.Adam([logarithms], lr=0.05)

    def sigmas() -> torch.Tensor:
        return torch.nn.functional.interpolate(logarithms, sharp.shape, mode="bicubic", align_corners=True)[0, 0].exp()

    for _ in range(steps):
        optimiser.zero_grad()
        (boxspline.torch.gaussian_filter(sharp, sigmas(), scatter=True) - blurred).square().mean().backward()
        optimiser.step()
    return sigmas().detach()


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    pictures = (torch.tensor(np.array(Image.open(path).convert("F"))) for path in sys.argv[1:3])
    Image.fromarray(recovered_sigmas(next(pictures), next(pictures)).numpy()).save(sys.argv[3])
