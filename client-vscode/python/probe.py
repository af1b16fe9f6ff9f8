"""Say which Python this is. A file, since a batch shim would mangle the text of `-c`."""

import json
import sys

print(json.dumps([sys.executable, *sys.version_info[:2]]))
