"""The best cargo, speeds, ships and classes for given rotations, by HiGHS."""
