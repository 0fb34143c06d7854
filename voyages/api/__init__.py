"""What the API adds to the shared errors and schema for records."""
