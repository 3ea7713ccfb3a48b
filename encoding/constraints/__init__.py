"""The user's own constraints: what they say, and how they enter the model. See docs/constraints.md."""

from cocyclic.encoding.constraints.collection import Constraints

__all__ = ["Constraints"]
