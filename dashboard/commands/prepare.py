"""`carereach prepare`."""

import argparse
import os
import sys

from geodata.language.messages import tr, tr_later

HELP = tr_later("Compile the planners for this computer, so that no first plan waits for that.")
_MOST_AT_ONCE = 3  # each compiler takes some 400 MB


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def run(arguments: argparse.Namespace) -> int:
    from multiprocessing.pool import ThreadPool  # its threads do not hold up Ctrl+C

    from planning.runtime.preparing import prepare, unprepared

    if not (planners := unprepared()):
        return 0
    print(tr("Preparing the planners for this computer. This takes a minute or two, once."), flush=True)
    ready = 0
    with ThreadPool(min(_MOST_AT_ONCE, os.cpu_count() or 1)) as threads:
        for title, worked in threads.imap_unordered(lambda planner: (planner.title, prepare(planner)), planners):
            ready += worked
            if worked:
                print(
                    " ",
                    tr("Ready: {planner} ({done} of {total})", planner=title, done=ready, total=len(planners)),
                    flush=True,
                )
            else:
                print(
                    tr('"{planner}" could not be prepared. That is tried again when it is first used.', planner=title),
                    file=sys.stderr,
                )
    return 0 if ready == len(planners) else 1
