"""Every action, as data. The menus, the toolbar, the keys and the list of keys are all built from this."""

from dataclasses import dataclass

from somnomark.i18n import translatable as text
from somnomark.scoring import items


@dataclass(frozen=True)
class Action:
    name: str
    """Also the command that answers it, unless `command` is given. Stored in the person's settings."""
    text: str
    keys: tuple[str, ...] = ()
    command: str = ""
    argument: str | None = None
    checkable: bool = False
    icon: str = ""
    short: str = ""
    """Its text on the toolbar."""


@dataclass(frozen=True)
class Menu:
    name: str
    title: str
    entries: tuple["Action | Menu | None", ...] = ()
    """None is a separator."""


def kind_action(kind: str, *keys: str) -> Action:
    return Action(f"mark:{kind}", kind, keys, "add_mark", kind)


def _stage(key: str, caption: str, *keys: str) -> Action:
    return Action(f"stage_{key}", caption, keys, "stage", key)


_KIND_KEYS = {
    items.K_COMPLEX: "K", items.SPINDLE: "S", items.SEIZURE: "Z", items.ARTEFACT: "F", items.AROUSAL: "E",
    **dict(zip(items.APNEAS, ("O", "C", "M", "Shift+O"), strict=True)), items.HYPOPNEA: "H",
    items.RERA: "Shift+H", items.DESATURATION: "D", items.LIMB_MOVEMENT: "L", items.PLMS: "Shift+L",
    items.BRUXISM: "B", items.NOTE: "T", items.LIGHTS_OFF: "Ctrl+L", items.LIGHTS_ON: "Ctrl+Shift+L",
}  # fmt: skip

