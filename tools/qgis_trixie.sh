#!/usr/bin/env bash
# The plugin's tests on QGIS 3.40, in a Debian 13 that is built in the folder $1. Needs Debian, root
# and 3 GB. Further arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$(realpath -m "$1")
shift

# The mounts live in a namespace of their own, so none outlasts the command.
inside() {
  unshare --mount bash -c '
    mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" && mount --bind . "$0/project" &&
      exec chroot "$0" env -i -C /project PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 CI=true \
        DEBIAN_FRONTEND=noninteractive PYTHONDONTWRITEBYTECODE=1 "$@"' "$root" "$@"
}

if [ ! -e "$root/ready" ]; then
  apt-get install -qq -y debootstrap debian-archive-keyring >/dev/null
  [ -e "$root/project" ] || debootstrap --variant=minbase trixie "$root" >/dev/null
  mkdir -p "$root/project"
  cp /etc/hosts /etc/resolv.conf "$root/etc"
  inside apt-get update -qq
  inside apt-get install -qq -y --no-install-recommends qgis python3-qgis xvfb xauth \
    fonts-dejavu-core python3-venv python3-geopandas python3-pyogrio python3-scipy \
    python3-matplotlib python3-jinja2 python3-openpyxl >/dev/null
  .venv/bin/python -m pip download --quiet --dest "$root/wheels" --python-version 3.13 \
    --only-binary :all: --platform "manylinux_2_28_$(uname -m)" --platform "manylinux2014_$(uname -m)" \
    $(.venv/bin/python -m tools.requirements) pytest hypothesis cutde xlwt
  inside python3 -m venv /venv
  inside sh -c '/venv/bin/pip install --quiet --no-index --no-deps /wheels/*.whl'
  touch "$root/ready"
fi
inside /venv/bin/python -m pytest -p no:cacheprovider "${@:-tests/plugin}"
