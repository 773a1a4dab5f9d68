"""The charts' colours."""

# After Okabe and Ito's palette. A colour means the same thing on every tab.
SCENARIO = "#0b62a8"
BASELINE = "#9aa1aa"
RUN = "#d55e00"
POLICY = "#00875f"
DATA = "#1c232b"
SHOCKS = "#b5578f", "#c98a00"
CAUTION = "#e0b400"
BENCHMARK = "#7a4fa3"
LEFT_OUT = "#2aa5b8"


def tint(colour: str, opacity: float) -> str:
    return "rgba({},{},{},{})".format(*bytes.fromhex(colour[1:]), opacity)
