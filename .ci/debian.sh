# What the other scripts take from Debian's packages. They source this from the repository's root.

source .ci/tools.sh

# A package that is there already stays as it is.
install() {
  dpkg -s "$@" >/dev/null 2>&1 && return
  apt-get update -qq
  apt-get install -y -qq --no-install-recommends --no-upgrade "$@"
}

# Unpacks Debian's own Rust among the `tools`, has cargo use it, and sets `sysroot`. It comes with the source
# of the standard library, for a machine whose toolchain lacks that or a target.
unpack_debians_rust() {
  local root=$tools/debian
  if [ ! -x "$root/rustc" ]; then
    apt-get update -qq
    local library llvm
    library=$(apt-cache depends libstd-rust-web-dev | sed -n 's/.*Depends: //p' | head -n1)
    llvm=$(apt-cache depends "$library" | sed -n 's/.*Depends: \(libllvm.*\)/\1/p')
    install "$llvm"
    mkdir -p "$root"
    (cd "$root" && apt-get download -qq rustc-web rust-web-src libstd-rust-web-dev "$library" wasi-libc &&
      for package in *.deb; do dpkg -x "$package" . && rm "$package"; done)
    printf '#!/bin/sh\nLD_LIBRARY_PATH=%s exec %s/usr/bin/rustc --sysroot %s/usr "$@"\n' \
      "$root/usr/lib:$root/usr/lib/x86_64-linux-gnu" "$root" "$root" >"$root/rustc"
    chmod +x "$root/rustc"
  fi
  export RUSTC=$root/rustc RUSTC_BOOTSTRAP=1
  sysroot=$root/usr
}
