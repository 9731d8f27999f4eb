"""`python -m nested_resetting` is the `nested-resetting` command."""

from nested_resetting.pipeline.launcher.command import main

__all__ = ["main"]

if __name__ == "__main__":
    main()
