"""`python -m nested_resetting` is the `nested-resetting` command."""

from nested_resetting.launcher.command import main

main()
