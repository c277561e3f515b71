# shellcheck shell=bash
# Finds and installs what a command needs. Sourced by build.sh.
#
# Each part of the project names its Debian packages in a packages.txt of its own, one
# `PROFILE PACKAGE` a line, and systems.txt says what they are elsewhere. Written for bash 3.2,
# which is what macOS has.

: "${root:?}" "${build_root:?}"

# The packages that could not be had, so that they are not asked for at every run.
lacking=$build_root/lacking.txt

manager=none
if has brew && { ! has apt-get || [[ $(uname) == Darwin ]]; }; then
  manager=brew
  brew_prefix=$(brew --prefix)
  # Apple's compiler does not look in Homebrew's folders, and Homebrew keeps its JDK off PATH.
  export CPLUS_INCLUDE_PATH=${CPLUS_INCLUDE_PATH:+$CPLUS_INCLUDE_PATH:}$brew_prefix/include
  export LIBRARY_PATH=${LIBRARY_PATH:+$LIBRARY_PATH:}$brew_prefix/lib
  export BOOST_ROOT=${BOOST_ROOT:-$brew_prefix}
  export PATH=$brew_prefix/opt/openjdk/bin:$PATH:$brew_prefix/bin
elif has apt-get; then
  manager=apt
fi

packages_for() {
  find "$root"/{scripts,src,bench,tests} -name packages.txt -exec awk -v wanted=" $* " \
    'NF >= 2 && index(wanted, " " $1 " ") { print $2 }' {} + | sort -u
}

# describe PACKAGE: sets a variable for each column of systems.txt.
# shellcheck disable=SC2034  # bare_root.sh reads $ubuntu.
describe() {
  local name
  while read -r name command formula ubuntu oldest otherwise; do
    if [[ $name == "$1" ]]; then return; fi
  done <"$root/scripts/systems.txt"
  command=- formula=unknown ubuntu=no oldest=-
}

is_optional() { describe "$1" && [[ -n $otherwise ]]; }

is_installed() {
  describe "$1"
  case $manager:$1 in
    *:libjs-chart.js) [[ -d $root/node_modules/chart.js ]] && return ;;
    *:g++) command=${CXX:-c++} command=${command%% *} ;;
    brew:python3 | brew:default-jdk-headless) command=- ;; # macOS has an old one, and a stub
  esac
  # WSL puts the programs of Windows on PATH too.
  if [[ $command != - ]] && has "$command" && [[ $(command -v "$command") != /mnt/?/* ]]; then
    return
  fi
  case $manager in
    apt) [[ $(dpkg-query -W -f '${db:Status-Status} ' "$1" 2>/dev/null) =~ (^| )installed ]] ;;
    brew) [[ $1 != libjs-chart.js && -d $brew_prefix/opt/$formula || $formula$otherwise == - ]] ;;
    *) return 1 ;;
  esac
}

# Those of the packages that are required, or that apt has in a version of some use.
worth_asking_apt() {
  local package version
  for package in "$@"; do
    if is_optional "$package"; then
      version=$(LC_ALL=C apt-cache policy "$package" | awk '$1 == "Candidate:" { print $2 }')
      [[ $version == [0-9]* ]] || continue
      [[ $oldest == - ]] || dpkg --compare-versions "$version" ge "$oldest" || continue
    fi
    echo "$package"
  done
}

# Sets as_root to the words that run a command as root. Any password is asked for here.
become_root() {
  as_root=(env DEBIAN_FRONTEND=noninteractive)
  [[ $(id -u) == 0 ]] && return
  as_root=(sudo "${as_root[@]}")
  has sudo && sudo true 2>/dev/null </dev/null
}

apt_install() {
  local packages
  # One dead third-party source fails the update, yet our packages may still install.
  "${as_root[@]}" apt-get -q update || true
  packages=$(worth_asking_apt "$@")
  [[ -n $packages ]] || return 0
  # shellcheck disable=SC2086  # One word for each package.
  "${as_root[@]}" apt-get -qy -o DPkg::Lock::Timeout=120 install --no-install-recommends $packages
}

install_with_apt() {
  local package by_hand
  say "installing: $*"
  if become_root && stage install "downloading and unpacking" apt_install "$@"; then return; fi
  by_hand=$(worth_asking_apt "$@")
  [[ -n $by_hand ]] || return 0
  say "cannot install packages; as root, run:"
  echo "  apt-get update && apt-get install --no-install-recommends ${by_hand//$'\n'/ }" >&2
  for package in "$@"; do is_optional "$package" || exit 2; done
}

install_with_brew() {
  local package formulas='' others=''
  for package in "$@"; do
    describe "$package"
    if [[ $formula == unknown ]]; then
      others+=" $package"
    elif [[ $formula != - && "$formulas " != *" $formula "* && ! -d $brew_prefix/opt/$formula ]]; then
      formulas+=" $formula"
    fi
  done
  if [[ -n $others ]]; then say "this needs your own versions of Debian's:$others"; fi
  [[ -n $formulas ]] || return 0
  say "installing:$formulas"
  # shellcheck disable=SC2086  # One word for each formula.
  stage install "downloading and unpacking" brew install $formulas ||
    die "cannot install packages; run: brew install$formulas"
}

# Here we cannot tell which libraries are there, so Meson has the last word.
install_with_none() {
  say "this system has no apt-get and no Homebrew; it needs its own versions of Debian's: $*"
  if ! has meson || ! has ninja; then exit 2; fi
}

# npm_install OPTION...
npm_install() { (cd "$root" && stage npm "installing npm packages" npm ci --no-audit --no-fund "$@"); }

# npm leaves its own copy of the lock file behind, which dates the last install.
install_npm_packages() {
  if [[ ! -d $root/node_modules/typescript ||
    $root/package-lock.json -nt $root/node_modules/.package-lock.json ]]; then
    npm_install || die "npm ci failed"
    forget_configurations
  fi
}

has_recent_node() {
  has npm && has node && node -e 'process.exit(parseInt(process.versions.node) < 18 ? 1 : 0)'
}

note_what_is_lacking() {
  local package lost=''
  mkdir -p "$build_root" 2>/dev/null || return 0
  for package in "$@"; do
    if is_installed "$package"; then continue; fi
    if [[ -n $otherwise && $manager != none ]]; then lost+="; $otherwise (no $package)"; fi
    if [[ -n $otherwise || $manager != apt ]]; then echo "$package" >>"$lacking"; fi
  done
  if [[ -n $lost ]]; then say "going on without${lost#;}"; fi
}

# install_packages PROFILE...
install_packages() {
  local package missing=() given_up
  given_up=$(cat "$lacking" 2>/dev/null) || true
  for package in $(packages_for "$@"); do
    if [[ $'\n'$given_up$'\n' != *$'\n'$package$'\n'* ]]; then
      is_installed "$package" || missing+=("$package")
    elif is_installed "$package"; then # by the user, since
      given_up=$(grep -vFx "$package" <<<"$given_up") || true
      echo "$given_up" >"$lacking"
      forget_configurations
    fi
  done
  if ((${#missing[@]} == 0)); then return; fi
  "install_with_$manager" "${missing[@]}"
  if [[ " ${missing[*]} " == *" libjs-chart.js "* ]] && ! is_installed libjs-chart.js && has npm; then
    npm_install --omit=dev || true
  fi
  note_what_is_lacking "${missing[@]}"
  forget_configurations
}
