# Tools that the checks need and the machine lacks go under target/, so that they replace none of the
# contributor's. The other scripts source this from the repository's root.

export PATH=$PWD/target/tools/bin:$PATH

install_tool() {
  cargo install --root "$PWD/target/tools" --locked --debug "$@"
}
