# For a version's tag, builds an archive on each system and attaches them to a draft release.
name: release
on:
  push:
    tags: ["v*"]

jobs:
  archive:
    strategy:
      matrix:
        # The older Linux, so that the programs run wherever the C library is at least as new.
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: packaging/archive.sh archives
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: archives

  draft:
    needs: archive
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./mfng-*
        env:
          GH_TOKEN: ${{ github.token }}
