"""Hamilton's (1989) filter, Kim's (1994) smoother and a path sampler, for two independent two-state Markov chains.

The joint state is 2c + v, and the four start equally likely. The first chain leaves c between t and t + 1 with
probability `leave[c, t]`. The second leaves v with the constant probability `switch[v]`.
"""

import math

from ..runtime.kernels import kernel
from ..types import Array, Indices

STATES = 4
_RESCALE_BELOW = 1e-60


@kernel
def forward(densities: Array, leave: Array, switch: Array, filtered: Array) -> float:
    """The log likelihood, from `densities` (STATES, periods) of at most one.

    Each row of `filtered` (periods, STATES) is left proportional to the filtered probabilities. Dividing through in
    every period would double the time.
    """
    p00 = p01 = p10 = p11 = 1 / STATES
    log_scale, total = 0.0, 1.0
    for t in range(len(filtered)):
        p00, p01, p10, p11 = p00 * densities[0, t], p01 * densities[1, t], p10 * densities[2, t], p11 * densities[3, t]
        total = p00 + p01 + p10 + p11
        if total < _RESCALE_BELOW:
            if total == 0:
                return -math.inf
            log_scale += math.log(total)
            p00, p01, p10, p11, total = p00 / total, p01 / total, p10 / total, p11 / total, 1.0
        filtered[t, 0], filtered[t, 1], filtered[t, 2], filtered[t, 3] = p00, p01, p10, p11
        p00, p10 = _step(p00, p10, leave[0, t], leave[1, t])
        p01, p11 = _step(p01, p11, leave[0, t], leave[1, t])
        p00, p01 = _step(p00, p01, switch[0], switch[1])
        p10, p11 = _step(p10, p11, switch[0], switch[1])
    return log_scale + math.log(total)


@kernel
def _step(first: float, second: float, leave_first: float, leave_second: float) -> tuple[float, float]:
    return first * (1 - leave_first) + second * leave_second, first * leave_first + second * (1 - leave_second)


@kernel
def _origins(filtered: Array, leave: Array, switch: Array, t: int, following: int) -> tuple[float, float, float, float]:
    """Proportional to the chance of each state at t, given the data to t and the state at t + 1."""
    c0, c1 = (leave[0, t], 1 - leave[1, t]) if following & 2 else (1 - leave[0, t], leave[1, t])
    v0, v1 = (switch[0], 1 - switch[1]) if following & 1 else (1 - switch[0], switch[1])
    return filtered[t, 0] * c0 * v0, filtered[t, 1] * c0 * v1, filtered[t, 2] * c1 * v0, filtered[t, 3] * c1 * v1


@kernel
def smooth(filtered: Array, leave: Array, switch: Array, smoothed: Array) -> None:
    """Scale each row of `filtered` to sum to one, and fill `smoothed` with the probabilities given all the data."""
    last = len(filtered) - 1
    for t in range(last, -1, -1):
        total = filtered[t, 0] + filtered[t, 1] + filtered[t, 2] + filtered[t, 3]
        for state in range(STATES):
            filtered[t, state] /= total
            smoothed[t, state] = filtered[t, state] if t == last else 0.0
        for following in range(STATES if t < last else 0):
            origins = _origins(filtered, leave, switch, t, following)
            predicted = origins[0] + origins[1] + origins[2] + origins[3]
            for state in range(STATES if predicted > 0 else 0):
                smoothed[t, state] += origins[state] / predicted * smoothed[t + 1, following]


@kernel
def draw_path(filtered: Array, leave: Array, switch: Array, uniforms: Array, path: Indices) -> None:
    """Fill `path` with one draw of the states given all the data, from last to first."""
    last, state = len(filtered) - 1, 0
    a, b, c, d = filtered[last, 0], filtered[last, 1], filtered[last, 2], filtered[last, 3]
    for t in range(last, -1, -1):
        if t < last:
            a, b, c, d = _origins(filtered, leave, switch, t, state)
        point = uniforms[t] * (a + b + c + d)
        state = 0 if point < a else 1 if point < a + b else 2 if point < a + b + c else 3
        path[t] = state
