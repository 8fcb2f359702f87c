"""Random choices that depend on the input, so that a run repeats and no input is unlucky twice."""

import random
from hashlib import blake2b


def digest(text: str) -> str:
    """Return a short text that stands for a long one in a seed."""
    return blake2b(text.encode(), digest_size=16).hexdigest()


def seeded(*parts: object) -> random.Random:
    """Return a generator seeded by the text of the parts, which must hold no address or set."""
    return random.Random(blake2b(repr(parts).encode(), digest_size=32).digest())
