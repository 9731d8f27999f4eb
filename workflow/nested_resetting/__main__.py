"""`python -m nested_resetting` is the `nested-resetting` command."""

from nested_resetting.orchestration.command import main

main()
