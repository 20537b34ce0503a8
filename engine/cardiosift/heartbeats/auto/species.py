"""The hearts that `auto` knows. A quicker heart is a human one with time sped up."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Species:
    """`pace` is how many times shorter its waves and intervals are than a human adult's."""

    title: str
    pace: float


SPECIES = {
    "human": Species("Human", 1.0),
    "newborn": Species("Newborn", 1.6),
    "dog": Species("Dog", 1.3),
    "rabbit": Species("Rabbit", 2.6),
    "rat": Species("Rat", 4.2),
    "mouse": Species("Mouse", 6.5),
}
