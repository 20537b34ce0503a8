"""The release number, in one place for the build, the reports and the stored formats."""

__version__ = "0.1.0"
