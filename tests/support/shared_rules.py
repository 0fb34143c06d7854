"""Examples of the rules that both Python and the scripts on board have. A null says that the input is refused.

The cautions are for a noon report of the ship STEADY. Their null says that there is no caution.
"""

import json
from pathlib import Path

EXAMPLES = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
