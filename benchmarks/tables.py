"""Prints the Markdown tables of docs/benchmarks.md row by row, since a row can take minutes."""

from __future__ import annotations


def print_header(*titles: str, text_columns: tuple[int, ...] = (0,)) -> None:
    """Print the head of a table. All but the `text_columns` are aligned right."""
    print_row(*titles)
    rules = ("---" if column in text_columns else "--:" for column in range(len(titles)))
    print(f"|{'|'.join(rules)}|")


def print_row(*cells: object) -> None:
    """Print one row of a table at once."""
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
