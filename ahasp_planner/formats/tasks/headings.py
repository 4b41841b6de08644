"""What a heading of a task table says: the key that it stands for, and how its cells are meant."""

import re
import unicodedata
from dataclasses import dataclass, replace
from datetime import tzinfo
from functools import lru_cache

from ahasp_planner.formats.node import fold
from ahasp_planner.formats.tasks.zones import ZONE_LETTERS, parse_zone

_USUAL = {
    "id": "task, task id, task no, job, job id, job no, order, order id, order no",
    "source": "src, from, origin, pickup, source station, from station",
    "destination": "dest, dst, to, target, dropoff, destination station, to station",
    "due": "deadline, due time, due date, due at, due by",
    "release": "earliest, ready, release time, release date, release at, earliest start",
    "unload_time": "unload, unloading, unloading time, unload duration",
    "weight": "tardiness weight",
    "time_zone": "tz, utc offset",
}
_FURTHER = {
    "id": "task number, task nr, job number, job nr, order number, order nr, transport id, "
    "transport order, transfer order, warehouse task, work order, request id, move id, "
    "auftrag, auftragsnummer, auftragsnr, auftrag nr, auftrags id, auftrag id, transportauftrag, "
    "fahrauftrag, ta nummer, ta nr, lageraufgabe, 任务, 任务号, 任务编号, 任务单号, 任务id, "
    "订单号, 订单编号, 工单号, 工单编号, 单号, 任務號, 任務編號, 訂單號",
    "source": "from location, from loc, from bin, source location, source bin, source storage bin, "
    "pickup location, pickup station, pickup point, pick location, origin location, "
    "start location, start station, quelle, quellplatz, quellort, quellstation, von platz, "
    "von ort, von station, von lagerplatz, quelllagerplatz, abholort, startort, startpunkt, "
    "起点, 起始点, 起始位置, 起始站点, 起始库位, 起点站, 起点位置, 源位置, 源库位, 取货点, 取料点, "
    "出发地, 起點",
    "destination": "to location, to loc, to bin, destination location, destination bin, "
    "destination storage bin, dest location, target location, target station, dropoff location, "
    "dropoff station, dropoff point, drop location, delivery location, end location, end station, "
    "ziel, senke, zielplatz, zielort, zielstation, zielpunkt, nach platz, nach ort, "
    "nach station, nach lagerplatz, ziellagerplatz, lieferort, 终点, 目的地, 目标点, 目标位置, "
    "目标站点, 目标库位, 目的库位, 终点站, 终点位置, 放货点, 卸货点, 終點",
    "due": "due date time, due day, deadline date, deadline time, required by, needed by, "
    "latest finish, "
    "termin, frist, fällig, fällig am, fällig um, fällig bis, fälligkeit, fälligkeitsdatum, "
    "fälligkeitszeit, liefertermin, endtermin, solltermin, spätestens, 截止, 截止时间, 截止日期, "
    "最晚完成时间, 要求完成时间, 到期时间, 到期日期, 交期, 期限, 截止時間",
    "release": "release date time, ready time, ready date, ready at, available from, not before, "
    "freigabe, freigabezeit, freigabedatum, frühestens, frühester start, bereit ab, verfügbar ab, "
    "释放时间, 释放日期, 最早开始时间, 最早开始日期, 就绪时间",
    "unload_time": "unloading duration, entladezeit, entladedauer, abladezeit, 卸货时长, 卸载时长, "
    "卸货时间, 卸载时间, 卸料时间",
    "time_zone": "time zone id, time zone name, tz offset, gmt offset, zeitzone, 时区, 時區",
}
_VAGUE = {
    "id": "nr, no, number, nummer, 编号, 編號",
    "source": "start, von, 来源",
    "destination": "nach, 目标",
}

KEYS = tuple(_USUAL)
TIMES = ("due", "release", "unload_time")
USUAL = {fold(name): key for key, names in _USUAL.items() for name in (key, *names.split(","))}
_RANKED = {
    fold(spelling): (key, rank)
    for rank, group in ((3, _VAGUE), (2, _FURTHER))
    for key, names in group.items()
    for name in names.split(",")
    for spelling in (name, name.replace("ä", "ae").replace("ü", "ue"))
} | {name: (key, 1) for name, key in USUAL.items()}

