# Runs the suite, a sample of signatures and the README's commands on real machines. .ci/run has every other check.
name: Machines

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux-x64, runner: ubuntu-24.04 }
          - { target: linux-arm64, runner: ubuntu-24.04-arm }
          - { target: darwin-x64, runner: macos-15-intel }
          - { target: darwin-arm64, runner: macos-15 }
          - { target: win32-x64, runner: windows-2025, msystem: ucrt64, compiler: gcc }
          # There is no gcc for it. gcc-compat gives clang that name.
          - { target: win32-arm64, runner: windows-11-arm, msystem: clangarm64, compiler: gcc-compat }
    steps:
      - uses: actions/checkout@v5
        with:
          # The README installs from a git URL, and npm clones this checkout for that.
          fetch-depth: 0
          persist-credentials: false

      - uses: actions/setup-node@v5
        with:
          node-version: 26
          package-manager-cache: false

      # Xcode brings a compiler, libclang and zlib to macOS.
      - name: Install libclang and zlib
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes g++ libclang-dev zlib1g-dev

      - name: Install a compiler, libclang and zlib
        if: runner.os == 'Windows'
        id: msys2
        uses: msys2/setup-msys2@v2
        with:
          msystem: ${{ matrix.msystem }}
          update: true
          pacboy: ${{ matrix.compiler }}:p clang:p zlib:p

      - name: Make them findable
        if: runner.os == 'Windows'
        shell: pwsh
        env:
          PREFIX: ${{ steps.msys2.outputs.msys2-location }}\${{ matrix.msystem }}
        run: |
          Add-Content $env:GITHUB_PATH "$env:PREFIX\bin"
          Add-Content $env:GITHUB_ENV "CPATH=$env:PREFIX\include"
          Add-Content $env:GITHUB_ENV "LIBCLANG_PATH=$env:PREFIX\bin"

      - run: npm start

      - run: npm run report
        if: ${{ !cancelled() }}

      - name: Show the report
        if: ${{ !cancelled() }}
        run: cat eightbyte-report.txt
