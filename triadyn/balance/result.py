"""What `inspect` returns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from triadyn.balance.bounds import Bounds
from triadyn.balance.factions import Factions, Split
from triadyn.balance.shuffling import Shuffled
from triadyn.common.display import Displayed
from triadyn.common.options import public
from triadyn.common.wording import spell_options

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes

_NAMES_SHOWN, _LINKS_SHOWN = 20, 10
_IF_ASKED = {"optional": True}


@dataclass(frozen=True, repr=False)
class Inspection(Displayed):
    """What depends on signs is None for a graph without them; so is what was not asked for."""

    nodes: int
    links: int
    k: int
    cycles: int
    negative: int | None = None
    cycles_by_negatives: list[int] | None = None
    frustrated_fraction: float | None = None
    frozen: bool | None = None
    two_factions: bool | None = None
    factions: Factions | None = None
    frustration_index: Bounds | None = field(default=None, metadata=_IF_ASKED)
    shuffled: Shuffled | None = field(default=None, metadata=_IF_ASKED)
    interrupted: bool = field(default=False, metadata=_IF_ASKED)
    _best: Split | None = field(default=None, metadata=_IF_ASKED, compare=False)

    @cached_property
    def best_factions(self) -> Factions | None:
        """The best split found. It has as many violating links as the index's upper bound."""
        return self._best.factions() if self._best else None

    @cached_property
    def violating_links(self) -> list[tuple[Hashable, Hashable, int]] | None:
        """Friendly links between the best factions and hostile ones inside, as (u, v, sign)."""
        return self._best.violating_links() if self._best else None

    @public
    def graph(self) -> "nx.Graph":
        """A new graph, with ``faction`` (0 or 1) on its nodes and ``violating`` on its links."""
        return self._split().marked().graph()

    @public
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the best factions twice: with the links that agree, and with those that violate."""
        from triadyn.balance.picture import draw_factions

        return draw_factions(ax, self._split(), self._index_text(advice=False))

    def _split(self) -> Split:
        if self._best is None:
            raise ValueError("no factions were searched for: inspect with `frustration=True`")
        return self._best

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn inspect --json`` prints."""
        plain = {each.name: getattr(self, each.name) for each in fields(self) if not each.metadata}
        if self.frustration_index:
            plain["frustration_index"] = self.frustration_index._asdict()
            plain |= {"best_factions": self.best_factions, "violating_links": self.violating_links}
        if self.shuffled:
            plain["shuffled"] = self.shuffled.to_dict()
        if self.frustration_index or self.shuffled or self.interrupted:
            plain["interrupted"] = self.interrupted
        return plain

    def _lines(self) -> list[tuple[str, object]]:
        answer = {True: "yes", False: "no", None: None}
        lines: list[tuple[str, object]] = [
            ("nodes", self.nodes),
            ("links", self.links),
            ("negative links", self.negative),
            (f"{self.k}-cycles", self.cycles),
            *((f"  with {j} negative", n) for j, n in enumerate(self.cycles_by_negatives or ())),
            ("frustrated share", self.frustrated_fraction),
            (f"all {self.k}-cycles balanced", answer[self.frozen]),
            ("two factions", answer[self.two_factions]),
            *_faction_lines(self.factions),
        ]
        if self.frustration_index:
            lines.append(("frustration index", self._index_text(advice=True)))
        if links := self.violating_links:
            lines.append(("best factions found", f"{len(links)} of the links violate them"))
            lines += _faction_lines(self.best_factions)
            for sign, kind in ((1, "friendly between"), (-1, "hostile within")):
                if pairs := [f"{u} -- {v}" for u, v, own in links if own == sign]:
                    lines.append((f"  {len(pairs)} {kind}", _some_of(pairs, _LINKS_SHOWN)))
        return lines + (self.shuffled._lines() if self.shuffled else [])

    def _index_text(self, advice: bool) -> str:
        assert self.frustration_index
        lower, upper = self.frustration_index
        if lower == upper:
            return f"{upper} (proved)"
        why = (
            "interrupted"
            if self.interrupted
            else spell_options("the time ran out: raise `seconds`")
        )
        return f"at least {lower}, at most {upper}" + f" ({why})" * advice


def _faction_lines(factions: Factions | None) -> list[tuple[str, object]]:
    return [(f"  of {len(group)}", _some_of(group, _NAMES_SHOWN)) for group in factions or ()]


def _some_of(names: Sequence[object], shown: int) -> str:
    more = f" and {len(names) - shown} more" * (len(names) > shown)
    return ", ".join(map(str, names[:shown])) + more
