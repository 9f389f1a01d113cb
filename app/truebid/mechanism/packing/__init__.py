"""General packing: maximise c x subject to A x <= b, with each x_j in {0, ..., u_j}. `pack` is the way in."""

from truebid.mechanism.packing.solving import Packing, pack

__all__ = ["Packing", "pack"]
