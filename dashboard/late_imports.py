"""The plotting libraries are slow and large, so they are imported when they are first needed."""

import threading

# Hold this around such an import. Two threads that enter Matplotlib by different modules can leave
# it half made, for as long as the process lives.
PLOTTING_IMPORT = threading.RLock()
