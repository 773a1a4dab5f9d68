# %% [markdown]
# # Run risk in your own country's data
# Any frame or series with dates will do, and so will a file as its publisher exports it: `data="gdp.csv"`.
# These numbers are invented: steady growth, and one deep recession.

# %%
import numpy as np
import pandas as pd

import runrisk

quarters = pd.period_range("1995Q1", "2019Q4", freq="Q")
growth = pd.Series(np.random.default_rng(0).normal(0.5, 0.5, len(quarters)), quarters)
growth["2009Q1"] = -3
gdp = 100 * np.exp(growth.cumsum() / 100)

# %% [markdown]
# `country="other"` keeps the US series out. Read the warnings: the calibration is American, and GDP alone calls any
# sharp fall a run.

# %%
result = runrisk.run("rottner", "filter", data={"gdp": gdp}, country="other")
result

# %%
result.tables["history"].set_index("date").loc["2008Q3":"2009Q3", ["run_probability_mean", "run_weight"]].round(2)

# %%
next(iter(result.figures().values()))

# %%
result.save("my_country.html")
