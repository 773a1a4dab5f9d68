"""How publishers and data vendors name real GDP, by code and in words."""

import re
from collections.abc import Iterable, Mapping

from ..series import Meaning, recognise, simplified
from .selection import COUNTRY_TITLE

# By simplified code: the form, and the country.
_CODES = {
    r"abmi|ybez": ("level", "other"),  # ONS
    r"ihyq": ("percent", "other"),
    r"ihyr": ("year_on_year", "other"),
    r"a2304402x|ggdpcvgdp": ("level", "other"),  # ABS, and the RBA's copy
    r"v62305752": ("level", "other"),  # Statistics Canada
    r"a191rx1?(q020sbea)?|gdpc96|routput\d\d[qm]\d\d?": ("level", "us"),  # BEA, old FRED, Philadelphia Fed's vintages
    r"a191rl1?": ("annualised", "us"),
    r"ngdprsaxdcusq|naexkp01usq(652|661|189)s": ("level", "us"),  # the IMF's and the OECD's, as FRED names them
    r"ngdprn?saxdc[a-z]{2}q|naexkp01[a-z0-9]{2}q(652|661|189)s|jpnrgdpexp": ("level", "other"),
    r"naexkp01usq657s": ("percent", "us"),
    r"naexkp01[a-z0-9]{2}q657s": ("percent", "other"),
    r"clvm(nac|eur)n?s[a-z]{1,2}b1gq[a-z0-9]{2,8}": ("level", "other"),
    r"mna\.q\.[yn]\.[a-z0-9]{2}\.w2\.s1\.s1\.b\.b1gq\.z\.z\.z\.(eur|xdc|ix)\.lr?\.n": ("level", "other"),  # ECB
    r"gdph|rgdp|gdpr|gdp_?real|realgdp|ngdp_r(_sa)?_xdc": ("level", ""),  # Haver's, economists' own, the IMF's
}
_VINTAGE = re.compile(r"(.+)_(?:19|20)\d{6}")  # ALFRED's
_GDP = re.compile(
    r"(real )?(gross domestic product|gdp|b1gq|b1_ge|produit intérieur brut|bruttoinlandsprodukt)(\b|_)(?! and )"
)
_VOLUME = re.compile(
    r"\b(real|chain(ed)?|cvm|volumes?|constant( \d{4})? prices?|preisbereinigt|clv[\w]*|lnbqrsa|vobarsa)\b"
)
_NOT_THE_TOTAL = re.compile(
    r"per (capita|head|hour|person)|_hab|deflator|price ind|contribution|ratio|share|potential|gap|\btrend|revision"
    r"|non-?farm|exclud|less |of gdp|discrepancy"
)
_RATE = re.compile(r"percent|%|growth|change|_pch")
_SDMX_RATES = {"clv_pch_pre": "percent", "clv_pch_sm": "year_on_year", "clv_pch_ann": "annualised"}
_OECD_RATES = {"n": "level", "g1": "percent", "gy": "year_on_year"}
_NOMINAL = re.compile(r"\bcurrent (prices?|us\$|dollars)|\bcp_m|\bnominal\b|^ybha$|^ngdp$")
_UNADJUSTED = re.compile(r"\bnsa\b|\bunadjusted|(not|neither) seasonally|\boriginal( series)?$|\boriginal series")
_AMERICAN = {"us", "usa", "united_states", "united_states_of_america", "états_unis"}


def by_code(name: str) -> Meaning | None:
    simple = simplified(name)
    if (vintage := _VINTAGE.fullmatch(simple)) and (meaning := recognise(vintage[1])):
        return meaning
    simple = simple.replace("._", ".")
    found = next((each for pattern, each in _CODES.items() if re.fullmatch(pattern, simple)), None)
    return found and Meaning("gdp", *found)


def is_vintage(name: str) -> bool:
    return bool(_VINTAGE.fullmatch(name) or name.lower().startswith("routput"))


def by_description(labels: Mapping[str, str], preamble: Iterable[str]) -> Meaning | None:
    """Only a total that is said to be in volumes. Its labels say so or, if they say nothing of prices, the preamble."""
    own = [re.sub(r"^\w+ ?: ?(?=gross|chain|const)", "", label.casefold()) for label in labels.values()]
    if not any(_GDP.match(label) for label in own) or any(map(_NOT_THE_TOTAL.search, own)) or is_nominal(own):
        return None
    coded = {
        simplified(title).partition(":")[0]: simplified(label).partition(":")[0] for title, label in labels.items()
    }
    if form := next((_SDMX_RATES[each] for each in coded.values() if each in _SDMX_RATES), None):
        return Meaning("gdp", form)
    if coded.get("price_base", coded.get("prices")) in ("l", "lr", "q"):
        form = _OECD_RATES.get(coded.get("transformation", "n").replace("la", "n"))
        return Meaning("gdp", form) if form else None
    around = [text.casefold() for text in preamble]
    if any(map(_RATE.search, own)) or any(_RATE.search(text) or _NOT_THE_TOTAL.search(text) for text in around):
        return None
    volume = any(map(_VOLUME.search, own)) or (any(map(_VOLUME.search, around)) and not is_nominal(around))
    return Meaning("gdp", "level") if volume else None


def is_nominal(labels: Iterable[str]) -> bool:
    return any(_NOMINAL.search(label.casefold()) for label in labels)


def is_unadjusted(labels: Iterable[str]) -> bool:
    return any(_UNADJUSTED.search(label.casefold()) for label in labels)


def country(labels: Mapping[str, str]) -> str:
    """ "us" or "other", if a label names the country."""
    named = [label for title, label in labels.items() if COUNTRY_TITLE.match(simplified(title)) and label]
    american = any(simplified(part) in _AMERICAN for label in named for part in label.split(":"))
    return "us" if american else "other" if named else ""
