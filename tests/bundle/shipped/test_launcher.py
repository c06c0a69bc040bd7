import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from queue import Queue

import pytest

from bundle.shipped import launcher
from dashboard import cli


class Healthy(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()


@pytest.fixture
def opened(monkeypatch):
    monkeypatch.setattr(launcher, "_PORTS", ())  # the usual ones may be a real dashboard's
    monkeypatch.setattr(launcher.webbrowser, "open", (addresses := Queue()).put)
    return addresses


def stand_in(monkeypatch, while_running, prepared=0):
    """In place of the product: a server that answers while `while_running` runs. Returns the commands given."""

    def main(words):
        commands.append(words)
        if words == ["prepare"]:
            return prepared
        with HTTPServer(("127.0.0.1", int(words[-2].removeprefix("--port="))), Healthy) as server:
            threading.Thread(target=server.serve_forever, args=(0.01,)).start()
            try:
                while_running(f"http://127.0.0.1:{server.server_port}")
            finally:
                server.shutdown()
        return 0

    commands = []
    monkeypatch.setattr(cli, "main", main)
    return commands


def test_a_second_click_opens_the_running_dashboard(tmp_path, monkeypatch, opened, capsys):
    def click_again(address):
        assert opened.get(timeout=60) == address
        assert launcher.open_dashboard(tmp_path, []) == 0
        assert opened.get_nowait() == address
        assert launcher.open_dashboard(tmp_path, ["meeting.carereach"]) == 1
        monkeypatch.setattr(launcher, "_FOLDER", tmp_path / "newer")
        assert launcher.open_dashboard(tmp_path, []) == 1

    commands = stand_in(monkeypatch, click_again)
    assert launcher.open_dashboard(tmp_path, []) == 0
    assert len(commands) == 2 and commands[0] == ["prepare"]
    printed = capsys.readouterr().out
    assert "To open meeting.carereach" in printed and "To use this one instead" in printed


@pytest.mark.parametrize("left", [b"", b"\0\xff\0", b"1 elsewhere"])
def test_neither_a_power_cut_nor_a_failure_to_compile_stops_the_next_start(tmp_path, monkeypatch, opened, left):
    for name in ("running.txt", "running.lock"):
        (tmp_path / name).write_bytes(left)
    seen = []
    stand_in(monkeypatch, lambda address: seen.append(opened.get(timeout=60) == address), prepared=1)
    assert launcher.open_dashboard(tmp_path, []) == 0
    assert seen == [True]


def test_a_port_that_another_program_has_is_passed_over(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        monkeypatch.setattr(launcher, "_PORTS", taken := other.getsockname()[1:])
        assert launcher._free_port() not in (0, *taken)
