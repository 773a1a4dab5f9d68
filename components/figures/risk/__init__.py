"""The figures of the views that put any structural model to the data."""

from . import calibrate, estimate, filter, monitor, stress

DRAWINGS = {
    "run_probability": filter.draw,
    "monitor": monitor.draw,
    "stress": stress.draw,
    "calibrate": calibrate.draw,
    "estimate": estimate.draw,
}
