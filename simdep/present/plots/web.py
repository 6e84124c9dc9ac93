"""A network within a block diagram: its junctions in columns by their distance from the source."""

from collections import Counter, defaultdict

from matplotlib.patches import Circle, FancyArrow

from simdep.plan.tables import Link, Network
from simdep.present.plots import canvas
from simdep.present.plots.sketch import Piece, Point, Sketch, box_size, columns_from

_LANE, _LEAD = 0.55, 0.2  # inches: between links side by side, and from a junction to a turn
_OFF_CENTRE = 0.3  # how far along its box sits, where a link crosses another

Route = list[Point]
"""The corners of a link's wire. Its box is at the middle one."""


class Web:
    def __init__(self, sketch: Sketch, network: Network, labels: dict[int, str]) -> None:
        self._sketch, self._network, self._labels = sketch, network, labels
        self._bundles: dict[tuple[int, int], list[Link]] = defaultdict(list)
        for link in network.links:
            self._bundles[min(link.tail, link.head), max(link.tail, link.head)].append(link)
        self._box = max((box_size(label)[0] for label in labels.values()), default=0.5)
        boxed = any(node is not None for node in network.junctions)
        self._margin = self._box / 2 if boxed else 0.0
        self._step = self._box + 2 * self._margin + 5 * _LEAD
        self._rise = 0.85 + _LANE * max(map(len, self._bundles.values()))
        self._places = self._place_junctions()
        self._routes = self._route_links()

    def piece(self) -> Piece:
        points = [*self._places.values(), *(p for _, route in self._routes for p in route)]
        width = self._places[self._network.sink][0] + self._margin
        return Piece(width, 2 * max(abs(y) for _, y in points) + _LANE, self._draw)

    def _place_junctions(self) -> dict[int, Point]:
        network = self._network
        onward: list[list[int]] = [[] for _ in network.junctions]
        for one, other in self._bundles:
            onward[one].append(other)
            onward[other].append(one)
        onward[network.sink].clear()
        found = columns_from([network.source], onward)
        columns = [[each for each in column if each != network.sink] for column in found]
        return {
            junction: (
                self._margin + self._step * across,
                self._rise * (down - (len(column) - 1) / 2),
            )
            for across, column in enumerate([*filter(None, columns), [network.sink]])
            for down, junction in enumerate(column)
        }

    def _route_links(self) -> list[tuple[Link, Route]]:
        """Lead links between neighbours straight, and all others round the outside."""
        middles = Counter(self._along(*ends, 0.5) for ends in self._bundles)
        rim = max(abs(y) for _, y in self._places.values()) + self._rise / 2
        routes, lanes = [], 0
        for ends, links in self._bundles.items():
            (x0, y0), (x1, y1) = (self._places[end] for end in ends)
            upright = x0 == x1
            far = abs(y1 - y0) > 1.5 * self._rise if upright else abs(x1 - x0) > 1.5 * self._step
            crossed = not upright and y0 != y1 and middles[self._along(*ends, 0.5)] > 1
            x, y = self._along(*ends, _OFF_CENTRE if crossed else 0.5)
            for place, link in enumerate(links):
                tail, head = self._places[link.tail], self._places[link.head]
                aside = place - (len(links) - 1) / 2
                if far:
                    route = self._detour(tail, head, (-1) ** lanes * (rim + lanes // 2 * _LANE))
                    lanes += 1
                elif upright:
                    route = [tail, (x + aside * (self._box + _LEAD), y), head]
                else:
                    route = [tail, (x, y + aside * _LANE), head]
                routes.append((link, route))
        return routes

    def _along(self, one: int, other: int, share: float) -> Point:
        (x0, y0), (x1, y1) = sorted((self._places[one], self._places[other]))
        return round(x0 + share * (x1 - x0), 6), round(y0 + share * (y1 - y0), 6)

    def _detour(self, tail: Point, head: Point, lane: float) -> Route:
        lead = (self._margin + _LEAD / 2) * (1 if head[0] > tail[0] else -1)
        if head[0] == tail[0]:
            lead = -self._box / 2 - _LEAD / 2
        out, back = tail[0] + lead, head[0] - lead
        middle = (out + back) / 2, lane
        return [tail, (out, tail[1]), (out, lane), middle, (back, lane), (back, head[1]), head]

    def _draw(self, left: float, level: float) -> None:
        sketch, network = self._sketch, self._network
        for link, route in self._routes:
            self._draw_link(link, [(left + x, level + y) for x, y in route])
        for junction, node in enumerate(network.junctions):
            x, y = left + self._places[junction][0], level + self._places[junction][1]
            if junction in (network.source, network.sink):
                sketch.wire((x, y), (x + self._margin * (1 if junction == network.sink else -1), y))
            if node is None:
                sketch.shape(Circle((x, y), 0.035), canvas.INK)
            else:
                sketch.box((x, y), self._labels[node])

    def _draw_link(self, link: Link, route: Route) -> None:
        (x, y), (to_x, to_y) = route[len(route) // 2 :][:2]
        self._sketch.wire(*route)
        if link.node is not None:
            self._sketch.box((x, y), self._labels[link.node])
        if self._network.directed:
            dx, dy, share = to_x - x, to_y - y, 0.0
            if link.node is not None:
                share = min((self._box / 2 + 0.08) / abs(dx), 0.8) if dx else 0.5
            at = x + share * dx, y + share * dy
            tip = FancyArrow(*at, dx / 1000, dy / 1000, head_width=0.06, head_length=0.09)
            self._sketch.shape(tip, canvas.INK)
