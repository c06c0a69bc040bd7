import argparse
import os
import platform
import subprocess
import sys

NAMES = (
    "planners",
    "tours",
    "doctors",
    "posts",
    "travel",
    "terrain",
    "access",
    "reading",
    "districts",
    "scale",
    "sliders",
    "browser",
    "exports",
)
OWN = "districts", "sliders", "posts"

parser = argparse.ArgumentParser("python -m benchmarks", description="Print the tables of docs/benchmarks.md.")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: all of {', '.join(NAMES)}")
parser.add_argument("--scenario", metavar="FILE", help=f"your own, in place of invented data, for {', '.join(OWN)}")
given = parser.parse_args()
names = given.names or (OWN if given.scenario else NAMES)
if unknown := set(names) - set(NAMES):
    parser.error(f"there is no benchmark {unknown.pop()}. Choose from {', '.join(NAMES)}.")

print(f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}")
failures = 0
for name in names:
    print(f"\n## {name}\n", flush=True)
    own = ["--scenario", given.scenario] if given.scenario and name in OWN else []
    failures += subprocess.call([sys.executable, "-m", f"benchmarks.{name}", *own]) != 0
sys.exit(failures)
