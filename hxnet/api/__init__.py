"""The public classes and functions, which join solving to files and reports."""
