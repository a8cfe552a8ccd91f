#!/bin/sh
# Adds the bundle in this folder to the desktop's menu, for this user. Run it again if the folder moves.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/somnomark.desktop"
    printf 'Exec="%s/somnomark" %%f\nIcon=%s/somnomark.png\n' "$here" "$here"
} > "$menu/somnomark.desktop"
echo "Wrote $menu/somnomark.desktop"
