"""Ways to read a picture."""

import functools

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import simdep
from simdep.present.plots import canvas
from tests.support import model_of


def drawn(subject, *kind, **options):
    ax = canvas.offscreen()
    assert subject.plot(*kind, ax=ax, **options) is ax
    return ax


def diagram(text, kind=None, **options):
    ax = canvas.offscreen()
    assert simdep.draw(model_of(text), kind, ax=ax, **options) is ax
    return ax


@functools.cache
def simulated(text, replications=200, measure="availability", rare="off"):
    options = {"replications": replications, "seed": 1, "jobs": 1, "rare": rare}
    return simdep.simulate(model_of(text), measures=measure.split(), **options)


def title(ax):
    return ax.get_title(loc="left")


def key(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def rows(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def texts(ax):
    return [text.get_text() for text in ax.texts]


def words(ax):
    return " ".join(texts(ax)).replace("\n", " ")


def lines(ax, colour):
    return [line.get_data() for line in ax.lines if line.get_color() == colour]


def assert_legible(ax):
    """No name, note, title or key is cut off, lies on another, or is set too small."""
    figure = canvas.figure_of(ax)
    FigureCanvasAgg(figure).draw()
    heading = next(text for text in ax.findobj(Text) if text.get_text() == title(ax))
    names = ax.get_yticklabels() if ax.axison else []
    letters = [heading, *ax.texts, *names]
    assert min(text.get_fontsize() for text in letters) >= 6.5
    boxes = [each.get_window_extent() for each in (*letters, ax.get_legend()) if each]
    for place, box in enumerate(boxes):
        assert figure.bbox.contains(*box.min)
        assert figure.bbox.contains(*box.max)
        assert not box.padded(-1).count_overlaps(boxes[:place])
