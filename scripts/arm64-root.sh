#!/bin/sh
# Unpacks Debian's arm64 libraries into a folder, for a cross build. It installs nothing.
# Usage: arm64-root.sh FOLDER
set -eu
mkdir -p "$1/apt/lists/partial" "$1/apt/archives/partial"
root=$(cd "$1" && pwd)
: >"$root/apt/status"

arm_apt() {
	apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::State="$root/apt" \
		-o Dir::State::status="$root/apt/status" -o Dir::Cache="$root/apt" -o Debug::NoLocking=1 \
		-o APT::Sandbox::User="$(id -un)" "$@"
}

arm_apt update
# shellcheck disable=SC2046 # a list of words
arm_apt install -y --download-only --no-install-recommends libcmocka-dev libisal-dev libcsv-dev \
	$(awk '$1 == "build" && $2 ~ /\.h$/ { print $3 }' "$(dirname "$0")/packages.txt")
for package in "$root"/apt/archives/*.deb; do dpkg-deb -x "$package" "$root"; done
find "$root" -type l -lname '/*' | while read -r link; do ln -sfn "$root$(readlink "$link")" "$link"; done
rm -r "$root/apt"
touch "$root/ready"
