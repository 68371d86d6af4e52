"""Where work runs: stoppable worker processes, and batches spread over them."""
