"""Writing a case for a person to edit."""
