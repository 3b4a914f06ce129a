"""A small case that calls each kernel of this folder, so that it is compiled ahead of time."""

from lhwidgets.keys.replicate import key_replicate
from lhwidgets.population.age_structured import life_histories


def warm_up() -> None:
    """Build one key."""
    key_replicate(life_histories["SSF"])
