"""Size limits. A request past one is refused before anything is allocated."""

MAX_STATES = 1024
MAX_BLOCK = 300_000  # coupled density-matrix elements; a point then takes up to 2 GB
MAX_HIERARCHY = 25_000_000  # elements over all the blocks that some sensors need
MAX_BLOCKS = 100_000  # of the hierarchy: (stages + 1)² for each sensor, multiplied together
MAX_JUMP_ELEMENTS = 25_000_000  # over all jump operators, stored dense
MAX_ORDER = 6
MAX_POINTS = 25_000_000  # of one spectrum, cut or map
MAX_DELAYS = 2_000_000
MAX_PULSED_ELEMENTS = 128**2  # of the state, under pulses
MAX_PULSED_STEPS = 100_000  # that resolve the pulses
MAX_PULSED_ENTRIES = 60_000_000  # of L, over all the blocks that some sensors need
MAX_PULSED_PAIRS = 25_000_000  # of the elements that give light after the pulses
MAX_OVERLAPPING_SHOTS = 1000  # whose pulses act at once, in a train of clicks
MAX_JOINT_ELEMENTS = 100_000  # of the emitter with its sensors, at a finite coupling
MAX_JOINT_SOLVES = 100_000  # points of a scan at a finite coupling
MAX_EVOLUTION_SECONDS = 1200  # as estimated for one core

# Complex numbers that one chunk of work may hold.
CHUNK = 8_000_000


def require_within(what: str, size: float, limit: float) -> None:
    """Refuse a size that is over its limit."""
    if size > limit:
        raise ValueError(f"{what} must be at most {limit:,.0f}, but is {size:,.0f}")
