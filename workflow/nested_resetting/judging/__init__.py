"""Evidence and verdicts, and the checks that studies share."""
