"""`somnomark info`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from somnomark.errors import InputError
from somnomark.i18n import tr
from somnomark.recording.model import Recording
from somnomark.recording.opening import open_recording, require_signals
from somnomark_app.cli.console import print_json, print_table, warn


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("recording", type=Path, metavar="RECORDING")
    parser.add_argument("--json", action="store_true", help="print for programs to read")


def execute(arguments: Namespace) -> None:
    with open_recording(arguments.recording) as recording:
        notices = list(recording.notices)
        try:
            require_signals(recording)
        except InputError as no_data:
            notices.append(str(no_data))
        if arguments.json:
            print_json({**_facts(recording), "notices": notices})
        else:
            _print_summary(recording)
    warn(notices)


def _facts(recording: Recording) -> dict[str, object]:
    """Nothing from the header's patient and recording fields, as this output ends up in logs."""
    return {
        "format": recording.format,
        "duration": recording.duration,
        "start": recording.start and recording.start.isoformat(),
        "gaps": recording.gaps,
        "annotations": len(recording.annotations),
        "channels": [
            {"label": each.label, "name": each.name, "rate": each.rate, "unit": each.unit, "role": each.role}
            for each in recording.channels
        ],
    }


def _print_summary(recording: Recording) -> None:
    missing = sum(duration for _, duration in recording.gaps)
    gaps = tr("{count}, {span} in all", count=len(recording.gaps), span=_span(missing))
    print_table(
        [
            (tr("File"), recording.path),
            (tr("Format"), recording.format),
            (tr("Start"), recording.start.isoformat(" ") if recording.start else tr("unknown")),
            (tr("Duration"), _span(recording.duration)),
            (tr("Gaps"), gaps if recording.gaps else tr("none")),
            (tr("Annotations"), len(recording.annotations)),
            (tr("Channels"), len(recording.channels)),
        ]
    )
    if recording.channels:
        print()
        rows = [(each.name, f"{each.rate:g}", each.unit, each.role) for each in recording.channels]
        print_table([(tr("Channel"), tr("Rate (Hz)"), tr("Unit"), tr("Role")), *rows])


def _span(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02} ({seconds:.10g} s)"
