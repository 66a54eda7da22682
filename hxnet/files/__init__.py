"""Reading scenarios and tables, and writing files safely."""
