"""Computes the views that it is asked for, one JSON line each, with whichever release of runrisk it can import."""

import json
import sys
import time

from runrisk.analysis import run

for line in sys.stdin:
    model, view, settings = json.loads(line)
    start = time.perf_counter()
    run(model, view, **settings)
    print(time.perf_counter() - start, flush=True)
