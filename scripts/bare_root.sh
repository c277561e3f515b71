#!/usr/bin/env bash
# bare_root.sh ubuntu|debian13 [TEST...]: a first ./run and ./run test, in a new root that holds
# next to nothing. Any warning fails it. Further arguments go to `meson test`.
#
# `ubuntu` imitates 22.04 on Debian 12: GCC 11 is the only compiler, Python has no tomllib, and apt
# sees none of our packages unless systems.txt says that 22.04 has it.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
# shellcheck source=scripts/build.sh
source "$root/scripts/build.sh"

name=${1:?}
system=$build_root/roots/$name

# The mounts are in a namespace of their own, so they go when the command ends.
inside() {
  # shellcheck disable=SC2016  # The inner shell expands these.
  "${as_root[@]}" unshare --mount sh -ec '
    for folder in dev proc sys; do mount --rbind "/$folder" "$0/$folder"; done
    exec chroot "$0" env -C /chmlab -u CXX -u CHM_BUILD_DIR -u JAVA_HOME -u TMPDIR HOME=/root \
      LC_ALL=C.UTF-8 PATH=/usr/local/bin:/usr/sbin:/usr/bin "$@"' "$system" "$@"
}

write_inside() { "${as_root[@]}" tee "$system/$1" >/dev/null; }

remove_root() { "${as_root[@]}" rm -rf --one-file-system "$system"; }

# make_root SUITE
make_root() {
  remove_root
  mkdir -p "${system%/*}"
  stage "root-$name" "making a root of Debian $1" \
    "${as_root[@]}" debootstrap --variant=minbase "$1" "$system"
  printf '#!/bin/sh\nexit 101\n' | write_inside usr/sbin/policy-rc.d # starts no daemon
  "${as_root[@]}" chmod +x "$system/usr/sbin/policy-rc.d"
  "${as_root[@]}" mkdir "$system/chmlab"
  tar -C "$root" -c --anchored --exclude='./build*' --exclude=./.git --exclude=./node_modules . |
    "${as_root[@]}" tar -C "$system/chmlab" -x --no-same-owner
}

imitate_ubuntu() {
  local package
  for package in $(packages_for tool test peers); do
    describe "$package"
    [[ $ubuntu == yes ]] || printf 'Package: %s\nPin: version *\nPin-Priority: -1\n\n' "$package"
  done | write_inside etc/apt/preferences.d/ubuntu
  stage gcc-11 "installing GCC 11" inside apt-get -qy install --no-install-recommends g++-11 python3
  inside sh -c 'ln -s /usr/bin/g++-11 /usr/local/bin/c++ && rm -r /usr/lib/python3*/tomllib'
}

install_packages roots
become_root || die "a bare root needs root or sudo"
case $name in
  ubuntu)
    make_root bookworm
    imitate_ubuntu
    ;;
  debian13) make_root trixie ;;
  *) die "no root '$name'; there are: ubuntu debian13" ;;
esac

output=$build_root/logs/run-$name.log
start=$SECONDS
inside ./run 2>&1 | tee "$output"
say "the first ./run took $((SECONDS - start)) s, and printed $(wc -l <"$output") lines"
# A bare root knows nothing of this machine's settings for npm.
if [[ $name != ubuntu ]]; then
  install_packages test
  install_npm_packages
  "${as_root[@]}" cp -r "$root/node_modules" "$system/chmlab"
fi
cat "$system"/chmlab/build-run/logs/{configure,build}-*.log >"$output"
inside ./run test "${@:2}" 2>&1 | tee -a "$output" || die "the root is kept in $system"
if grep -E 'warning: |WARNING|DEPRECATION' "$output" "$system"/chmlab/build-run/logs/configure-*; then
  die "there were warnings; the root is kept in $system"
fi
remove_root
