"""What every test may assume."""

import signal

# A shell's background job starts with SIGINT ignored, and hands that down to every child. Tests send it.
signal.signal(signal.SIGINT, signal.default_int_handler)
