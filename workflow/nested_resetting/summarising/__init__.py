"""A study's figures, captions and verdicts as one typeset document."""
