"""The workbook that `simdep new` writes: a small plant, with its columns explained."""

import pandas as pd

from simdep.formats.files import FilePath
from simdep.formats.tables.settings import SHEET
from simdep.present.workbook.files import write_tables

_COLUMNS = {
    "Name": "A component or a block. Repeat a component's name in a row for each of its modes.",
    "Parent": "The block that holds this row. The one name with no parent is the system.",
    "Need": 'For a block: how many members it needs, as "2" or "2oo3", counting copies. Their '
    "flows add up. Left empty, the block is a series, and carries the least of their flows.",
    "Qty": "The number of like copies, of a component or of a whole block.",
    "Capacity": "The flow that one unit carries, in the units of the demand. Left empty, any.",
    "Mode": "One way to fail, with its own life and repair. Parent, Qty, Capacity and preventive "
    "work belong to the whole unit, and stand in its first row.",
    "MTTF (y)": 'The mean time to failure. A cell may give its own unit, as in "4000 h".',
    "Weibull shape": "Above 1 for wear-out. Left empty, failures come at a constant rate.",
    "MTTR (h)": "The mean time of active repair, without any wait for people or parts.",
    "Carries": "For a partial failure: the share of its capacity that the unit keeps until the "
    "repair starts.",
    "Crew": "Who repairs it, as named in Settings. Left empty, nobody need be waited for.",
    "Stock": "Where its spare part comes from, as named in Settings.",
    "Cost": "Money for each repair.",
    "Preventive every (y)": "The age at which the unit is overhauled.",
    "Preventive duration (h)": "How long the overhaul takes it out of service.",
    "Dormancy": 'For a block with Need: "cold" or "hot" makes the other members spares.',
    "Restart (h)": "For a block: how long it stays down once its members are back.",
    "Buffer size": "Makes a block a tank that its members fill. The size is a flow times hours: "
    "with a demand of 100, a size of 1200 lasts for 12 h.",
    "Notes": "Anything. Columns and sheets whose titles start with Note are not read.",
}
_EQUIPMENT = """\
tank;plant;;;;;;;;;;;;;;;;1200;The plant is the system, and a series
process;tank;;;;;;;;;;;;;;;2;;Fills the tank
separator;process;;;120;;10;;24;;fitters;;8000;;;;;;
compressors;process;1oo2;;;;;;;;;;;;;;;;One alone gives 60
compressor;compressors;;2;60;seal;2;;36;;fitters;seals;5000;4;120;;;;
compressor;;;;;bearing;6;2.5;72;;fitters;;20000;;;;;;Wears out
compressor;;;;;fouling;1;;8;80%;fitters;;1000;;;;;;
pumps;plant;1oo2;;;;;;;;;;;;;cold;;;One runs, and one stands by
pump;pumps;;2;110;;1.5;;16;;fitters;;3000;;;;;;
"""
_SETTINGS = [
    ["name", "Compressor station", "Any key of a model file may stand here, with dots for depth"],
    ["horizon", "10 y", "The time that is simulated"],
    ["demand", 100, "The flow that is wanted, in the units of Capacity"],
    ["crews.fitters.size", 1, "Repairs queue for its members"],
    ["stocks.seals.initial", 1, "Parts on the shelf; each that is used is ordered again"],
    ["stocks.seals.lead_time", "30 d", None],
    ["costs.discount_rate", "5%/y", None],
    ["measures", "[production, availability, cost]", "What is reported first"],
    ["report.title", None, "Left empty, the name"],
    ["report.client", None, None],
    ["report.author", None, None],
    ["report.revision", None, None],
    ["report.conclusions", None, "Your own words, for the first page"],
]


def write_starter(path: FilePath) -> None:
    rows = [list(map(_cell, line.split(";"))) for line in _EQUIPMENT.splitlines()]
    sheets = {
        "Equipment": pd.DataFrame(rows, columns=list(_COLUMNS), dtype=object),
        SHEET: pd.DataFrame(_SETTINGS, columns=["Setting", "Value", "Notes"], dtype=object),
        "Notes on the columns": pd.DataFrame(list(_COLUMNS.items()), columns=["Column", "Meaning"]),
    }
    write_tables(path, sheets)


def _cell(text: str) -> str | float:
    return float(text) if text.replace(".", "").isdecimal() else text
