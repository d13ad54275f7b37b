"""Size limits. A request past one is refused before anything is allocated."""

MAX_STATES = 256
MAX_BLOCK = 4096  # coupled density-matrix elements; factorising costs their cube
MAX_JUMP_ELEMENTS = 25_000_000  # over all jump operators, stored dense
MAX_ORDER = 6
MAX_POINTS = 25_000_000  # of one spectrum, cut or map
MAX_DELAYS = 2_000_000
MAX_EVOLUTION_FLOPS = 3e13  # some minutes on one core

# Complex numbers that one chunk of work may hold.
CHUNK = 8_000_000


def require_within(what: str, size: float, limit: float) -> None:
    if size > limit:
        raise ValueError(f"{what} must be at most {limit:,.0f}, but is {size:,.0f}")
