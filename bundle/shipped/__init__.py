"""The files that go into the zip as they are."""
