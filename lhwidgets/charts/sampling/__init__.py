"""Charts of sampling designs."""
