"""Random numbers as a function of seed, replication, name, purpose and draw number.

The generator is SplitMix64 (Steele, Lea and Flood, 2014). Each stream of each replication starts at
its own hashed point of the generator's one cycle, so no stream depends on any other's use.
"""

import hashlib
from dataclasses import dataclass
from typing import Annotated

from simdep.engine.rules.records import hot

Bits = Annotated[int, "unsigned"]

MASK = 2**64 - 1
GOLDEN = 0x9E3779B97F4A7C15
STEP = 2.0**-52


@dataclass(eq=False)
class Stream:
    position: Bits


def fingerprint(text: str) -> Bits:
    """Hash a name to 64 bits, the same on every machine."""
    digest = hashlib.blake2b(text.encode("utf-8", "surrogatepass"), digest_size=8).digest()
    return int.from_bytes(digest, "little")


@hot
def mix(bits: Bits) -> Bits:
    bits = ((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9) & MASK
    bits = ((bits ^ (bits >> 27)) * 0x94D049BB133111EB) & MASK
    return bits ^ (bits >> 31)


@hot
def branch(bits: Bits, number: Bits) -> Bits:
    """Derive further independent bits: a replication's from the seed's, say."""
    return mix((bits + number * GOLDEN + GOLDEN) & MASK)


@hot
def advance(stream: Stream, key: Bits) -> Bits:
    """Take the next 64 bits of a stream in the replication that has this key."""
    stream.position = (stream.position + GOLDEN) & MASK
    return mix((stream.position + key) & MASK)


@hot
def uniform(bits: Bits) -> float:
    """Give a number strictly between 0 and 1."""
    return ((bits >> 12) + 0.5) * STEP


def bits_for(number: float, filler: Bits) -> Bits:
    """Give bits from which `uniform` makes this number."""
    leading: Bits = int(number / STEP)
    return (leading << 12) | (filler & 0xFFF)
