"""`--bundle`: one archive of a finished run, from which a referee can make everything again."""
