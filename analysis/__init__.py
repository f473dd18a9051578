"""Engineering and statistics for concrete testing. Needs no Django, so it runs in a notebook."""

from analysis.forwarding import forward
from analysis.moved import MOVED

forward(MOVED)
