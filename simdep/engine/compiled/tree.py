"""The next event, from a tournament among slots that each hold one.

A slot is overwritten when its event moves, so no stale event is ever left to discard.
"""

from dataclasses import dataclass

from simdep.engine.rules.primitives import bits_of, choose, float_of
from simdep.engine.rules.records import hot

NEVER_BITS = 0x7FF0000000000000
SLOT_MASK = 2**32 - 1
ALL_OPEN = -2  # in place of a slot, while many are filled at once


@dataclass(eq=False)
class Tree:
    """Entry 1 is the winner, and entry k the earlier of entries 2k and 2k + 1."""

    leaves: int
    entries: list[int]  # for each entry, the bits of a time and a rank that ends in the slot
    open_slot: int = -1  # its event is in hand, and its matches are yet to be played again


def empty_tree(slots: int) -> Tree:
    leaves = 1 << (slots - 1).bit_length()  # so that every path is as long, and easy to predict
    return Tree(leaves, [NEVER_BITS, 0] * 2 * leaves)


@hot
def first_time(tree: Tree) -> float:
    return float_of(tree.entries[2])


@hot
def first_rank(tree: Tree) -> int:
    return tree.entries[3]


@hot
def take(tree: Tree) -> int:
    """Open the slot of the first event, and give that event's rank."""
    rank = first_rank(tree)
    tree.open_slot = rank & SLOT_MASK
    tree.entries[2 * (tree.leaves + tree.open_slot)] = NEVER_BITS
    return rank


@hot
def put(tree: Tree, time: float, rank: int) -> None:
    slot = rank & SLOT_MASK
    tree.entries[2 * (tree.leaves + slot)] = bits_of(time)
    tree.entries[2 * (tree.leaves + slot) + 1] = rank
    if slot != tree.open_slot and tree.open_slot != ALL_OPEN:
        replay_other(tree, slot)


@hot
def close(tree: Tree) -> None:
    replay(tree, tree.open_slot)
    tree.open_slot = -1


@hot
def has_due(tree: Tree, now: float) -> bool:
    """Tell, while a slot is open, whether any event is left in this instant."""
    own = tree.entries[2 * (tree.leaves + tree.open_slot)]
    return min(float_of(own), earliest_rival(tree, tree.open_slot)) <= now


@hot
def earliest_rival(tree: Tree, slot: int) -> float:
    """Give the time of the first event in any other slot."""
    entry, earliest = tree.leaves + slot, NEVER_BITS
    while entry > 1:
        earliest = min(earliest, tree.entries[2 * (entry ^ 1)])
        entry >>= 1
    return float_of(earliest)


@hot
def replace_first(tree: Tree, time: float, rank: int) -> None:
    entry = tree.leaves + (rank & SLOT_MASK)
    tree.entries[2 * entry] = bits_of(time)
    tree.entries[2 * entry + 1] = rank
    climb(tree, entry, bits_of(time), rank)


@hot
def replay(tree: Tree, slot: int) -> None:
    entry = tree.leaves + slot
    climb(tree, entry, tree.entries[2 * entry], tree.entries[2 * entry + 1])


@hot
def climb(tree: Tree, entry: int, time: int, rank: int) -> None:
    entries = tree.entries
    while entry > 1:
        rival_time, rival_rank = entries[2 * (entry ^ 1)], entries[2 * (entry ^ 1) + 1]
        loses = rival_time < time + (rival_rank < rank)
        rank = choose(loses, rival_rank, rank)
        time = choose(rival_time < time, rival_time, time)
        entry >>= 1
        entries[2 * entry] = time
        entries[2 * entry + 1] = rank


def replay_other(tree: Tree, slot: int) -> None:
    replay(tree, slot)


def bring_forward(tree: Tree, shift: float) -> None:
    for entry in range(1, 2 * tree.leaves):
        tree.entries[2 * entry] = bits_of(float_of(tree.entries[2 * entry]) - shift)


def open_all(tree: Tree) -> None:
    tree.open_slot = ALL_OPEN


def close_all(tree: Tree) -> None:
    entries = tree.entries
    for entry in range(tree.leaves - 1, 0, -1):
        left = 4 * entry
        right_wins = entries[left + 2] < entries[left] + (entries[left + 3] < entries[left + 1])
        entries[2 * entry] = choose(right_wins, entries[left + 2], entries[left])
        entries[2 * entry + 1] = choose(right_wins, entries[left + 3], entries[left + 1])
    tree.open_slot = -1
