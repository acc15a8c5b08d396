"""One Processing algorithm a file. Each reads, checks, calls the core and writes."""
