"""The words of headings and titles in English, German, Portuguese, Spanish and French."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from shearpilot.importers.tables.units import AREA_PATTERN, STRESS_PATTERN, Unit, fold, parse_unit

LONGEST_TEXT = 300


class Words:
    """Folded words. A * stands for any letters, which also opens German compounds."""

    def __init__(self, words: str) -> None:
        self._pattern = re.compile("|".join(words.replace("*", "[a-z]*").split()))

    def __contains__(self, word: str) -> bool:
        return self._pattern.fullmatch(word) is not None

    def among(self, words: Iterable[str]) -> bool:
        return any(word in self for word in words)


SHEAR = Words("shear* shr *scher* schub* cisalh* cisail* cis corte cortante* cizall* tangen* tau")
HORIZONTAL = Words("hori* hor horz hz h x dh dx fh fx lateral* lat transvers* hdisp* hload hforce")
VERTICAL = Words("vert* ver vt v y z dv dy dz fv fn fz norm normal* axial* sigma* sig auflast* vdisp* vload")
COMPRESSION = Words("settle* *setzung* recalque* asenta* assenta* asiento* tassement* compress* contrac*")
DILATION = Words("dilat* heave hebung* expans* swell* gonflement* height *hohe* altura hauteur thickness")
LENGTH = Words(
    "disp displ* [hv]disp* def defl* deform* *weg *verschieb* *verform* desl* desp despl* depl* travel "
    "movement* dial lvdt gauge gage position slip delta d[hvxyz] corrimiento extensometr*"
)
STRAIN = Words("strain* *dehnung* gleitung eps epsilon")
STRESS = Words(
    "*stress* *spannung* tensao tensoes tension* esfuerzo* contrainte* press* presion druck tau sigma* sig "
    "strength *festigkeit resist*"
)
FORCE = Words("*force* load [hv]load *kraft *last carga forca fuerza effort charge f[hvxznt]")
PEAK = Words(
    "peak* max* failure *bruch* spitze* pico pic ruptura rotura rupture falla hochst* tauf taumax taup"
)
RESIDUAL = Words("resid* rest rest[sf]* gleitfestigkeit")
TIME = Words("time* *zeit* tempo tiempo temps date datum data fecha hora heure elapsed dauer duree")
OTHER_QUANTITY = Words(
    "rate speed veloc* *geschw* vitesse taxa ratio razao relacion rapport *verhaltnis normali[sz]* pore* "
    "poro* neutra interstit* water back temp temperat* modul* stiffness area *flache aire volum* incr* "
    "predict* fitted error angle angulo *winkel cohes* coes* kohas* coef* koef* factor constant* limit* "
    "capacity zero offset tare width length diam* mass weight depth"
)
INDIRECT = Words("raw div divs division* counts volt* mv bits target set setpoint soll* drive motor command*")
STAGE = Words(
    "stage phase fase etapa etape estagio escalon palier *stufe *abschnitt specimen *korper probe probeta "
    "eprouvette especimen cp cycle ciclo zyklus pass step test *versuch ensaio ensayo essai sample amostra "
    "muestra echantillon run curve"
)
STATE = Words("state status mode zustand estado etat")
NOT_SHEARING = Words(
    "*consolidat[ie]on consolidating consol consolida[cz]* konsol* adensam* "
    "saturati* satura[cz]* satti* soak* inund* return* "
    "revers* rewind* ruck* retour* retorn* "
    "unload* entlast* descarg* decharg* seating"
)
PAUSED = Words("paus* hold* halt*")
SUMMARY = Words(
    "max* min minim* mean average avg median total sum summe soma suma mittel* media promedio moyenne peak "
    "pico pic std stdev residual result* ergebnis*"
)


@dataclass(frozen=True)
class Token:
    text: str
    bracket: int = 0  # which pair of brackets holds it, counted from 1
    unit: Unit | None = None

    @property
    def is_number(self) -> bool:
        return self.text[0].isdigit()

    @property
    def is_word(self) -> bool:
        return self.unit is None and self.text[0].isalpha()


_TOKEN = re.compile(rf"""{STRESS_PATTERN}|{AREA_PATTERN}|\d+(?:[.,']\d+)*|[^\W\d_]+|[%"/()\[\]{{}}]""")
_ALSO_WORDS = ("n", "m", "in", '"', "mil", "pol", "bar", "tf", "um")


@lru_cache(maxsize=4096)
def tokens_of(text: str) -> tuple[Token, ...]:
    parts = _TOKEN.findall(_with_plain_scales(fold(text[:LONGEST_TEXT])))
    tokens: list[Token] = []
    opened, bracket = 0, 0
    for index, part in enumerate(parts):
        if part in "([{":
            opened += 1
            bracket = opened
        elif part in ")]}":
            bracket = 0
        else:
            before, after = "".join(parts[index - 1 : index]), "".join(parts[index + 1 : index + 2])
            ends = after in ("", ")", "]", "}", "x", "/") or before[:1].isdigit()
            is_word = part in _ALSO_WORDS and (not ends or before in ("", "sigma", "tau", "delta"))
            tokens.append(Token(part, bracket, None if is_word else parse_unit(part)))
    return tuple(tokens)


def words_of(text: str) -> list[str]:
    return [token.text for token in tokens_of(text) if token.is_word]


def _with_plain_scales(text: str) -> str:
    """1/100, 10^-2 and 1e-2 all become x 0.01, and a prefix is joined to its unit."""
    text = re.sub(r"(?<![a-z])(?:([kmh])[ _.-](?=pa\b)|(k)[ _.-](?=n(?![a-z])))", r"\1\2", text)
    text = re.sub(r"\b1/(10{1,4})\b", lambda match: f" x {1 / int(match[1]):f}", text)
    power = r"(?<![\d.,])(?:10 ?(?:\^|\*\*)|10(?=-)|10?e(?=-)) ?(-?\d)(?!\d)"
    text = re.sub(power, lambda match: f" x {10.0 ** int(match[1]):f}", text)
    return re.sub(r"(?<![\w.,])[.,](?=\d)", "0.", text.replace("*", " x "))
