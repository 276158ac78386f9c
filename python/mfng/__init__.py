"""The Multifractal Network Generator of Palla, Lovász and Vicsek (PNAS, 2010).

A `Model` knows its statistics in closed form, and draws exact random graphs. `stats` measures any network, and `fit`
tunes a model to a network, to curves or to numbers.

Bad values raise `ValueError`, and trouble with a file `OSError`. Whatever is scaled, merged, dropped or guessed on the
way is reported as a `Notice` warning.

Long calls use all cores, release the GIL and stop on Ctrl-C. They take two more keywords:

progress
    By default, a bar appears in a terminal or a notebook if the call takes a while. `False` hides it, `True` shows
    it anywhere, and a function is called with the share done, from 0 to 1.
memory
    The megabytes that a graph may take; 2,000 by default.
"""

from ._call import Notice
from ._fit import Fit, fit
from ._graph import Graph
from ._model import Model
from ._native import VERSION
from ._networks import stats
from ._places import Places

__all__ = ["Fit", "Graph", "Model", "Notice", "Places", "fit", "stats"]
__version__: str = VERSION

# So that help() and pickles name them as users do.
for _public in (Fit, Graph, Model, Notice, Places, fit, stats):
    _public.__module__ = __name__
