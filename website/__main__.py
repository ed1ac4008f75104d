"""Build the static site: python -m website [FOLDER]"""

import argparse
import sys
from pathlib import Path

from website.building import BuildFailed, build

parser = argparse.ArgumentParser(prog="python -m website", description="Build the static site.")
parser.add_argument("folder", nargs="?", type=Path, default=Path("site"), help="where to put it (default: site)")
folder = parser.parse_args().folder
try:
    build(Path(__file__).resolve().parent.parent, folder)
except BuildFailed as failure:
    sys.exit(f"The site was not built.\n{failure}")
print(f"Open {folder / 'index.html'}")
