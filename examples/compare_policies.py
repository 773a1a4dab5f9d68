# %% [markdown]
# # Which policy makes runs rarer, and at what cost?
# We solve Rottner's model under a leverage tax and under a capital requirement, on the same random draws.

# %%
import pandas as pd

import runrisk

policies = {
    "No policy": {},
    "Leverage tax of 0.5% a year": {"leverage_tax": 0.5},
    "Capital requirement of 7%": {"capital_requirement": 7},
    "The same, released after losses": {"capital_requirement": 7, "requirement_release": 0.75},
}
results = {name: runrisk.run("rottner", "events", **settings) for name, settings in policies.items()}
figures = pd.DataFrame({name: result.summary for name, result in results.items()}).T
pd.DataFrame(
    {
        "Runs a century": figures["crisis_rate"],
        "Mean output, % from no policy": 100 * (figures["mean_output"] / figures.loc["No policy", "mean_output"] - 1),
    }
).round(2)

# %% [markdown]
# A result shows its finding and its tables. Its charts are the page's, as plotly figures.

# %%
taxed = results["Leverage tax of 0.5% a year"]
taxed

# %%
taxed.figures()["Leverage"]

# %% [markdown]
# The solution itself answers other questions. Here five calm years end in a shock to volatility and a sunspot.

# %%
economy = runrisk.solve("rottner")
path = economy.simulate(24, shocks={"volatility": [-0.5] * 20 + [3]}, sunspots=[20])
path.loc[18:22, ["output", "leverage", "run_probability", "crisis"]].round(3)

# %%
taxed.save("leverage_tax.xlsx")
