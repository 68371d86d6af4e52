"""The `canon` command. Its flags, output and exit codes are public; these modules are not."""

import atexit
import gc
import signal
import sys

COLLECTOR_THRESHOLD = 100_000


def main() -> None:
    # Python's handler would wait for the kernel or RDKit to return. Nothing needs it to: writes
    # are transactions, and workers end with this process.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.argv[1:2] != ["serve"]:
        # A quarter of a short command's time would go on seeking garbage among its imports.
        gc.set_threshold(COLLECTOR_THRESHOLD)
        atexit.register(gc.freeze)
    from canon_service.cli.application import application

    application(prog_name="canon")
