"""Evidence and verdicts, and the checks that several studies share."""
