"""What the workspace `now` begins with, in both the solver and the simulation."""

# Next quarter's net worth is INTERCEPT + SLOPE × its payoff, and SLOPE is zero without banks.
INTERCEPT, SLOPE = 0, 1
RUN_PAYOFF = 2  # a run succeeds if the payoff after it is below this

# The simulation's only.
POSITION = 3  # on the spline's axis, in nodes
OUTSIDE = 4  # 1 if a state other than net worth is off the grid
MOVE = 5  # what one innovation adds to the last shock, in units of its axis
FIRST_STATE = 6

NEGLIGIBLE = 1e-13  # an outcome that is less likely than this is left out
