# Builds the site, with the book, and publishes it on GitHub Pages. In the repository's settings, the source of Pages
# must be "GitHub Actions".
name: site

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - run: rustup update --no-self-update stable
      - run: python -m pip install "$(grep ^mdbook scripts/tools.txt)"
      - run: scripts/site target/www
      - uses: actions/upload-pages-artifact@v4
        with:
          path: target/www

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
