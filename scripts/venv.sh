# Sourced by the other scripts: moves to the project's root, and enters .venv, made if need be.
set -euo pipefail
cd "$(dirname "$0")/.."
[ -d .venv ] || "${PYTHON:-python3}" -m venv .venv
source .venv/*/activate
# Dependency groups need this pip.
python -m pip install --quiet "pip>=25.1"
