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
    "browser",
    "exports",
)

parser = argparse.ArgumentParser("python -m benchmarks", description="Print the tables of docs/benchmarks.md.")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: all of {', '.join(NAMES)}")
names = parser.parse_args().names or NAMES
if unknown := set(names) - set(NAMES):
    parser.error(f"there is no benchmark {unknown.pop()}. Choose from {', '.join(NAMES)}.")

print(f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}")
failures = 0
for name in names:
    print(f"\n## {name}\n", flush=True)
    failures += subprocess.call([sys.executable, "-m", f"benchmarks.{name}"]) != 0
sys.exit(failures)
