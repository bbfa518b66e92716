"""A file that is only in memory, such as the table of a result."""

import io


class MemoryFile(io.BytesIO):
    """Unlike a user's open file, it is read from its start every time."""

    def __init__(self, name: str, content: str | bytes) -> None:
        super().__init__(content.encode() if isinstance(content, str) else content)
        self.name = name
