"""The headings that are written, in the order of the AGS 4.1.1 dictionary."""

from shearpilot.exporters.ags4_syntax import Field

VERSION = "4.1.1"

PROJ = [Field("PROJ_ID", "ID"), Field("PROJ_NAME"), Field("PROJ_CLNT")]
TRAN = [
    Field("TRAN_ISNO"),
    Field("TRAN_DATE", "DT", "yyyy-mm-dd"),
    *map(Field, ("TRAN_PROD", "TRAN_STAT", "TRAN_DESC", "TRAN_AGS", "TRAN_RECV", "TRAN_DLIM", "TRAN_RCON")),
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
