name: Build, test, package

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

jobs:
  cxx-build-workflow:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-cxx.yml@v5.4.6

  # ITK's workflow chooses its own runners, and its Mac is the retired macos-14. Until ITK moves on, the wheels of
  # itk-boxspline are built only for a release or on request, so that they do not fail every push.
  python-build-workflow:
    if: github.ref_type == 'tag' || github.event_name == 'workflow_dispatch'
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-package-python.yml@v5.4.6
    secrets:
      pypi_password: ${{ secrets.pypi_password }}
