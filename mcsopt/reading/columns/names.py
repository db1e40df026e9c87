"""The names that columns go by."""

import re
import unicodedata
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from mcsopt.problem.inputs.lengths import UNIT_NAMES
from mcsopt.reading.units.durations import UNIT_SECONDS
from mcsopt.reading.units.memory import UNIT_MEBIBYTES


class Layout(NamedTuple):
    """The roles that a table needs and may have, each with the names that it goes by.

    A name behind a bar counts only if the table has none from before that bar.
    """

    required: dict[str, str]
    optional: dict[str, str]


def _side(name: str) -> str:
    return " ".join(
        kind + name for kind in ("part", "item", "piece", "panel", "sheet", "bar", "stock")
    )


_DURATION = """duration durations runtime elapsed elapsedraw elapsedtime executiontime exectime
    processingtime walltime wallclock time length seconds minutes hours days
    | realtime runningtime wallclocktime jobduration taskduration testduration timetaken secs hms
    dauer laufzeit durée duración durata duração duur looptijd czastrwania varaktighet varighed
    varighet kesto trvání длительность
    | timelimit timelimitraw zeit temps tiempo tempo tijd czas tid время"""
_MACHINES = """machines machine cpus cpu cores core gpus gpu nodes node processors procs alloccpus
    reqcpus allocnodes reqnodes alloctres demand demands resources requestednumberofprocessors
    requestednumberofresources
    | gpunum cpunum corenum nodenum procnum vcpus vcpu cpucores proc threads slots reqtres
    maschinen kerne prozessoren knoten cœurs processeurs nœuds máquinas núcleos procesadores nodos
    macchine processori nodi processadores kernen processoren maszyny rdzenie procesory kärnor
    kerner kjerner ytimet jádra ядра"""
LENGTH = f"""length len l {_side("length")} länge laenge longueur largo longitud lunghezza
    comprimento lengte długość längd længde lengde pituus délka длина"""
WIDTH = f"""width widths w breadth
    | {_side("width")} b breite largeur ancho anchura larghezza largura breedte szerokość bredd
    bredde leveys šířka ширина"""
HEIGHT = f"""height heights h
    | {_side("height")} höhe hoehe hauteur alto altura altezza hoogte wysokość höjd højde høyde
    korkeus výška высота"""
THICKNESS = """thickness thick thk dicke stärke staerke épaisseur espesor grosor spessore espessura
    dikte grubość tjocklek tykkelse толщина"""
DEPTH = "depth d t"  # A thickness, if it is the least of three sizes.
SIZE = """size sizes dimensions dimension dims format maße masse maß abmessung abmessungen größe
    taille medidas dimensiones dimensioni afmeting afmetingen wymiary размер"""
_ANY_SIZE = f"{LENGTH} {WIDTH} {HEIGHT} {THICKNESS} {SIZE}"
# A size for the saw includes what is machined off later, so it goes before the finished one.
_FOR_THE_SAW = re.compile(
    r"cutting|cut|raw|rough|gross|blank|zuschnitts?|roh|(de )?debit|brutto|brut[eoa]?|(de )?corte"
    r"|(di )?taglio|grezz[oa]|zaag|ruwe?"
)
_FINISHED = re.compile(r"finished|finish|final|fertig|netto|net(te)?|capable|fini(e|t[oa])?|bbox")
_COPIES = "quantity qty copies count repeat repeats multiplicity"
_MORE_COPIES = """quantities quant qnty qtty orderqty orderquantity qtyrequired requiredqty
    quantityrequired numberofpieces noofpieces numberofparts numberofcopies numcopies anzahl menge
    stück stueck stückzahl stueckzahl stk anz quantité qté cantidad cant quantità qtà quantidade
    qtd qtde aantal ilość sztuk szt antal antall määrä kpl počet množství количество колво
    | totalquantity totalqty quantitytotal qtytotal totalcount totalpieces gesamtmenge gesamtanzahl
    | amount units unidades piezas pezzi peças stuks | nombre nb"""
_MORE_IDS = """partname itemname taskname testname testid test testcase nodeid piece partno
    partnumber bezeichnung teil bauteil nom désignation libellé nombre pieza nome naam nazwa namn
    navn nimi název название наименование"""
_ENABLED = """enabled enable active include included aktiv aktiviert actif activé activo attivo
    ativo actief aktywny includeinoptimization includeinoptimisation use selected"""
DISABLED = "disabled disable exclude excluded inactive skip ignore ignored omit"
GRAIN = """grain graindirection graindir grained hasgrain | oriented orientation fixed locked
    fixedorientation lockorientation orientationlocked norotate norotation maserung maserrichtung
    faserrichtung fil sensdufil veta venatura nerf"""
COST = """cost price | unitcost unitprice sheetcost sheetprice costpersheet pricepersheet costperbar
    priceperbar costeach priceeach costperpiece priceperpiece costeur priceeur costusd priceusd
    preis kosten prix coût precio prezzo prijs cena цена"""
