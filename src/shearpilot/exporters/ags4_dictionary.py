"""The part of the AGS4 standard's dictionary that is written: versions, headings and codes."""

from typing import Literal, NamedTuple

AgsVersion = Literal["4.1.1", "4.0.4"]
LATEST: AgsVersion = "4.1.1"
MISSING_HEADINGS: dict[AgsVersion, tuple[str, ...]] = {
    "4.1.1": (),
    "4.0.4": ("SHBG_DEV", "SHBT_PVST", "SHBT_RVST"),
}

SAMPLE_TYPES = {
    "AMAL": "Amalgamated sample",
    "B": "Bulk disturbed sample",
    "BLK": "Block sample",
    "C": "Core sample",
    "CBR": "CBR mould sample",
    "COMP": "Composite sample - where the sample is made up of material from disparate unrecorded locations, "
    "coned and quartered into one composite sample",
    "CONCB": "Concrete Cube",
    "CONCC": "Concrete Core",
    "D": "Small disturbed sample",
    "ES": "Soil sample for environmental testing",
    "EW": "Water sample for environmental testing",
    "G": "Gas sample",
    "L": "Liner sample (dynamic)",
    "LB": "Large bulk disturbed sample (for earthworks testing)",
    "M": "Mazier type sample",
    "MOS": "Mostap sample",
    "P": "Piston sample",
    "SPTLS": "Standard penetration test liner sample",
    "TW": "Thin walled push in sample",
    "U": "Undisturbed sample - open drive",
    "UT": "Thin wall open drive tube sampler",
    "W": "Water sample",
}
CODES = {
    ("SHBG_TYPE", "SMALL SBOX"): "Small Shearbox",
    ("SHBG_TYPE", "LARGE SBOX"): "Large Shearbox",
    ("SHBG_COND", "UNDISTURBED"): "Undisturbed",
    ("SHBG_COND", "REMOULDED"): "Remoulded",
}
UNITS = {
    "%": "percent",
    "deg": "degree",
    "kPa": "kilopascal",
    "m": "metre",
    "Mg/m3": "megagrams per cubic metre",
    "mm": "millimetre",
    "mm/min": "millimetres per minute",
    "yyyy-mm-dd": "year, month and day",
}
TYPES = {
    "DT": "Date and time",
    "ID": "Unique identifier",
    "PA": "Text listed in the ABBR group",
    "X": "Text",
    "XN": "Text or number",
    "2SF": "Value to 2 significant figures",
} | {f"{places}DP": f"Value to {places} decimal places" for places in range(4)}


class Field(NamedTuple):
    heading: str
    type: str = "X"
    unit: str = ""


# The headings that are written, in the dictionary's order.
PROJ = [Field("PROJ_ID", "ID"), Field("PROJ_NAME"), Field("PROJ_CLNT")]
TRAN = [
    Field("TRAN_ISNO"),
    Field("TRAN_DATE", "DT", "yyyy-mm-dd"),
    *map(Field, ("TRAN_PROD", "TRAN_STAT", "TRAN_DESC", "TRAN_AGS", "TRAN_RECV", "TRAN_DLIM", "TRAN_RCON")),
    Field("TRAN_REM"),
]
ABBR = [Field("ABBR_HDNG"), Field("ABBR_CODE"), Field("ABBR_DESC")]
LOCA = [Field("LOCA_ID", "ID")]
SAMP = [
    *LOCA,
    Field("SAMP_TOP", "2DP", "m"),
    Field("SAMP_REF"),
    Field("SAMP_TYPE", "PA"),
    Field("SAMP_ID", "ID"),
]
_SPECIMEN = [*SAMP, Field("SPEC_REF"), Field("SPEC_DPTH", "2DP", "m")]
SHBG = [
    *_SPECIMEN,
    Field("SPEC_DESC"),
    Field("SPEC_PREP"),
    Field("SHBG_TYPE", "PA"),
    Field("SHBG_COND", "PA"),
    Field("SHBG_CONS"),
    Field("SHBG_PCOH", "2SF", "kPa"),
    Field("SHBG_PHI", "1DP", "deg"),
    Field("SHBG_RCOH", "2SF", "kPa"),
    Field("SHBG_RPHI", "1DP", "deg"),
    *map(Field, ("SHBG_REM", "SHBG_METH", "SHBG_LAB", "TEST_STAT", "SHBG_DEV")),
]
SHBT = [
    *_SPECIMEN,
    Field("SHBT_TESN"),
    Field("SHBT_BDEN", "2DP", "Mg/m3"),
    Field("SHBT_DDEN", "2DP", "Mg/m3"),
    Field("SHBT_NORM", "0DP", "kPa"),
    Field("SHBT_DISP", "2SF", "mm/min"),
    Field("SHBT_DISR", "2SF", "mm/min"),
    Field("SHBT_REVS", "0DP"),
    Field("SHBT_PEAK", "1DP", "kPa"),
    Field("SHBT_RES", "1DP", "kPa"),
    Field("SHBT_PDIS", "2DP", "mm"),
    Field("SHBT_RDIS", "2DP", "mm"),
    Field("SHBT_PDIN", "2DP", "mm"),
    Field("SHBT_RDIN", "2DP", "mm"),
    Field("SHBT_PDEN", "XN", "Mg/m3"),
    Field("SHBT_IVR", "3DP"),
    Field("SHBT_MCI", "X", "%"),
    Field("SHBT_MCF", "X", "%"),
    Field("SHBT_HGT", "2DP", "mm"),
    Field("SHBT_CRIT"),
    Field("SHBT_REM"),
    Field("SHBT_PVST", "1DP", "kPa"),  # finer than the dictionary's, which can move φ' by 0.2°
    Field("SHBT_RVST", "1DP", "kPa"),
]
