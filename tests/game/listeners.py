"""Simulated patients who cannot see. They know nothing of the game but what comes out of its loudspeaker."""

import re

from biomech.measures.movement import Exercise
from biomech.sides import Side, Sides
from engine.sources.simulated import WEAK_RIGHT_MM, SimulatedFace

# What such a patient understands, in everyday words. It is written here, and not taken from the game's catalogue.
MEANINGS = {
    "en": {
        "watch": r"watch",
        "go": r"your turn|^once more\. ",
        "relax": r"relax|face rest|open your eyes|go soft",
        "more": r"a little more|smile more",
        "softer": r"softer|smile less",
        "again": r"^(and again|again|once more|one last time)$",
        "comfortable": r"comfortable|closed until|wrinkle your nose to lift",
        Exercise.PUCKER: r"kiss",
        Exercise.BROW: r"eyebrows",
        Exercise.EYE: r"close your eyes",
        Exercise.SNARL: r"wrinkle|upper lip",
        Exercise.SMILE: r"smile",
        Side.LEFT: r"your left",
        Side.RIGHT: r"your right",
    },
    "fr": {
        "watch": r"regardez (d.abord|encore)",
        "go": r"à vous|^encore une fois\. ",
        "relax": r"relâchez|détend|repos|ouvrez les yeux",
        "more": r"un peu plus( à \w+)?$|agrandissez",
        "softer": r"un peu moins|réduisez",
        "again": r"^(encore|à nouveau|encore une fois|une dernière fois)$",
        "comfortable": r"sans forcer|jusqu.au carillon",
        Exercise.PUCKER: r"baiser",
        Exercise.BROW: r"sourcils",
        Exercise.EYE: r"fermez",
        Exercise.SNARL: r"froncez|lèvre supérieure",
        Exercise.SMILE: r"souri",
        Side.LEFT: r"gauche",
        Side.RIGHT: r"droite?\b",
    },
}


class Blind(SimulatedFace):
    """Stands before the camera, and holds each side at `effort`. It never looks at the source's cue."""

    kind, simulated = "camera", False

    def __init__(self):
        super().__init__(WEAK_RIGHT_MM)
        self.exercise = Exercise.SMILE
        self.effort = dict.fromkeys(Side, 0.0)

    def _intention(self):
        comfortable = self.comfortable_mm[self.exercise]
        return {self.exercise: Sides(*(self.effort[side] * comfortable[side] for side in Side))}


class Listener(Blind):
    """Does what a sentence asks, once it has heard the whole of it. Its idea of "gently" starts out wrong."""

    def __init__(self, language, gently):
        super().__init__()
        self._meanings = MEANINGS[language]
        self._gently = dict.fromkeys(Side, gently)
        self._sides = tuple(Side)
        self._watching = False
        self._heard = 0

    def listen(self, voice):
        said = list(voice.said)
        while self._heard < len(said) and said[self._heard].end_s <= voice.time_s:
            self._obey(said[self._heard].text.lower())
            self._heard += 1

    def _obey(self, sentence):
        meant = [meaning for meaning, words in self._meanings.items() if re.search(words, sentence)]
        exercise = next((meaning for meaning in meant if isinstance(meaning, Exercise)), None)
        sides = tuple(side for side in Side if side in meant) or tuple(Side)
        if "watch" in meant or "go" in meant:
            self._watching = "watch" in meant
        if exercise and "comfortable" in meant:
            self.exercise = exercise
            self.effort = dict.fromkeys(Side, 1.0)
        elif "relax" in meant or self._watching:
            self.effort = dict.fromkeys(Side, 0.0)
        elif "more" in meant or "softer" in meant:
            for side in set(sides) & set(self._sides):
                self.effort[side] = self._gently[side] = self._gently[side] * (1.3 if "more" in meant else 0.8)
        elif exercise or "again" in meant:
            if exercise:
                self.exercise = exercise
                self._sides = sides
            self.effort = {side: self._gently[side] * (side in self._sides) for side in Side}
