"""Undo and redo."""

from __future__ import annotations

from .draft import Draft


class History:
    def __init__(self, saved: Draft) -> None:
        self._drafts, self._place, self._saved = [saved], 0, saved

    @property
    def draft(self) -> Draft:
        return self._drafts[self._place]

    @property
    def can_undo(self) -> bool:
        return self._place > 0

    @property
    def can_redo(self) -> bool:
        return self._place + 1 < len(self._drafts)

    @property
    def is_modified(self) -> bool:
        return self.draft is not self._saved

    def push(self, draft: Draft) -> None:
        self._place += 1
        self._drafts[self._place :] = [draft]

    def undo(self) -> None:
        self._place -= self.can_undo

    def redo(self) -> None:
        self._place += self.can_redo

    def back_to(self, draft: Draft) -> None:
        """Undoes all that came after it."""
        self._place = next((n for n, one in enumerate(self._drafts) if one is draft), self._place)

    def mark_saved(self, draft: Draft, as_saved: Draft) -> None:
        """The file now gives ``as_saved``, so later edits must start from that, too."""
        self._drafts = [as_saved if one is draft else one for one in self._drafts]
        self._saved = as_saved
