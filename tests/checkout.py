"""Where things are. FEMBEM names the program under test; the default is the usual build."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
PROGRAM = Path(os.environ.get("FEMBEM", ROOT / "build" / "fembem"))