UNITS = dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "sekunden", "秒"), 1)
UNITS |= dict.fromkeys(("min", "mins", "minute", "minutes", "minuten", "分钟", "分"), 60)
UNITS |= dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "stunden", "小时"), 3600)
_NOTE = re.compile(
    r"(?P<clock>hh?[:.]?mm(?:[:.]?ss)?|mm?:ss|时:分(?::秒)?|uhrzeit|uhr)"
    r"|(?P<date>(?:(?:yy(?:yy)?|jj(?:jj)?|mmm|mm?|dd?|tt)[./-]?){3}t?)"
    r"|(?P<offset>(?:(?:utc|gmt) ?)?[+-] ?\d\d?(?::?[0-5]\d)?|utc|gmt|zulu|z|北京时间|beijing)"
    r"|(?P<region>(?:africa|america|asia|atlantic|australia|europe|pacific)/[a-z_/-]+)"
    r"|(?P<plain>local(?: time)?|ortszeit|本地时间|(?:12|24) ?h|am/pm|iso ?8601)"
    rf"|(?P<unit>{'|'.join(sorted(UNITS, key=len, reverse=True))})"
)
_ANY_NOTE = re.compile(rf"(?<![^\W_])(?:{_NOTE.pattern})(?![^\W_])")
_LAST_NOTE = re.compile(rf"[ _/,]+(?:in[ _])?(?:{_NOTE.pattern})$")
_BRACKETS = re.compile(r"[(\[【]([^()\[\]]*)[)\]】]")
_FILLERS = {"in", "time", "date", "format", "optional", "or", "zeit", "datum", "clock"}
MAX_HEADING = 100
# Columns that are not read though they bear on the work: their headings, and what to tell.
_LOSSES = {
    r"qty|quantity|quantities|amount|count|pcs|pieces|units|pallets|loads|trips|\w*menge|anzahl\w*"
    r"|stück\w*|stueck\w*|stk|paletten|\w*(数量|數量|件数|托数|托盘数)": (
        "each row is one load, whatever its quantity; give each load a row of its own"
    ),
    r"prio|priority|priorität|prioritaet|urgency|urgent|rush|importance|dringlichkeit|dringend"
    r"|eilig|\w*(优先|優先|紧急|加急)\w*": (
        "no task goes first for its priority; give urgent tasks a due time, and a number above 1 "
        "in a column 'weight' to make their lateness count for more"
    ),
}


@dataclass(frozen=True)
class Note:
    """How a column's times are meant. `unknown` holds the words that were not understood."""

    unit: str = ""
    clock: str = ""  # a pattern such as hh:mm
    order: str = ""  # of day, month and year, such as dmy
    zone: tzinfo | None = None
    dated: bool = False  # the heading speaks of a date
    unknown: str = ""


@dataclass(frozen=True)
class Heading:
    """Of several headings for one `key`, that with the lowest `rank` counts."""

    key: str | None
    rank: int
    notes: str


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    """Split `Due (hh:mm UTC+1)` or `due_in_min` into the key and what follows it."""
    text = unicodedata.normalize("NFKC", text[:MAX_HEADING]).replace("\u2212", "-")
    text = " ".join(text.split())
    name, notes = _BRACKETS.sub(" ", text).strip(" *:"), _BRACKETS.findall(text)
    bracketed = bool(notes)
    if fold(name) not in _RANKED:  # dueUtc, or UTC due
        name = re.sub(r"(?i)^(utc|gmt)[ _](.*)", r"\2 \1", re.sub("(?<=[a-z])(?=[A-Z])", " ", name))
    while fold(name) not in _RANKED and (
        last := _LAST_NOTE.search(name.lower()) or ZONE_LETTERS.search(name.replace("_", " "), 1)
    ):
        notes.append(name[last.start() :])
        name = name[: last.start()]
    key, rank = _RANKED.get(fold(name), (None, 0))
    if key == "weight" and notes:  # "Weight (kg)" is the load's, not the task's urgency
        key = None
    if key not in TIMES and fold(text) == key:
        rank = 0  # beside "id", a column "order" is an extra one
    if notes and not bracketed and not parse_note(" ".join(notes)).unit:
        # Beside "Due", a column "Due UTC" is an extra one.
        key, rank = key if key in TIMES else None, max(rank, 2)
    return Heading(key, rank, " ".join(notes))


def parse_note(text: str) -> Note:
    note, text = Note(), text.lower()
    for found in _ANY_NOTE.finditer(text):
        if found["unit"]:
            note = replace(note, unit=found["unit"])
        elif found["clock"]:
            note = replace(note, clock=found["clock"].replace("uhrzeit", "uhr"))
        elif found["date"]:
            letters = found["date"].translate(str.maketrans("jt", "yd", "./-"))
            note = replace(note, order="".join(dict.fromkeys(letters)), dated=True)
        elif not found["plain"]:
            zone = parse_zone(found[0])
            note = replace(note, zone=zone, unknown=note.unknown if zone else found[0])
    words = re.findall(r"[^\W_]+", _ANY_NOTE.sub(" ", text))
    unknown = " ".join(word for word in (note.unknown, *words) if word and word not in _FILLERS)
    return replace(note, unknown=unknown, unit="" if note.clock else note.unit)


def names_a_zone(notes: str) -> bool:
    """Whether there are letters such as CST, which stand for several zones or half a year."""
    return bool(ZONE_LETTERS.search(notes.replace("_", " ")))


def loss_of(heading: str) -> str:
    """What is lost with a column that is not read, and what to do about it. Mostly nothing."""
    words = re.findall(
        r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading[:MAX_HEADING]).lower()
    )
    losses = (loss for name, loss in _LOSSES.items() if any(re.fullmatch(name, it) for it in words))
    return next(losses, "")
