"""Writing outputs, without ever losing an input or an earlier result."""
