"""Changes source text for the tests, as src/base/edits.hpp does for the tool."""


def replaced_once(text: str, find: str, replacement: str, name: str) -> str:
    """Raises ValueError, which calls the text `name`, unless `find` is in it exactly once."""
    if (count := text.count(find)) != 1:
        raise ValueError(f"{name} has this {count} times, not once:\n{find}")
    return text.replace(find, replacement)
