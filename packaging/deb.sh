#!/bin/sh
# usage: deb.sh WORK VERSION FOLDER   packs the files installed under WORK/root into FOLDER/fembem_VERSION_ARCH.deb
set -eu
umask 022
work=$1 version=$2 folder=$3
root=$work/root
here=$(dirname "$0")

strip --strip-unneeded "$root/usr/bin/fembem" "$root"/usr/lib/*/libfembem.so."$version"
gzip -9n "$root/usr/share/man/man1/fembem.1"
cp "$root/usr/share/doc/fembem/docs/licences.md" "$root/usr/share/doc/fembem/copyright"

# dpkg-shlibdeps wants to be in a source package.
mkdir "$work/debian" "$root/DEBIAN"
touch "$work/debian/control"
linked=$(cd "$work" && dpkg-shlibdeps -O root/usr/bin/fembem root/usr/lib/*/libfembem.so."$version")

# `fembem submit` loads libcurl as it runs, and the solver's threads need OpenBLAS's thread-safe build.
cat >"$root/DEBIAN/control" <<END
Package: fembem
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-Local build} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$root" | cut -f 1)
Depends: libopenblas0-pthread, libcurl4, ${linked#*=}
Section: science
Priority: optional
Description: 2D fields in unbounded space, by finite and boundary elements
 Solves electric, magnetic and diffusion problems in a cross-section, steady or
 in time, with no air box. This package has the command line, the HTTP daemon
 with its browser page, and the C library with its header.
END
echo "activate-noawait ldconfig" >"$root/DEBIAN/triggers"
echo "libfembem 1 fembem (>= $version)" >"$root/DEBIAN/shlibs"
for script in postinst prerm; do install "$here/$script.sh" "$root/DEBIAN/$script"; done
(cd "$root" && find lib usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)
dpkg-deb --root-owner-group --build "$root" "$folder"
