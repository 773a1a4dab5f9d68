# %% [markdown]
# # Change an equation
# `runrisk new` writes a model as one file. You would edit it by hand; here a replacement stands in for that.

# %%
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import runrisk

file = Path("mine.py")
file.unlink(missing_ok=True)
_ = subprocess.run([sys.executable, "-m", "runrisk", "new", file, "--from", "rottner"], check=True)

# %% [markdown]
# The central bank now cuts its rate by a quarter of the credit spread.

# %%
rule = "- log(p.discount)  # (10)"
text = file.read_text(encoding="utf-8")
assert rule in text
text = text.replace(rule, "- log(p.discount) - 0.25 * x.holding_cost / x.price  # (10)")
_ = file.write_text(text, encoding="utf-8")

# %% [markdown]
# The file's name now stands wherever a model's does. The first call compiles it.

# %%
results = {"As published": runrisk.run("rottner", "events"), "Responding to the spread": runrisk.run(file, "events")}
figures = pd.DataFrame({name: result.summary for name, result in results.items()})
figures.loc[["crisis_rate", "crisis_output_growth", "bank_share"]].round(2)

# %%
results["Responding to the spread"].figures()["Output"]

# %% [markdown]
# Check the accuracy of every model that you change. These are mean errors in log₁₀, so −4 is one part in 10,000.

# %%
np.log10(runrisk.solve(file).euler_errors().abs().mean()).round(1)