MENUS = (
    Menu("file", text("&File"), (
        Action("open_recording", text("Open a recording…"), ("Ctrl+O",), icon="open", short=text("Open")),
        Action("open_folder", text("Open a folder as a worklist…"), ("Ctrl+Shift+O",)),
        Menu("recent", text("Recent")),
        Action("open_demo", text("Open the synthetic demo night")),
        Action("close_recording", text("Close the recording"), ("Ctrl+W",)),
        None,
        Action("import_scoring", text("Import a scoring…"), ("Ctrl+I",)),
        None,
        Action("export_edf", text("Export annotated EDF+…"), ("Ctrl+E",),
               icon="export", short=text("Export")),
        Action("export_scoring", text("Export the scoring alone…"), ("Ctrl+Shift+E",)),
        Action("write_report", text("Write the report…"), ("Ctrl+R",), icon="report", short=text("Report")),
        Action("save_page", text("Save this page as an image…")),
        None,
        Action("quit", text("Quit"), ("Ctrl+Q",)),
    )),
    Menu("edit", text("&Edit"), (
        Action("undo", text("Undo"), ("Ctrl+Z",), icon="undo"),
        Action("redo", text("Redo"), ("Ctrl+Shift+Z", "Ctrl+Y"), icon="redo"),
        None,
        Action("edit_roles", text("Channel roles…")),
        Action("edit_epochs", text("Epochs and staging rules…")),
        Action("edit_kinds", text("Kinds of mark…")),
        Action("name_scorer", text("Scorer's name…")),
    )),
    Menu("go", text("&Go"), (
        Action("next_page", text("Next page"), ("Right",)),
        Action("previous_page", text("Previous page"), ("Left",)),
        Action("first_page", text("First epoch"), ("Home",)),
        Action("last_page", text("Last epoch"), ("End",)),
        Action("go_to", text("Go to an epoch or a time…"), ("Ctrl+G",)),
        None,
        Action("next_proposal", text("Next open proposal"), ("N",)),
        Action("previous_proposal", text("Previous open proposal"), ("P",)),
        Action("next_uncertain", text("Next uncertain epoch"), ("U",)),
        Action("next_unscored", text("Next unscored epoch"), ("J",)),
        Action("next_transition", text("Next change of stage"), ("Ctrl+Right",)),
        Action("previous_transition", text("Previous change of stage"), ("Ctrl+Left",)),
        Action("next_disagreement", text("Next disagreement"), ("Y",)),
        Action("previous_disagreement", text("Previous disagreement"), ("Shift+Y",)),
    )),
    Menu("stage", text("&Stage"), (
        _stage("w", text("Wake"), "W", "0"),
        _stage("1", text("N1 (stage 1)"), "1"),
        _stage("2", text("N2 (stage 2)"), "2"),
        _stage("3", text("N3 (stage 3)"), "3"),
        _stage("4", text("REM (in R&K, stage 4)"), "4"),
        _stage("r", text("REM"), "R", "5"),
        _stage("m", text("Movement time"), "6"),
        Action("clear_stage", text("Leave unscored"), ("Backspace",)),
        None,
        Action("accept_stage", text("Accept the proposed stage"), ("Space",)),
        Action("accept_epochs", text("Accept a range of epochs…"), ("Ctrl+Shift+Space",)),
    )),
    Menu("mark", text("&Mark"), (
        Action("accept_mark", text("Accept the selected mark"), ("A",)),
        Action("reject_mark", text("Reject the selected mark"), ("X",)),
        Action("edit_mark", text("Change its kind, time or note…"), ("F2",)),
        Action("delete_mark", text("Delete it"), ("Del",)),
        Action("accept_marks", text("Accept all above a confidence…"), ("Ctrl+Shift+A",)),
        None,
        Menu("kinds", text("Add a mark"), tuple(kind_action(kind, key) for kind, key in _KIND_KEYS.items())),
    )),
    Menu("score", text("S&core"), (
        Action("score", text("Score automatically"), ("F5",), icon="score", short=text("Score")),
        Action("choose_methods", text("Methods and parameters…"), ("Shift+F5",)),
        Action("update_proposals", text("Update proposals from my decisions"), ("F6",),
               icon="update", short=text("Update")),
        None,
        Action("find_similar", text("Find more like this seizure"), ("F7",)),
        Action("find_similar_elsewhere", text("Find more like this in another recording…")),
        Action("train", text("Train a method…")),
        None,
        Action("open_second", text("Compare with another scoring…")),
        Action("second_from_method", text("Compare with a method…")),
        Action("close_second", text("Stop comparing")),
        Action("blind", text("Blind mode: hide proposals"), ("Ctrl+B",), checkable=True),
        None,
        Action("sign_off", text("Sign off…")),
        Action("reopen", text("Reopen a signed-off scoring…")),
    )),
    Menu("view", text("&View"), (
        Action("more_gain", text("Larger waves"), ("+", "=")),
        Action("less_gain", text("Smaller waves"), ("-",)),
        Action("longer_page", text("Longer page"), ("]",)),
        Action("shorter_page", text("Shorter page"), ("[",)),
        Action("edit_montage", text("Edit the montage…"), ("Ctrl+M",), icon="montage"),
        None,
        Action("show_guides", text("75 µV guide lines"), ("G",), checkable=True, icon="guides"),
        Action("show_page_spectrogram", text("Spectrogram of this page"), ("V",),
               checkable=True, icon="spectrogram"),
        Action("show_breathing", text("Breathing pane"), ("Shift+B",), checkable=True, icon="breathing"),
        Action("long_breathing", text("Breathing over 5 minutes, not 2"), checkable=True),
        Action("show_gallery", text("Marks as a gallery"), ("Shift+G",), checkable=True, icon="gallery"),
        Action("hide_panels", text("Hide the side panels"), ("F9",), checkable=True),
        None,
        Action("dark_theme", text("Dark theme"), checkable=True),
        Menu("language", text("Language")),
    )),
    Menu("help", text("&Help"), (
        Action("list_keys", text("Keys…"), ("?", "F1"), icon="keys"),
        Action("dismiss", text("Dismiss a notice, or clear the selection"), ("Esc",)),
        Action("about", text("About Somnomark")),
    )),
)  # fmt: skip
