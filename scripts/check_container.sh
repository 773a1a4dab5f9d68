#!/usr/bin/env bash
# Builds the Dockerfile and runs the image, with buildah and no container engine. docs/deployment.md says what this covers.
#
#   sudo scripts/check_container.sh [options for `buildah build`]
#
# Needs buildah, debootstrap, curl and jq. PORT is where it listens, on loopback. ROOTFS names a base made earlier.
set -euo pipefail
cd "$(dirname "$0")/.."
port=${PORT:-8059}
scratch=$(mktemp -d)
export STORAGE_DRIVER=vfs BUILDAH_ISOLATION=chroot
buildah() { command buildah --root "$scratch/images" --runroot "$scratch/run" "$@"; }
step() { printf '\n== %s\n' "$*"; }
fail() { echo "FAILED: $*" >&2 && cat "$scratch/log" >&2 && exit 1; }
tidy() {
  [ ! -s "$scratch/data/pid" ] || kill "$(cat "$scratch/data/pid")" 2>/dev/null || true
  wait
  rm -rf --one-file-system "$scratch"
}
trap tidy EXIT
touch "$scratch/log"

step "Making a base image"
if [ -z "${ROOTFS:-}" ]; then
  ROOTFS=$scratch/rootfs
  debootstrap --variant=minbase --include=python3,python3-venv bookworm "$ROOTFS" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"} >/dev/null
fi
base=$(buildah from scratch)
buildah add --quiet "$base" "$ROOTFS" /
buildah config --env PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$base"
buildah commit --quiet --rm "$base" localhost/base

step "Building, with this machine's pip settings"
mirror=()
for name in PIP_INDEX_URL PIP_EXTRA_INDEX_URL PIP_FIND_LINKS PIP_CERT; do
  option=$(tr 'A-Z_' 'a-z-' <<<"${name#PIP_}")
  value=${!name:-$(python3 -m pip config get "global.$option" 2>/dev/null || true)}
  [ -z "$value" ] || mirror+=(--build-arg "$name=$value")
  for place in $value; do
    place=${place#file://}
    place=${place%/simple} # an index on disk links to files beside it
    [[ $place != /* || ! -e $place ]] || mirror+=(--volume "$place:$place:ro")
  done
done
buildah build --format docker --build-arg BASE=localhost/base "${mirror[@]}" "$@" --tag localhost/runrisk .
settings=$(buildah inspect --type image localhost/runrisk | jq .Docker.config)
mapfile -t entry < <(jq -r '.Entrypoint[]' <<<"$settings")
mapfile -t serve < <(jq -r '.Cmd[]' <<<"$settings")
mapfile -t health < <(jq -r '.Healthcheck.Test[1:][]' <<<"$settings")

step "Running as its own user, who can write only to the volume and to /dev/shm"
container=$(buildah from localhost/runrisk)
root=$(buildah mount "$container")
find "$root" -xdev -type d -perm -o+w -exec chmod o-w {} +
install -d -o 10001 -m 700 "$scratch/data" "$scratch/shm"
inside() { buildah run --volume "$scratch/data:/data" --volume "$scratch/shm:/dev/shm" "$container" -- "$@"; }
[ "$(inside id -u)" != 0 ] || fail "it runs as root"
writable=$(inside find / -xdev \( -path /data -o -path /dev \) -prune -o ! -type l -writable -print 2>/dev/null || true)
[ -z "$writable" ] || fail "it can write to $writable"
! inside "${health[@]/8050/$port}" 2>/dev/null || fail "the health check passes with no server"

inside env RUNRISK_PASSWORD=check GUNICORN_CMD_ARGS="--bind=127.0.0.1:$port --pid=/data/pid" "${entry[@]}" "${serve[@]}" \
  >"$scratch/log" 2>&1 &
server=$!
ask() { curl --silent --noproxy '*' --output "$scratch/reply" --write-out '%{http_code}' "${@:2}" "http://127.0.0.1:$port/$1" || true; }
for _ in $(seq 120); do [ "$(ask healthz)" = 200 ] && break || sleep 1; done
inside "${health[@]/8050/$port}" || fail "the health check fails"
[ "$(ask '')" = 401 ] || fail "the page opens without the password"
[ "$(ask '' --user any:check)" = 200 ] || fail "the page does not open"

step "Solving, with nothing left to compile"
kernels() { find "$scratch/data/kernels" -name '*.nbc' | wc -l; }
compiled=$(kernels)
for model in rottner gkp paul; do
  for _ in $(seq 600); do [ "$(ask "api/v1/$model/irf" --user any:check)" = 202 ] || break; done
  jq --exit-status .tables.responses.quarter "$scratch/reply" >/dev/null || fail "$model gave $(cat "$scratch/reply")"
done
[ "$(kernels)" = "$compiled" ] || fail "kernels were compiled again"

step "Stopping on SIGTERM"
SECONDS=0
kill -TERM "$(cat "$scratch/data/pid")"
wait "$server" || fail "it stopped with status $?"
[ "$SECONDS" -lt 10 ] || fail "it took $SECONDS seconds to stop"
sleep 2
! pgrep --uid 10001 --runstates R,S,D || fail "a process outlived it"
! grep -E 'ERROR|WARNING|Traceback' "$scratch/log" || fail "its log is not clean"

step "Recompiling for another processor"
inside runrisk cache clear
inside env NUMBA_CPU_NAME=generic "${entry[@]}" runrisk run paul irf --format json >"$scratch/other"
[ "$(kernels)" -gt "$compiled" ] || fail "nothing was recompiled"
jq --exit-status --slurpfile other "$scratch/other" \
  '[.summary | to_entries[] | select(.value) | .value - $other[0].summary[.key] | fabs] | max < 1e-4' "$scratch/reply" ||
  fail "the recompiled model gives other numbers"

step "Passed. The image holds $(du -smx "$root" | cut -f1) MB."
