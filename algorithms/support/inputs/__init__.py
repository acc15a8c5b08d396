"""From layers, files and parameters to what the core takes."""