_KIND = """piecetype rowtype | materialtype materialtyp typedematériau typedematière
    | type kind typ | category"""

JOBS = Layout(
    {"duration": _DURATION, "machines": _MACHINES},
    {
        "quantity": f"{_COPIES} | {_MORE_COPIES}",
        "id": f"id jobid jobidraw job jobname name taskid task label | {_MORE_IDS}",
        "enabled": f"| {_ENABLED}",
    },
)
RECTANGLES = Layout(
    {"width": f"{WIDTH} | {LENGTH}", "height": f"{HEIGHT} | {LENGTH}"},
    {
        "quantity": f"{_COPIES} demand pieces pcs | {_MORE_COPIES}",
        "id": f"id itemid item name partid part label | {_MORE_IDS} | description names",
        "enabled": f"| {_ENABLED} | {DISABLED}",
        "grain": GRAIN,
        "kind": _KIND,
        "unit": "| unit units einheit unité unidad",
    },
)
# In place of a duration.
SPAN = {
    "start": """start starttime started startedat startat startdate starttimestamp startingtime
        begin begintime beginn startzeit anfang début inicio inizio początek начало""",
    "end": """end endtime ended endedat endat enddate endtimestamp finish finishtime finished
        finishedat stop stoptime complete completed completedat completiontime ende endzeit fin
        fine fim einde eind koniec slut конец""",
}
ROTATE = """rotate | rotation canrotate mayrotate rotatable allowrotation allowrotate
    rotationallowed drehbar drehen pivoter girar rotar ruotare draaien obrót"""
MEMORY = "memory mem ram reqmem minmemory arbeitsspeicher speicher mémoire memoria geheugen pamięć"
GPUS = "gpus gpu ngpus numgpus numgpu gpunum gpucount"
# Whoever asks for one name of a family gets the table's own, if it has another.
FAMILIES = (
    MEMORY,
    GPUS,
    "submit submittime submitted subtime submission submissiontime",
    "after dependency dependencies dependson predecessors precedingjob",
    "command cmd submitline",
)

_YES = "yes y true t 1 1.0 x on ja j wahr oui vrai sí sim vero verdadero verdadeiro waar tak да ✓"
_NO = "no n false f 0 0.0 off nein falsch non faux não falso nee onwaar nie nej nei ei ne нет"
_YES += " allowrotation allowed allow"
_NO += " norotation notallowed"
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "æ": "ae", "œ": "oe"})


@cache
def tiers(names: str) -> list[list[str]]:
    """The keys in a list of names, split at its bars."""
    return [tier.split() for tier in _folded(names).split("|")]


def among(key: str, names: str) -> bool:
    return any(key in tier for tier in tiers(names))


def cutting_rank(name: str) -> int:
    """1 for a size for the saw, -1 for a finished size, and 0 for any other name."""
    return _split_name(name[:200])[2]


def key_of(name: str) -> str:
    """A column's name without case, accents, punctuation or unit: "Run time (s)" is "runtime"."""
    return _split_name(name[:200])[0]


def unit_of(name: str) -> str:
    """What a column's name states as its unit, if anything."""
    return _split_name(name[:200])[1]


def seconds_of(name: str) -> int | Fraction | None:
    """The seconds in the time unit that a column's name states, if it does."""
    return UNIT_SECONDS.get(unit_of(name) or key_of(name))


def yes_or_no(cell: str) -> bool | None:
    word = _folded(cell[:20]).replace(" ", "")
    return True if among(word, _YES) else False if among(word, _NO) else None


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def _split_name(name: str) -> tuple[str, str, int]:
    text = _folded(name)
    for rank, stage in ((1, _FOR_THE_SAW), (-1, _FINISHED)):
        key, unit = _split_unit(re.sub(r"[(\[]\s*[)\]]", "", stage.sub(" ", text, 1)))
        if stage.search(text) and among(key, _ANY_SIZE):
            return key, unit, rank
    return *_split_unit(text), 0


def _split_unit(text: str) -> tuple[str, str]:
    stated = re.search(r"[(\[]\s*(.*?)\s*[)\]]", text)
    words = re.findall(r"[^\W_]+", text.replace(stated[0], " ") if stated else text)
    if "%" in text:  # A load, and no number of CPUs.
        return "percent" + "".join(words), ""
    # "CPU hours" is no unit of CPUs: only names of times, lengths and memory end in one.
    stem, last = "".join(words[:-1]), "".join(words[-1:])
    for units, names in (
        (UNIT_SECONDS, _DURATION),
        ((*UNIT_NAMES, "px", "pt"), _ANY_SIZE),
        (UNIT_MEBIBYTES, MEMORY),
    ):
        for key in (stem, stem.removesuffix("in")):
            if last in units and among(key, names):
                return key, last
    return "".join(words), stated[1] if stated else '"' if text.endswith('"') else ""
