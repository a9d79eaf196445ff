# Tools that the checks need and the machine lacks. The other scripts source this from the repository's root.
#
# They are kept in the user's cache folder. There a clean checkout finds them again, and they replace none
# of the contributor's own.

tools=${XDG_CACHE_HOME:-$HOME/.cache}/nregex-ci
export PATH=$tools/bin:$PATH

install_tool() {
  cargo install -q --root "$tools" --locked --debug "$@"
}
