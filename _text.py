"""Values and labels as they stand in a sentence."""


def quoted(value: object) -> str:
    """Someone's input, short enough to repeat in a message."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:40] + "…")


def plain(value: float | str) -> str:
    """A setting's value as a person would type it."""
    return value if isinstance(value, str) else f"{value:.12g}"


def lower(label: str) -> str:
    """A label in mid-sentence. An abbreviation such as TFP keeps its capitals."""
    return label if label[:2].isupper() and label[:2] != "A " else label[:1].lower() + label[1:]


def with_minus(text: str) -> str:
    """Numbers as they are printed, with a true minus sign for each hyphen."""
    return text.replace("-", "−")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def slug(title: str) -> str:
    """A title as a name in a link or for a file."""
    return "-".join("".join(letter if letter.isalnum() else " " for letter in title.lower()).split())
