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

  # This builds itk-boxspline and not boxspline, because ITK's scripts pass ITK_DIR to the build backend.
  # Its job for macOS asks for the retired macos-14, which a caller cannot change, so it does not run on every push.
  python-build-workflow:
    if: github.ref_type == 'tag' || github.event_name == 'workflow_dispatch'
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-package-python.yml@v5.4.6
    with:
      # The build backend needs Python 3.10. The wheel for 3.11 serves later versions too.
      python3-minor-versions: '["10","11"]'
    secrets:
      pypi_password: ${{ secrets.pypi_password }}
