"""The result of `inspect`, and how it prints."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from triadyn.balance.bounds import Bounds
from triadyn.balance.camps import Camps
from triadyn.balance.factions import Factions, Split
from triadyn.balance.shuffling import Shuffled
from triadyn.common.display import Displayed
from triadyn.common.options import public
from triadyn.common.wording import spell_options
from triadyn.io.networks.network import Network

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes

_MAX_NODES_PRINTED, _MAX_LINKS_PRINTED, _MAX_CAMPS_PRINTED = 20, 10, 8
_ON_REQUEST = {"optional": True}  # marks the fields that `to_dict` does not always include


@dataclass(frozen=True, repr=False)
class Inspection(Displayed):
    """How balanced a signed network is, as `inspect` found.

    Whatever depends on the signs is None for a network without signs. Whatever was not asked for is
    None too.

    Attributes
    ----------
    nodes, links : int
        The size of the network.
    k : int
        The length of the cycles that were counted.
    cycles : int
        The number of k-cycles.
    negative : int or None
        The number of negative links.
    cycles_by_negatives : list of int or None
        The numbers of k-cycles with 0, 1, ..., k negative links.
    frustrated_fraction : float or None
        The fraction of the k-cycles with an odd number of negative links, or None without cycles.
    frozen : bool or None
        Whether every k-cycle is balanced, which is an absorbing state of the local rule.
    two_factions : bool or None
        Whether the cycles of every length are balanced, so that the nodes form two factions.
    factions : tuple of two lists or None
        The nodes of these factions, if they exist. The second may be empty.
    weakly_balanced : bool or None
        Whether no cycle has exactly one negative link, so that the nodes form camps, with positive
        links within each and negative links between them.
    camps : list of lists or None
        The nodes of each camp, largest camp first, if the network is weakly balanced. The camps are
        the connected components of the positive links, which is the finest split there is.
    camps_unique : bool or None
        Whether that is the only split into camps. If it is not, some two camps have no link between
        them and could be merged. It is None if there are no camps.
    one_negative_cycle : list or None
        If the network is not weakly balanced, the nodes of a cycle that proves it. The link from
        the last node to the first is negative, and the others are positive.
    frustration_index : Bounds or None
        The bounds ``lower`` and ``upper`` on the frustration index. If they meet, ``proved`` is
        True.
    best_factions : tuple of two lists or None
        The best factions that the search found.
    violating_links : list of tuple or None
        The links that violate them, as (u, v, sign).
    shuffled : Shuffled or None
        The comparison with shuffled signs. Its ``cycles_by_negatives``, ``frustrated`` and
        ``frustration_index`` each have ``observed``, ``expected``, ``z`` and ``p_value``.
    interrupted : bool
        Whether Ctrl-C stopped the search or the shuffles.

    Examples
    --------
    >>> import triadyn
    >>> found = triadyn.inspect([("a", "b", -1), ("b", "c", -1), ("c", "a", 1)])
    >>> found.cycles_by_negatives, found.frustrated_fraction
    ([0, 0, 1, 0], 0.0)
    >>> found.factions
    (['a', 'c'], ['b'])
    """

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
    frustration_index: Bounds | None = field(default=None, metadata=_ON_REQUEST)
    shuffled: Shuffled | None = field(default=None, metadata=_ON_REQUEST)
    interrupted: bool = field(default=False, metadata=_ON_REQUEST)
    _best: Split | None = field(default=None, metadata=_ON_REQUEST, compare=False)
    weakly_balanced: bool | None = None
    camps: list[list[Hashable]] | None = None
    camps_unique: bool | None = None
    one_negative_cycle: list[Hashable] | None = None
    _camps: Camps | None = field(default=None, metadata=_ON_REQUEST, compare=False)

    @cached_property
    def best_factions(self) -> Factions | None:
        """The best factions found. The upper bound on the index is how many links violate them."""
        return self._best.factions() if self._best else None

    @cached_property
    def violating_links(self) -> list[tuple[Hashable, Hashable, int]] | None:
        """The positive links between the best factions and the negative ones within them."""
        return self._best.violating_links() if self._best else None

    @public
    def graph(self) -> "nx.Graph":
        """Build the network as a networkx graph, marked with the best factions and any camps.

        Returns
        -------
        networkx.Graph
            A new graph, with ``faction`` (0 or 1) on its nodes and ``violating`` on its links.
            If it is weakly balanced, the nodes also have ``camp``, an index into `camps`. That
            attribute is called ``davis_camp`` if they had a ``camp`` already.

        Examples
        --------
        >>> import triadyn
        >>> graph = triadyn.inspect([("a", "b", -1)], frustration=True).graph()
        >>> dict(graph.nodes(data="faction")), graph.edges["a", "b"]["violating"]
        ({'a': 0, 'b': 1}, False)
        """
        return self._annotated_network().graph()

    @public
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the best factions twice: with the links that agree, and with those that violate.

        If the network is weakly balanced but not two factions, a third drawing shows its camps.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on. By default a new pyplot figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes with the picture.

        Examples
        --------
        >>> import triadyn
        >>> from matplotlib.figure import Figure
        >>> found = triadyn.inspect([("a", "b", -1)], frustration=True)
        >>> found.plot(Figure().add_subplot()).get_title()
        'frustration index: 0 (proved)'
        """
        from triadyn.balance.picture import draw_factions

        return draw_factions(
            ax, self._split(), self._index_text(with_reason=False), self._camps_drawn
        )

    @property
    def _camps_drawn(self) -> Camps | None:
        """The camps, unless two factions already satisfy every link."""
        return None if self.two_factions else self._camps

    def _annotated_network(self) -> Network:
        network = self._split().annotated_network()
        return self._camps.annotate(network) if self._camps else network

    def _split(self) -> Split:
        if self._best is None:
            raise ValueError("no factions were searched for: inspect with `frustration=True`")
        return self._best

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data.

        Returns
        -------
        dict
            What ``triadyn inspect --json`` prints. The keys for the frustration index and the
            shuffles are present only if they were asked for.

        Examples
        --------
        >>> import triadyn
        >>> triadyn.inspect([("a", "b", -1)], frustration=True).to_dict()["frustration_index"]
        {'lower': 0, 'upper': 0}
        """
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
            ("frustrated fraction", self.frustrated_fraction),
            (f"all {self.k}-cycles balanced", answer[self.frozen]),
            ("two factions", answer[self.two_factions]),
            *_group_lines(self.factions),
            ("weakly balanced", answer[self.weakly_balanced]),
            *self._weak_balance_lines(),
        ]
        if self.frustration_index:
            lines.append(("frustration index", self._index_text(with_reason=True)))
        if links := self.violating_links:
            lines.append(("best factions found", f"{len(links)} of the links violate them"))
            lines += _group_lines(self.best_factions)
            for sign, kind in ((1, "positive between"), (-1, "negative within")):
                pairs = [f"{u} -- {v}" for u, v, link_sign in links if link_sign == sign]
                if pairs:
                    lines.append((f"  {len(pairs)} {kind}", _abridged(pairs, _MAX_LINKS_PRINTED)))
        if self.shuffled:
            lines += self.shuffled._lines()
        return lines

    def _weak_balance_lines(self) -> list[tuple[str, object]]:
        """Write the camps, or the cycle that shows why there are none."""
        if cycle := self.one_negative_cycle:
            nodes = _abridged(cycle, _MAX_NODES_PRINTED)
            why = f"{cycle[0]} -- {cycle[-1]} is the only negative link of the cycle {nodes}"
            return [("  because", why)]
        if not self.camps:
            return []
        count = len(self.camps)
        if self.two_factions and self.camps_unique:
            return [("camps", f"{count}, the same as the factions")]
        if self.camps_unique:
            remark = "and no other split is possible"
        else:
            remark = "or fewer: camps with no link between them could be merged"
        lines = [("camps", f"{count}, {remark}"), *_group_lines(self.camps[:_MAX_CAMPS_PRINTED])]
        if rest := self.camps[_MAX_CAMPS_PRINTED:]:
            lines.append((f"  and {len(rest)} more", f"of at most {len(rest[0])} each"))
        return lines

    def _index_text(self, with_reason: bool) -> str:
        """Write the index or its bounds, and on request the reason why they have not met."""
        assert self.frustration_index
        lower, upper = self.frustration_index
        if lower == upper:
            return f"{upper} (proved)"
        bounds = f"at least {lower}, at most {upper}"
        if not with_reason:
            return bounds
        reason = "interrupted" if self.interrupted else "the time ran out: raise `seconds`"
        return f"{bounds} ({spell_options(reason)})"


def _group_lines(groups: Sequence[list[Hashable]] | None) -> list[tuple[str, object]]:
    return [(f"  of {len(group)}", _abridged(group, _MAX_NODES_PRINTED)) for group in groups or ()]


def _abridged(items: Sequence[object], limit: int) -> str:
    """List the first few items, and say how many are left out.

    >>> _abridged("abcde", 2), _abridged("ab", 2)
    ('a, b and 3 more', 'a, b')
    """
    listed = ", ".join(map(str, items[:limit]))
    return f"{listed} and {len(items) - limit} more" if len(items) > limit else listed
