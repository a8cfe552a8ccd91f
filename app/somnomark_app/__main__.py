import sys

from somnomark_app.cli.main import run

if __name__ == "__main__":
    if getattr(sys, "frozen", False):
        # In the desktop bundle, the processes of `--jobs` start as this same program.
        from multiprocessing import freeze_support

        freeze_support()
    run()
