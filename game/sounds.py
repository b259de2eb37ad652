"""Synthesise the game's sounds. All notes come from one pentatonic scale, so any two sound well together."""

from enum import StrEnum, auto

from engine.audio import Speaker, _drone, bell, droplet, sequence

G4, C5, D5, E5, G5, A5, C6 = 392.0, 523.25, 587.33, 659.26, 783.99, 880.0, 1046.5


class Sound(StrEnum):
    """Names a sound that the speaker can play."""

    TAP = auto()
    BEGIN = auto()  # a movement may start
    ON_TARGET = auto()
    POP = auto()
    CHIME = auto()
    FINISH = auto()
    LOOK = auto()  # for a player whose eyes are closed: something is amiss
    FIRST = auto()
    SECOND = auto()
    THIRD = auto()
    HUM = auto()  # these three are played in a loop, and follow the effort
    HARMONY = auto()
    BUZZ = auto()


CLIMB = (Sound.FIRST, Sound.SECOND, Sound.THIRD)  # rising notes that mark the progress of a hold


def teach(speaker: Speaker) -> None:
    """Synthesise every sound, and load it into the speaker."""
    chime = sequence([bell(G5), bell(C6, 1.2)], 0.1)
    samples = {
        Sound.TAP: droplet(500, 700, 0.06, 0.15),
        Sound.BEGIN: bell(G4, 0.8, 0.2),
        Sound.ON_TARGET: bell(D5, 0.5, 0.14),
        Sound.POP: sequence([droplet(380, 1500), chime], 0.06),
        Sound.CHIME: chime,
        Sound.FINISH: sequence([bell(note, 1.6, 0.2) for note in (C5, E5, G5, A5, C6)], 0.14),
        Sound.LOOK: sequence([bell(E5, 0.5, 0.2), bell(C5, 0.7, 0.2)], 0.16),
        Sound.HUM: _drone({196: 0.07, 392: 0.025, 588: 0.008}),
        Sound.HARMONY: _drone({588: 0.04}),
        Sound.BUZZ: _drone({147: 0.04, 156: 0.04, 294: 0.025, 312: 0.025, 441: 0.015, 468: 0.015}),
        **{sound: bell(note, 0.8, 0.18) for sound, note in zip(CLIMB, (C5, D5, E5), strict=True)},
    }
    for sound, wave in samples.items():
        speaker.learn(sound, wave)
