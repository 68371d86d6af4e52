"""The rows and counts that writers keep beside the submissions, so that answers come fast."""
