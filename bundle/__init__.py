"""The zip for Windows: how it is built, what is added to it (`shipped/`), and how it is tested under Wine."""
