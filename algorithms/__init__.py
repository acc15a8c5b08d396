"""The Processing tools, one a file.

Each `execute` reads its parameters, checks them, calls the core and writes the outputs. The folders
hold the steps that tools share. All geostatistics is in `core`.
"""
