"""Draws from the von Mises distribution, which numba's generators lack."""

import math

import numpy as np

from ..runtime.kernels import kernel


@kernel
def draw_angle(on_cosine: float, on_sine: float, random: np.random.Generator) -> float:
    """An angle whose log density is on_cosine × cos + on_sine × sin, up to a constant. NaN if these are not finite."""
    mode, concentration = math.atan2(on_sine, on_cosine), math.sqrt(on_cosine**2 + on_sine**2)
    if not math.isfinite(concentration):
        return math.nan
    if concentration < 0.1:  # the envelope below is lost to rounding near zero
        while True:
            angle = math.pi * (2 * random.random() - 1)
            if math.log(random.random()) <= concentration * (math.cos(angle) - 1):
                return mode + angle
    if concentration > 1e8:  # and here the distribution is normal to eight digits
        return mode + random.standard_normal() / math.sqrt(concentration)
    # Best and Fisher (1979), with a wrapped Cauchy envelope.
    tau = 1 + math.sqrt(1 + 4 * concentration**2)
    rho = (tau - math.sqrt(2 * tau)) / (2 * concentration)
    r = (1 + rho**2) / (2 * rho)
    while True:
        z = math.cos(math.pi * random.random())
        cosine = (1 + r * z) / (r + z)
        c = concentration * (r - cosine)
        if math.log(c / random.random()) + 1 - c >= 0:
            return mode + math.copysign(math.acos(min(max(cosine, -1.0), 1.0)), random.random() - 0.5)
