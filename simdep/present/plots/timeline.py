"""One replication as a timeline of the system, its units and its crews."""

from collections.abc import Iterable
from itertools import pairwise

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simdep.engine.interface import Event
from simdep.plan.tables import Plan
from simdep.present.plots import canvas
from simdep.present.plots.spells import Changes, History, State, spells

# In the order of drawing, so that a brief and serious spell is not covered.
_COLOURS = {
    State.UP: "#bfe3d4",
    State.STANDBY: "#e4e7eb",
    State.FULL: "#7fb8dd",
    State.PARTLY_FULL: "#d3e7f5",
    State.EMPTY: canvas.SLATE,
    State.DEGRADED: "#f0dc82",
    State.HIDDEN: canvas.PURPLE,
    State.PLANNED: canvas.BLUE,
    State.WAITING: canvas.ORANGE,
    State.TRAVEL: "#8c6d31",
    State.REPAIR: canvas.RED,
    State.DOWN: canvas.INK,
}
_WELL = (State.UP, State.STANDBY, State.FULL, State.PARTLY_FULL)
_MOST_BUFFERS = 6
_MOST_ROWS, _MOST_CREWS, _MOST_SHIFTS = 40, 6, 200
_BAR = 0.7
_LETTER = 0.07  # inches
_ONE_LINE = 8  # inches of axes, beneath which a key of seven entries fits on one line


def draw_timeline(
    ax: Axes, plan: Plan, events: Iterable[Event], window: tuple[float, float], title: str
) -> None:
    history = History(plan, events)
    crews = plan.crews[:_MOST_CREWS]
    buffers = list(history.buffers)[:_MOST_BUFFERS]
    others = len(crews) + len(buffers)
    room = canvas.room_for_rows(ax, len(plan.units) + others + 4, most=_MOST_ROWS)
    chosen = _longest_down(history.units, window, max(room - others - 1, 1))
    in_order = dict.fromkeys([*plan.units_beneath(plan.system), *range(len(plan.units))])
    units = [unit for unit in in_order if unit in chosen]
    canvas.frame(ax, title, "")
    rows = [history.system, *(history.units[unit] for unit in units)]
    rows += (history.buffers[name] for name in buffers)
    key: dict[str, Artist] = {}
    found = [spells(changes, *window) for changes in rows]
    for state, colour in _COLOURS.items():
        for place, row in enumerate(found):
            if bars := [(since, until - since) for since, until, each in row if each is state]:
                # The edge keeps the briefest spell visible.
                edge = 0 if state in _WELL else 0.8
                ax.broken_barh(bars, (place - _BAR / 2, _BAR), color=colour, linewidth=edge)
                key[state.value] = Patch(color=colour)
    for index, crew in enumerate(crews):
        floor = len(rows) + index + _BAR / 2
        key |= _draw_shifts(ax, history.on_shift[index], floor, window)
        key |= _draw_work(ax, history.at_work[index], crew.size, floor, window[1])
    _draw_phases(ax, history.phases, window)
    system = "System" if plan.phases else f"System: {plan.nodes[plan.system].name}"
    names = [system, *(plan.units[u].name for u in units)]
    names += (f"{name} (buffer)" for name in buffers)
    canvas.label_rows(ax, [*names, *(f"{crew.name} (crew of {crew.size})" for crew in crews)])
    ax.get_yticklabels()[0].set_fontweight("bold")
    canvas.time_axis(ax, *window, plan.time_unit)
    wide = ax.bbox.width > _ONE_LINE * canvas.figure_of(ax).dpi
    canvas.legend(
        ax, key, len(key) if wide and len(key) < 8 else 3, note=_note(plan, len(units), len(crews))
    )


def _draw_phases(ax: Axes, begun: list[tuple[float, str]], window: tuple[float, float]) -> None:
    """Mark each change of phase, and name the phases that have room for it."""
    start, end = window
    spans = [
        (max(since, start), min(until, end), name)
        for (since, name), (until, _) in pairwise([*begun, (end, "")])
        if until > start and since < end
    ]
    inches = ax.bbox.width / canvas.figure_of(ax).dpi / (end - start)
    for since, until, name in spans if len(spans) <= _MOST_SHIFTS else ():
        if since > start:
            ax.axvline(since, color=canvas.SLATE, linewidth=0.5, linestyle=":")
        if (until - since) * inches > _LETTER * len(name):
            middle, place = (since + until) / 2, ax.get_xaxis_transform()
            ax.text(middle, 1.0, name, transform=place, ha="center", va="top", fontsize=7)


def _note(plan: Plan, units: int, crews: int) -> str:
    notes = ["The briefest spells are drawn wider than they are."]
    if units < len(plan.units):
        notes.append(f"Of {len(plan.units):,} units, these {units} were down the longest.")
    if crews < len(plan.crews):
        notes.append(f"Of {len(plan.crews):,} crews, these are the first {crews}.")
    return " ".join(notes)


def _longest_down(units: list[Changes], window: tuple[float, float], most: int) -> set[int]:
    def downtime(unit: int) -> float:
        return sum(b - a for a, b, state in spells(units[unit], *window) if state not in _WELL)

    return set(sorted(range(len(units)), key=downtime, reverse=True)[:most])


def _draw_shifts(
    ax: Axes, changes: list[tuple[float, bool]], floor: float, window: tuple[float, float]
) -> dict[str, Artist]:
    start, end = window
    pairs = pairwise([*changes, (end, True)])
    bars = [(a, b - a) for (a, on), (b, _) in pairs if not on and b > start and a < end]
    if not 0 < len(bars) <= _MOST_SHIFTS:
        return {}
    ax.broken_barh(bars, (floor - _BAR, _BAR), color="#d5e8f6", linewidth=0)
    return {"Off shift, away or held by weather": Patch(color="#d5e8f6")}


def _draw_work(
    ax: Axes, changes: list[tuple[float, int]], size: int, floor: float, end: float
) -> dict[str, Artist]:
    times, counts = zip(*changes, (max(end, changes[-1][0]), changes[-1][1]), strict=True)
    heights = [floor - _BAR * count / max(size, 1) for count in counts]
    ax.fill_between(times, floor, heights, step="post", color=canvas.GREY, linewidth=0.6)
    return {"Crew at work (share)": Patch(color=canvas.GREY)}
