import signal
import sys
from pathlib import Path

sys.path[0] = str(Path(__file__).resolve().parent.parent)

from fuzz.runner import main  # noqa: E402

signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # a stopped run still prints its counts
sys.exit(main())
