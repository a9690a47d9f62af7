"""Blood pressure with a 95% interval at every heartbeat, from ECG and PPG. Not a medical device.

Every function runs the code of the `cuffless` program, and gives its numbers. A table is a dict of
NumPy arrays with that program's column names. Pressures are in mmHg, times in seconds and rates in
Hz. Bad input raises ValueError, and doubtful input gives a SignalWarning.
"""
from ._core import version as __version__
from ._evaluation import Evaluation, evaluate, merge, splits
from ._models import Model, fit, from_sklearn, load
from ._points import find_points, plot_points
from ._recordings import Recording, features, find_beats, read, records, simulate
from ._support import SignalWarning, Table
from ._tracking import Tracker, track

__all__ = ["Evaluation", "Model", "Recording", "SignalWarning", "Table", "Tracker", "__version__",
           "evaluate", "features", "find_beats", "find_points", "fit", "from_sklearn", "load",
           "merge", "plot_points", "read", "records", "simulate", "splits", "track"]
