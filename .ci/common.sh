# What the scripts here share. Sourcing it enters the checkout and makes the folder $scratch.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Installs these Debian packages, if any is missing.
need() {
  local present
  present=$(dpkg-query --show --showformat '${db:Status-Status}\n' "$@" 2> /dev/null |
    grep -cx installed) || true
  if ((present < $#)); then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" > /dev/null
  fi
}

# Prints the supported Pythons of pyenv and of PATH that can build a module, oldest first.
pythons() {
  local python
  for python in "${PYENV_ROOT:-$HOME/.pyenv}"/versions/*/bin/python3 \
    $(type -ap python3 python3.{11..30}); do
    "$python" - 2> /dev/null << 'END' || true
import ensurepip, os, sys, sysconfig

assert sys.version_info >= (3, 11) and sys.version_info.releaselevel == "final"
assert sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
assert os.path.exists(sysconfig.get_path("include") + "/Python.h")
print(sys.version.split()[0], sys.executable)
END
  done | sort --version-sort | cut -d ' ' -f 2-
}
