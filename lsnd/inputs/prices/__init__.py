"""Reading a feed of prices."""
