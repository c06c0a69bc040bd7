import sys

import pytest

import start

OFFLINE = "WARNING: Retrying after connection broken by 'NewConnectionError(...)'\n"
NOT_FOUND = "ERROR: No matching distribution found for numba>=0.60\n"


@pytest.mark.parametrize(
    ("output", "advice"),
    [
        (OFFLINE + NOT_FOUND, "internet connection"),
        (
            NOT_FOUND + "ERROR: Failed to build 'file:///x' when installing build dependencies",
            "not offered for this Python",
        ),
        (OFFLINE + "OSError: [Errno 28] No space left on device", "disk is full"),
        ("OSError: [WinError 5] Zugriff verweigert", "cannot be written"),
        ("OSError: [WinError 32] Le fichier est utilisé", "in use"),
        ("SSLError(CERTIFICATE_VERIFY_FAILED)\n" + NOT_FOUND, "certificate"),
        ("ProxyError('Cannot connect', NewConnectionError(...))\n" + NOT_FOUND, "proxy"),
        ("ERROR: Failed building wheel for pyproj", "could not be compiled"),
        ("not created successfully because ensurepip is not\navailable", "python3-venv"),
        ("Something new", "lines above"),
    ],
)
def test_a_failed_install_names_its_cause(output, advice):
    assert advice in start.cause(output)


def test_a_failed_install_shows_the_installers_own_words():
    with pytest.raises(SystemExit, match=r"(?s)No space left on /mnt.*disk is full"):
        start.install_step(sys.executable, "-c", "exit('No space left on /mnt')")


def test_the_planners_are_prepared_until_that_works_and_again_after_a_change(tmp_path, monkeypatch):
    (tmp_path / "planning").mkdir()
    (tmp_path / "pyproject.toml").touch()
    monkeypatch.setattr(start, "ROOT", tmp_path)
    monkeypatch.setattr(start, "VENV", tmp_path)
    codes = [1, 0, 0]
    monkeypatch.setattr(start.subprocess, "call", lambda command, **_: codes.pop(0))
    for _ in range(3):
        start.prepare()
    assert codes == [0]
    (tmp_path / "planning" / "new.py").write_text("changed")
    start.prepare()
    assert codes == []
