"""Measure faces and model what lies beneath them, from Python. docs/library.md has an example of each function.

Every function takes paths or NumPy arrays, and opens no window or database. Pictures are RGB arrays of bytes. Left and
right are the person's own. Whatever is wrong with an argument or a file raises `InputError`, a kind of `ValueError`;
where its message names an option such as `--rest`, it means the argument of that name.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from biomech.animation.local_tangents import Method
from biomech.animation.mechanical_work import Character
from biomech.animation.regions import Selection
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.markers import Markers
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ
from biomech.measures.static import StaticMeasures
from biomech.patient_head import PatientHead
from biomech.skull.generic import Skull
from biomech.skull.regression import SkullModel
from game.analysis import _activations, _arguments, _assessment, _exertion, _heads, _markers, _photos, _videos
from game.analysis._arguments import FilePath, Frames
from game.analysis._frame_tracker import Tracker
from game.analysis._listener import LOGGING, Listener
from game.analysis._markers import DrivenMesh
from game.analysis._report import Report
from game.analysis._track_columns import track_columns
from game.clinic.assessments import GradedAssessment

__all__ = [
    "DrivenMesh",
    "InputError",
    "Listener",
    "Markers",
    "PatientHead",
    "Report",
    "Skull",
    "Tracker",
    "activations",
    "assess",
    "drive",
    "exertion",
    "fit_head",
    "measure",
    "predict_skull",
    "regions",
    "retarget",
    "track",
]

_Pictures = FilePath | Array | Iterable[Array]  # a file, one picture, or the frames of a video
_Markers = FilePath | Array | Markers  # a CSV, TRC or C3D file, a recording, or places (frames, markers, 3)
_Mesh = FilePath | tuple[Array, Array] | PatientHead | Any  # a file, points and triangles, a fitted head or a trimesh


def track(
    video: _Pictures,
    rest: Frames | None = None,
    *,
    mirrored: bool = False,
    pupil_distance_mm: float | None = None,
    cutoff_hz: float = DEFAULT_CUTOFF_HZ,
    fps: float = 30.0,
    listener: Listener = LOGGING,
) -> dict[str, Array]:
    """Measure every frame of a video, and return the columns of `mimique track`. What is unknown is NaN.

    `rest=(0, 3)` says that frames 0 to 2 show the relaxed face; by default the rest is looked for. `mirrored` is for
    a selfie that shows a mirror image. A measured `pupil_distance_mm` sets the scale, in place of the irises. A lower
    `cutoff_hz` steadies the movements, and a higher one follows them sooner. `fps` is the rate of frames that are given
    as arrays.
    """
    resting, readings = _videos.measure_video(
        _arguments.as_footage("video", video, fps),
        _arguments.as_rest_frames(rest),
        mirrored,
        _arguments.as_cutoff(cutoff_hz),
        _arguments.as_pupil_distance(pupil_distance_mm),
        listener,
    )
    return track_columns(resting, readings)


def measure(
    photo: _Pictures,
    *,
    frame: int | None = None,
    mirrored: bool = False,
    pupil_distance_mm: float | None = None,
    annotated: FilePath | None = None,
) -> Report[StaticMeasures]:
    """Measure the face in a photo, or in one `frame` of a video, and return the keys of `mimique measure --json`.

    If `annotated` is a path, the picture is saved there with the measures drawn on it.
    """
    footage = _arguments.as_footage("photo", photo)
    return _photos.photo_report(
        footage,
        None if frame is None else _arguments.as_whole_number("frame", frame, 0),
        mirrored,
        _arguments.as_pupil_distance(pupil_distance_mm),
        None if annotated is None else _arguments.as_output("annotated", annotated, footage),
    )


def assess(
    *files: FilePath | Array | Sequence[FilePath | Array] | Mapping[str, _Pictures],
    affected_side: str | None = None,
    confirm: Mapping[str, int | str] | None = None,
    rest: Frames | None = None,
    mirrored: bool = False,
    pupil_distance_mm: float | None = None,
    fps: float = 30.0,
    listener: Listener = LOGGING,
) -> Report[GradedAssessment]:
    """Measure the five standard movements, suggest grades, and return the keys of `mimique assess --json`.

    Give videos, photos or folders of photos, and the movements in them are recognised. A mapping such as
    `{"rest": a, "smile": b}` says what each shows: "rest", "brow", "eye", "smile", "snarl" or "pucker". Nothing is
    graded unless `affected_side` is "left", "right" or "both". `confirm` holds a therapist's own grades, by the names
    in the result's "items", such as `{"voluntary_smile": 3}`. The suggested grades are unvalidated estimates.
    """
    return _assessment.assessment_report(
        _assessment.named_footage(files, fps),
        _arguments.as_affected_side(affected_side),
        _assessment.as_grades(confirm),
        _arguments.as_rest_frames(rest),
        mirrored,
        _arguments.as_pupil_distance(pupil_distance_mm),
        listener,
    )


def fit_head(
    video_or_photo: _Pictures,
    rest: Frames | None = None,
    *,
    mirrored: bool = False,
    pupil_distance_mm: float | None = None,
    skull_model: FilePath | SkullModel | None = None,
    listener: Listener = LOGGING,
    insist: bool = False,
) -> PatientHead:
    """Build a person's head from a photo, or from a video in which it turns.

    The result has `points_mm` (n, 3), `triangles` (m, 3), a `texture` and an estimated `skull`, with +x to the
    person's left, +y up and +z out of the face. `skull_model` is a file from `mimique skull train`. A face
    that is not at rest raises InputError, since the head would keep its expression; `insist` builds it all the same.
    """
    return _heads.head_in(
        _arguments.as_footage("video_or_photo", video_or_photo),
        _arguments.as_rest_frames(rest),
        mirrored,
        _arguments.as_pupil_distance(pupil_distance_mm),
        _heads.as_skull_model(skull_model),
        listener,
        insist,
    )


def predict_skull(head: _Mesh, *, skull_model: FilePath | SkullModel | None = None) -> Skull:
    """Estimate the skull inside the surface of a head, which is in millimetres, with +y up and +z out of the face.

    The result has `points_mm` (n, 3) in the same frame, `triangles` (m, 3), and `on_jaw` (n,) for the mandible.
    """
    return _heads.skull_in(head, _heads.as_skull_model(skull_model))


def activations(
    video_or_moves: _Pictures,
    rest: Frames | None = None,
    *,
    mirrored: bool = False,
    pupil_distance_mm: float | None = None,
    fps: float = 30.0,
    listener: Listener = LOGGING,
) -> dict[str, Array]:
    """Estimate how hard each group of muscles works on each side, from 0 to 1, in every frame.

    Give a video as for `track`, or the landmarks' moves from rest in millimetres (frames, 468, 3), such as
    `Tracker.moves_mm`. Returns the columns of `track` whose names begin with `activation_`.
    """
    if _activations.are_moves(video_or_moves):
        return _activations.activations_of_moves(video_or_moves)
    columns = track(
        video_or_moves, rest, mirrored=mirrored, pupil_distance_mm=pupil_distance_mm, fps=fps, listener=listener
    )
    return {name: column for name, column in columns.items() if name.startswith("activation_")}


def regions(
    markers: _Markers,
    count: int = 10,
    *,
    method: str = "qr",
    rest: Frames | None = None,
    steady: bool = True,
    listener: Listener = LOGGING,
) -> Report[Markers]:
    """Find the `count` markers that move most independently, and return the keys of `mimique regions --json`.

    `method` is "qr" or "forward". By default the first frame is the rest. With `steady`, the head's own motion is
    removed if there is any. The result's `details` are the whole capture, reconstructed from the chosen markers alone.
    """
    return _markers.regions_report(
        _markers.as_usable_capture("markers", markers, listener),
        _arguments.as_whole_number("count", count, 1),
        _arguments.as_method(Selection, method),
        _arguments.as_rest_frames(rest),
        steady,
    )


def retarget(
    source: _Markers,
    labels: _Markers,
    frames: Sequence[int] | Array | None = None,
    *,
    method: str = "tangent",
    listener: Listener = LOGGING,
) -> Markers:
    """Carry a performance over to another face, of which a few frames are known.

    `labels` are the other face's markers in those frames. Number them with `frames` or a file's frame column, or give
    as many rows as the source has, with the unknown ones NaN. `method` is "tangent", "rbf" or "laplacian". The result
    has the `names` of the markers and their `places` (frames, markers, 3).
    """
    performance = _markers.as_usable_capture("source", source, listener)
    known = _markers.as_capture("labels", labels, listener)
    if frames is not None:
        known = _markers.numbered(known, frames)
    return _markers.retargeted(performance, known, _arguments.as_method(Method, method))


def drive(
    mesh: _Mesh,
    markers: _Markers,
    *,
    rest: Frames | None = None,
    method: str = "tangent",
    listener: Listener = LOGGING,
) -> DrivenMesh:
    """Move a mesh by markers that lie on it at rest, in the same frame and unit.

    `method` is as for `retarget`. The result is a sequence with the mesh's points (n, 3) for each frame of the markers.
    """
    return DrivenMesh(
        *_heads.as_mesh("mesh", mesh),
        _markers.as_usable_capture("markers", markers, listener),
        _arguments.as_rest_frames(rest),
        _arguments.as_method(Method, method),
    )


def exertion(
    clip: FilePath | Array,
    *,
    age: float = Character.age,
    height_m: float = Character.height_m,
    weight_kg: float = Character.weight_kg,
    training_level: float = Character.training_level,
    load_kg: float = 0.0,
    back_load_kg: float = 0.0,
    expressiveness: Sequence[float] = (1.0, 1.0, 1.0, 1.0),
    repeat: int = 1,
    rest_s: float = 0.0,
    model: FilePath | None = None,
) -> dict[str, Array]:
    """Model a character's work, pulse, breath and expression, and return the columns of `mimique exertion`.

    `clip` is a BVH file, or the mechanical power in watts at 30 Hz. It is played `repeat` times, and then the character
    stands still for `rest_s`. `training_level` runs from 0 to 10. `load_kg` is carried in the hands, and `back_load_kg`
    on the back. `expressiveness` scales the columns mouth_stretch, mouth_open, eye_squint and brow. `model` is a file
    from `mimique exertion-train`.
    """
    character = _exertion.as_character(
        age=age,
        height_m=height_m,
        weight_kg=weight_kg,
        training_level=training_level,
        load_kg=load_kg,
        back_load_kg=back_load_kg,
    )
    return _exertion.exertion_columns(
        _exertion.as_power_w(clip, character, _arguments.as_whole_number("repeat", repeat, 1, 1000)),
        _arguments.as_number("rest_s", rest_s, 0, 3600),
        character,
        _exertion.as_model(model),
        _exertion.as_expressiveness(expressiveness),
    )
