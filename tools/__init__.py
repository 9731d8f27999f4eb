"""Commands that look after the project. None is part of the installed package."""
