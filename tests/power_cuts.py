"""What a power cut can leave of a file that was being written."""

import pytest

DAMAGES = {
    "empty": lambda content: b"",
    "cut off": lambda content: content[: len(content) * 2 // 3],
    "ends in zeros": lambda content: content[: len(content) * 2 // 3].ljust(len(content), b"\0"),
    "all zeros": lambda content: bytes(len(content)),
}
each_damage = pytest.mark.parametrize("damage", DAMAGES)


def spoil(path, damage):
    """As a new file, since the old one may still be mapped into this process."""
    content = path.read_bytes()
    path.unlink()
    path.write_bytes(DAMAGES[damage](content))
