"""The REST API, version 1."""

from analysis.forwarding import forward
from api.moved import MOVED

forward(MOVED)
