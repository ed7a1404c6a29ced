#!/bin/sh
# Usage: install-package.sh COMMAND PACKAGE
# Installs the system's PACKAGE unless COMMAND is there already. Never asks for a password.
command -v "$1" >/dev/null && exit 0

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo -n "$@"; fi
}

echo "Installing $2"
if command -v apt-get >/dev/null; then
    as_root apt-get update -qq
    as_root apt-get install -y -qq "$2"
elif command -v dnf >/dev/null; then
    as_root dnf install -y -q "$2"
elif command -v brew >/dev/null; then
    brew install "$2"
fi >/dev/null 2>&1
command -v "$1" >/dev/null
