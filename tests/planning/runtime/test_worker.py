import io
import pickle
import subprocess

import numba
import numpy as np

from geodata.travel.cache import cached_travel
from planning.runtime.worker import _OrderReader
from tests.scenarios import run_python


def test_libraries_reach_neither_the_orders_nor_the_replies():
    code = """
import os
from planning.runtime.worker import take_standard_streams
source, replies = take_standard_streams()
assert os.read(0, 9) == b""
os.write(1, b"noise")
replies.write(source.read().upper())
replies.flush()
"""
    ended = run_python(code, input="order", stdout=subprocess.PIPE)
    assert (ended.stdout, ended.stderr) == ("ORDER", "noise")


def test_a_task_maps_its_tables_read_only_as_the_type_that_was_compiled_for():
    table = np.arange(9.0).reshape(3, 3)
    sent = cached_travel("three places", "table", lambda: (table, table + 1, table + 2))
    received = _OrderReader(io.BytesIO(pickle.dumps(sent))).load()
    assert received.km.base.keeps_open.mode == "r"
    assert received.hours.tolist() == (table + 1).tolist()
    assert numba.typeof(received.km) == numba.typeof(table)
