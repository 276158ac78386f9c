# For a version's tag, builds an archive and a wheel on each system, attaches them to a draft release,
# and publishes the web page. For that, the repository's Pages must be set to deploy from GitHub Actions.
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
    env:
      # Where copied links lead, if the repository has this variable.
      MFNG_PAGE: ${{ vars.MFNG_PAGE }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: packaging/archive.sh archives
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: python -m pip install maturin && maturin build --release --out archives
      - uses: actions/upload-artifact@v4
        with:
          name: mfng-${{ matrix.system }}
          path: archives

  draft:
    needs: archive
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: mfng-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./mfng-*
        env:
          GH_TOKEN: ${{ github.token }}

  page:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment: github-pages
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal --target wasm32-unknown-unknown && rustup default 1.95
      - run: web/build.sh site
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site
      - uses: actions/deploy-pages@v4
