"""Say advice that depends on the moment, without nagging."""

from game._voice import Voice

MOST_PROMPT_REPEATS = 3  # after this many, the silence before each repeat doubles


class Prompter:
    """Says what it is offered once that has held for a while, and only into a silence, so that it is never stale."""

    def __init__(self, voice: Voice) -> None:
        self._voice = voice
        self._offered = ""
        self._since_s = 0.0
        self._said: dict[str, list[float]] = {}

    def offer(self, advice: str, steady_s: float, again_s: float) -> bool:
        """Offer the advice of this frame, or an empty text for none. Return whether it was said now.

        It is said when it has been offered for `steady_s`, and not repeated within `again_s`.
        """
        now_s = self._voice.time_s
        if advice != self._offered:
            self._offered = advice
            self._since_s = now_s
        if not advice or self._voice.busy or now_s - self._since_s < steady_s:
            return False
        times_s = self._said.setdefault(advice, [])
        if times_s and now_s - times_s[-1] < again_s * 2 ** max(len(times_s) + 1 - MOST_PROMPT_REPEATS, 0):
            return False
        times_s.append(now_s)
        self._voice.say(advice)
        return True

    def forget(self, *advice: str) -> None:
        """Let this advice be said again at once, or with none named, all advice."""
        for text in advice or list(self._said):
            self._said.pop(text, None)
